import { Matrix } from "ml-matrix";
import { scatterOf } from "../geometry/figures.js";
import { addScaled, NormalEquations } from "../geometry/least-squares.js";
import type { Point } from "../roi/types.js";

/** A projective map, as the nine numbers of its matrix, row by row. */
export type Homography = readonly number[];

/** A position in pixels, and the position on the calibrated plane that it shows. */
export interface Pair extends Point {
  readonly plane: Point;
}

/** The map that changes nothing. */
export const IDENTITY: Homography = [1, 0, 0, 0, 1, 0, 0, 0, 1];

/** The divisor of a projection, which is positive on the near side of the horizon. */
export const depthAt = (h: Homography, { x, y }: Point): number =>
  (h[6] ?? 0) * x + (h[7] ?? 0) * y + (h[8] ?? 1);

/** Where a point goes. */
export function project(h: Homography, point: Point): Point {
  const depth = depthAt(h, point);
  return {
    x: ((h[0] ?? 0) * point.x + (h[1] ?? 0) * point.y + (h[2] ?? 0)) / depth,
    y: ((h[3] ?? 0) * point.x + (h[4] ?? 0) * point.y + (h[5] ?? 0)) / depth,
  };
}

/** The map back. Cofactors stay exact whatever the world's unit, where pivoting would not. */
export function invert(h: Homography): Homography {
  const at = (row: number, column: number): number => h[(row % 3) * 3 + (column % 3)] ?? 0;
  const cofactor = (r: number, c: number): number =>
    at(r + 1, c + 1) * at(r + 2, c + 2) - at(r + 1, c + 2) * at(r + 2, c + 1);
  const determinant = [0, 1, 2].reduce((sum, c) => sum + at(0, c) * cofactor(0, c), 0);
  return h.map((_, i) => cofactor(i % 3, Math.floor(i / 3)) / determinant);
}

// Takes the points' centroid to 0 and their spread to 1.
function normalizer(points: readonly Point[]): Homography {
  const { x, y, xx, yy } = scatterOf(points);
  const scale = Math.sqrt(points.length / (xx + yy));
  return [scale, 0, -scale * x, 0, scale, -scale * y, 0, 0, 1];
}

// One Gauss-Newton step on the distances in pixels. With no guess, the direct linear solution.
function improve(pairs: readonly Pair[], guess?: Homography): Homography | undefined {
  const equations = new NormalEquations(8);
  const [row, sums] = [new Float64Array(8), new Float64Array(8)];
  for (const pair of pairs) {
    const weight = guess ? 1 / depthAt(guess, pair.plane) : 1;
    const fitted = guess ? project(guess, pair.plane) : pair;
    const observe = (first: number, position: number, error: number): void => {
      row.fill(0);
      row[first] = pair.plane.x * weight;
      row[first + 1] = pair.plane.y * weight;
      row[first + 2] = weight;
      row[6] = -position * pair.plane.x * weight;
      row[7] = -position * pair.plane.y * weight;
      equations.add(row);
      addScaled(sums, row, error);
    };
    observe(0, fitted.x, guess ? pair.x - fitted.x : pair.x);
    observe(3, fitted.y, guess ? pair.y - fitted.y : pair.y);
  }
  const factor = equations.factor();
  const step = factor?.backward(factor.forward(sums));
  return step && [...step.map((change, i) => change + (guess?.[i] ?? 0)), 1];
}

/**
 * The map from the plane to pixels with the least squared error in pixels, or `undefined` if no
 * camera could see the points so.
 */
export function fitHomography(pairs: readonly Pair[]): Homography | undefined {
  const [ofPixels, ofPlane] = [normalizer(pairs), normalizer(pairs.map((pair) => pair.plane))];
  const scaled = pairs.map((pair): Pair => {
    const { x, y } = project(ofPixels, pair);
    return { x, y, plane: project(ofPlane, pair.plane) };
  });
  let fit = improve(scaled);
  for (let round = 0; fit && round < 10; round++) {
    const before = fit;
    fit = improve(scaled, before);
    if (fit?.every((value, i) => Math.abs(value - (before[i] ?? 0)) < 1e-7)) break;
  }
  const found = fit;
  if (!found || !scaled.every((pair) => depthAt(found, pair.plane) > 1e-3)) return undefined;
  if (!invert(found).every((value) => Math.abs(value) < 1e5)) return undefined;
  const square = (h: Homography): Matrix => Matrix.from1DArray(3, 3, [...h]);
  return square(invert(ofPixels)).mmul(square(found)).mmul(square(ofPlane)).to1DArray();
}
