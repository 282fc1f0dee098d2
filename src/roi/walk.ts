import { outlineOf, type Path } from "./outline.js";
import { contoursOf } from "./shapes.js";
import type { Contour, Point, Region } from "./types.js";

/** A pixel on a path. */
export interface Step extends Point {
  /** How far along the path it lies, in pixels. */
  readonly distance: number;
  /** The path's direction there, as a unit vector. */
  readonly heading: Point;
}

interface Size {
  readonly width: number;
  readonly height: number;
}

/** A rectangle's outline lies between pixels, so its outermost pixels are walked instead. */
function pathsOf(contour: Contour): Path[] {
  if (contour.type !== "rect" && contour.type !== "rotatedRect") return outlineOf(contour);
  const [width, height] = [Math.max(contour.width - 1, 0), Math.max(contour.height - 1, 0)];
  const inset = contour.type === "rect" ? 0.5 : 0;
  return outlineOf({ ...contour, x: contour.x + inset, y: contour.y + inset, width, height });
}

/** The steps, from 0 to `count`, that can lie on the image along one axis. */
function stepsWithin(start: number, change: number, count: number, size: number): [number, number] {
  if (change === 0) return start >= 0 && start < size ? [0, count] : [1, 0];
  const [a, b] = [((-1 - start) * count) / change, ((size - start) * count) / change];
  return [Math.max(0, Math.floor(Math.min(a, b))), Math.min(count, Math.ceil(Math.max(a, b)))];
}

function walkPath({ points, closed }: Path, size: Size, travelled: number, steps: Step[]): number {
  const corners = closed ? [...points, ...points.slice(0, 1)] : points;
  const first = steps.length;
  let distance = travelled;
  for (const [index, to] of corners.entries()) {
    const from = corners[index - 1] ?? to;
    const [x0, y0] = [Math.round(from.x) + 0, Math.round(from.y) + 0];
    const [dx, dy] = [Math.round(to.x) - x0, Math.round(to.y) - y0];
    const count = Math.max(Math.abs(dx), Math.abs(dy));
    const length = Math.hypot(to.x - from.x, to.y - from.y);
    const heading = { x: (to.x - from.x) / (length || 1), y: (to.y - from.y) / (length || 1) };
    const across = stepsWithin(x0, dx, count, size.width);
    const down = stepsWithin(y0, dy, count, size.height);
    const last = Math.min(across[1], down[1]);
    for (let i = Math.max(across[0], down[0], index === 0 ? 0 : 1); i <= last; i++) {
      const x = x0 + Math.round((dx * i) / (count || 1));
      const y = y0 + Math.round((dy * i) / (count || 1));
      if (x < 0 || y < 0 || x >= size.width || y >= size.height) continue;
      steps.push({ x, y, heading, distance: distance + (length * i) / (count || 1) });
    }
    distance += length;
  }
  const [start, end] = [steps[first], steps.at(-1)];
  if (closed && start !== end && start?.x === end?.x && start?.y === end?.y) steps.pop();
  return distance;
}

/** The pixels along each contour's outline in order, ends included, leaving out those off an image. */
export function walkOutline(region: Region, size: Size): Step[] {
  const steps: Step[] = [];
  let travelled = 0;
  for (const path of contoursOf(region).flatMap(pathsOf)) {
    travelled = walkPath(path, size, travelled, steps);
  }
  return steps;
}
