// Single dots: their shapes, and measuring them where they are expected.
import { advance } from "../geometry/vectors.js";
import type { Image } from "../image/image.js";
import { calibrationKernels } from "../native/calibration.js";
import type { Runs } from "../native/pixels.js";
import type { Point } from "../roi/types.js";

/** An ellipse, as its centre and its second central moments. */
export interface Blob extends Point {
  readonly xx: number;
  readonly xy: number;
  readonly yy: number;
}

/** How a dot stands out: its area in pixels, and its contrast and the noise around it in gray levels. */
export interface Ink {
  readonly area: number;
  readonly contrast: number;
  readonly noise: number;
}

const UNMEASURED: Ink = { area: 0, contrast: 0, noise: 0 };

/** A dot with its place in the grid, and the steps in pixels to the next column and row. */
export interface GridDot extends Blob {
  readonly column: number;
  readonly row: number;
  readonly across: Point;
  readonly down: Point;
  readonly ink: Ink;
}

/** The image that a grid is looked for in, and what counts as a dot. */
export interface Target {
  readonly gray: Image;
  readonly isDark: boolean;
  readonly contains: (point: Point) => boolean;
}

const determinantOf = ({ xx, xy, yy }: Blob): number => xx * yy - xy * xy;

/** The geometric mean of a blob's two variances: a quarter of its squared radius. */
export const sizeOf = (blob: Blob): number => Math.sqrt(determinantOf(blob));

/** The share of its ellipse of inertia that a dot fills: 1 if it is sharp, and less with blur. */
export const fillOf = (dot: GridDot): number => dot.ink.area / (4 * Math.PI * sizeOf(dot));

/** The scalar product in a plane where the blob is a circle of radius 1, as it is on the target. */
export function productOn(blob: Blob, a: Point, b: Point): number {
  const mixed = blob.yy * a.x * b.x - blob.xy * (a.x * b.y + a.y * b.x) + blob.xx * a.y * b.y;
  return mixed / (4 * determinantOf(blob));
}

/** The length of a step in radii of the blob. */
export const radiiOf = (blob: Blob, step: Point): number => Math.sqrt(productOn(blob, step, step));

/** Whether two blobs differ by less than a third in every direction. */
export function areAlike(a: Blob, b: Blob): boolean {
  const mean = (a.yy * b.xx - 2 * a.xy * b.xy + a.xx * b.yy) / (2 * determinantOf(a));
  const split = Math.sqrt(Math.max(0, mean ** 2 - determinantOf(b) / determinantOf(a)));
  return mean + split < 1.8 && mean - split > 1 / 1.8;
}

function blobAt(numbers: Float64Array, at: number): Blob {
  const value = (i: number): number => numbers[at + i] ?? 0;
  return { x: value(0), y: value(1), xx: value(2), xy: value(3), yy: value(4) };
}

/** The particles of a mask that could be dots. */
export function roundBlobs(mask: Image, area: Runs): Blob[] {
  const found = calibrationKernels.findRoundBlobs(mask, area);
  return Array.from({ length: found.length / 5 }, (_, i) => blobAt(found, 5 * i));
}

/** A blob at a place in the grid. Spreading would do the same many times more slowly. */
export function placed(
  { x, y, xx, xy, yy }: Blob,
  { column, row, across, down }: Pick<GridDot, "column" | "row" | "across" | "down">,
  ink = UNMEASURED,
): GridDot {
  return { x, y, xx, xy, yy, column, row, across, down, ink };
}

const roomOf = (dot: GridDot): number => Math.min(radiiOf(dot, dot.across), radiiOf(dot, dot.down));

/** For each guess, the whole, clear dot of that shape that lies near it, if there is one. */
export function measureDots(target: Target, guesses: readonly GridDot[]): (GridDot | undefined)[] {
  const packed = new Float64Array(6 * guesses.length);
  for (const [i, guess] of guesses.entries()) {
    packed.set([guess.x, guess.y, guess.xx, guess.xy, guess.yy, roomOf(guess)], 6 * i);
  }
  const found = calibrationKernels.measureDots(target.gray, packed, target.isDark);
  return guesses.map((guess, i) => {
    const dot = blobAt(found, 8 * i);
    const [area, contrast, noise] = [
      found[8 * i + 5] ?? 0,
      found[8 * i + 6] ?? 0,
      found[8 * i + 7] ?? 0,
    ];
    // A sharp ellipse fills its ellipse of inertia, a badly blurred one 0.7 of it, and a ring less.
    const fill = area / (4 * Math.PI * sizeOf(dot));
    const isClear = contrast > 4 * noise && fill > 0.6;
    const isNear = radiiOf(guess, advance(dot, guess, -1)) < 0.25 * roomOf(guess);
    if (!(isClear && isNear && areAlike(guess, dot) && target.contains(dot))) return undefined;
    return placed(dot, guess, { area, contrast, noise });
  });
}
