// Sets of pixels, as runs in raster order.
import { at } from "../checks/at.js";
import type { Runs } from "../native/pixels.js";
import type { Point } from "./types.js";

/** How many pixels some runs hold. */
export function countPixels(runs: Runs): number {
  let pixels = 0;
  for (let i = 0; i < runs.length; i += 3)
    pixels += (runs[i + 2] as number) - (runs[i + 1] as number);
  return pixels;
}

/** The pixels that are in both. */
export function intersectRuns(a: Runs, b: Runs): Runs {
  const both: number[] = [];
  for (let i = 0, k = 0; i < a.length && k < b.length; ) {
    const rows = at(a, i) - at(b, k);
    const begin = Math.max(at(a, i + 1), at(b, k + 1));
    const end = Math.min(at(a, i + 2), at(b, k + 2));
    if (rows === 0 && begin < end) both.push(at(a, i), begin, end);
    if ((rows || at(a, i + 2) - at(b, k + 2)) < 0) i += 3;
    else k += 3;
  }
  return Int32Array.from(both);
}

/** Whether the pixel nearest to a point is in the runs. */
export function runsCover(runs: Runs, point: Point): boolean {
  const [x, y] = [Math.round(point.x), Math.round(point.y)];
  let low = 0;
  let high = runs.length / 3;
  while (low < high) {
    const middle = (low + high) >> 1;
    const isBefore = (at(runs, 3 * middle) - y || at(runs, 3 * middle + 2) - 1 - x) < 0;
    if (isBefore) low = middle + 1;
    else high = middle;
  }
  return runs[3 * low] === y && at(runs, 3 * low + 1) <= x;
}
