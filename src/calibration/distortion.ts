// The lens: a polynomial that says how far each pixel is from where a pinhole would have put it.

import { addScaled, NormalEquations } from "../geometry/least-squares.js";
import { extentOf } from "../roi/outline.js";
import type { Point } from "../roi/types.js";
import { type Homography, type Pair, project } from "./homography.js";

/** Sums of Chebyshev products over the box about `x, y`, ordered by total degree. */
export interface Distortion extends Point {
  readonly halfWidth: number;
  readonly halfHeight: number;
  readonly degree: number;
  /** Coefficients of the shift in x and in y, in pixels. */
  readonly dx: readonly number[];
  readonly dy: readonly number[];
}

/** The fewest points that fix a distortion. */
export const MIN_NONLINEAR_POINTS = 20;
/** The highest degree. */
export const MAX_DEGREE = 9;

// Each degree with the number of points that it needs.
const DEGREES = [
  [3, MIN_NONLINEAR_POINTS],
  [5, 42],
  [7, 108],
  [MAX_DEGREE, 165],
] as const;

/** How many coefficients a degree has. */
export const termCount = (degree: number): number => ((degree + 1) * (degree + 2)) / 2;

const [across, down] = [new Float64Array(MAX_DEGREE + 1), new Float64Array(MAX_DEGREE + 1)];
const terms = new Float64Array(termCount(MAX_DEGREE));

function chebyshev(t: number, degree: number, values: Float64Array): void {
  for (let i = 0, before = t, value = 1; i <= degree; i++) {
    values[i] = value;
    const next = 2 * t * value - before;
    before = value;
    value = next;
  }
}

// The result is overwritten by the next call.
function termsAt(box: Omit<Distortion, "dx" | "dy">, x: number, y: number): Float64Array {
  chebyshev((x - box.x) / box.halfWidth, box.degree, across);
  chebyshev((y - box.y) / box.halfHeight, box.degree, down);
  for (let total = 0, at = 0; total <= box.degree; total++) {
    for (let k = 0; k <= total; k++) terms[at++] = (across[total - k] ?? 0) * (down[k] ?? 0);
  }
  return terms;
}

/** The shift that undoes the distortion at a pixel. */
export function shiftAt(distortion: Distortion, x: number, y: number): Point {
  const values = termsAt(distortion, x, y);
  const { dx, dy } = distortion;
  let sumX = 0;
  let sumY = 0;
  for (let i = 0; i < dx.length; i++) {
    sumX += (dx[i] ?? 0) * (values[i] ?? 0);
    sumY += (dy[i] ?? 0) * (values[i] ?? 0);
  }
  return { x: sumX, y: sumY };
}

/**
 * Fits what a homography leaves. The degree is the one that best predicts each point when that point
 * is left out, so a mild lens or a noisy target gets no wiggles between its dots.
 */
export function fitDistortion(
  pairs: readonly Pair[],
  homography: Homography,
): Distortion | undefined {
  const degrees = DEGREES.filter(([, least]) => pairs.length >= least).map(([degree]) => degree);
  const { left, top, right, bottom } = extentOf({ type: "polyline", points: pairs });
  const [halfWidth, halfHeight] = [(right - left) / 2, (bottom - top) / 2];
  const box = {
    x: left + halfWidth,
    y: top + halfHeight,
    halfWidth,
    halfHeight,
    degree: degrees.at(-1) ?? 0,
  };
  const size = termCount(box.degree);
  const equations = new NormalEquations(size);
  const [sumsX, sumsY] = [new Float64Array(size), new Float64Array(size)];
  for (const pair of pairs) {
    const [row, ideal] = [termsAt(box, pair.x, pair.y), project(homography, pair.plane)];
    equations.add(row);
    addScaled(sumsX, row, ideal.x - pair.x);
    addScaled(sumsY, row, ideal.y - pair.y);
  }
  // The ridge holds terms at 0 that the points say nothing about, as with only three rows of dots.
  const factor = equations.factor(1e-9 * pairs.length);
  if (factor === undefined) return undefined;
  factor.forward(sumsX);
  factor.forward(sumsY);

  const errors = degrees.map(() => 0);
  const row = new Float64Array(size);
  for (const pair of pairs) {
    row.set(termsAt(box, pair.x, pair.y).subarray(0, size));
    factor.forward(row);
    const ideal = project(homography, pair.plane);
    let [restX, restY, leverage, term] = [ideal.x - pair.x, ideal.y - pair.y, 0, 0];
    for (const [i, degree] of degrees.entries()) {
      for (const end = termCount(degree); term < end; term++) {
        const value = row[term] ?? 0;
        restX -= value * (sumsX[term] ?? 0);
        restY -= value * (sumsY[term] ?? 0);
        leverage += value * value;
      }
      errors[i] = (errors[i] ?? 0) + (restX ** 2 + restY ** 2) / (1 - leverage) ** 2;
    }
  }
  const least = Math.min(...errors);
  const degree = degrees[errors.findIndex((error) => error <= 1.05 * least + 1e-12)];
  if (degree === undefined) return undefined;
  const solved = (sums: Float64Array) => [...factor.backward(sums.slice(0, termCount(degree)))];
  return { ...box, degree, dx: solved(sumsX), dy: solved(sumsY) };
}
