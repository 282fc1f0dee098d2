// Where a blob's nearest likes lie.
import { advance, minus } from "../geometry/vectors.js";
import type { Point } from "../roi/types.js";
import { areAlike, type Blob, productOn, radiiOf } from "./dots.js";

/** The way to a neighbour, and its length in radii of the blob. */
export interface Step extends Point {
  readonly radii: number;
}

/** The two shortest steps from a blob that are not along one line. */
export interface Basis {
  readonly across: Step;
  readonly down: Step;
  /** Of the angle between them on the target: 0 on a square grid, 0.5 on a hexagonal one. */
  readonly cosine: number;
  /** Whether there is also a neighbour opposite each. */
  readonly isMirrored: boolean;
}

/** On the target the dots are round, so a blob's own shape undoes the view, however steep. */
export function basisAt(blob: Blob, blobs: readonly Blob[]): Basis | undefined {
  const steps = blobs
    .filter((other) => other !== blob && areAlike(blob, other))
    .map((other) => ({
      x: other.x - blob.x,
      y: other.y - blob.y,
      radii: radiiOf(blob, minus(other, blob)),
    }))
    .filter((step) => step.radii < 100)
    .sort((a, b) => a.radii - b.radii)
    .slice(0, 24);
  const [across] = steps;
  if (!across) return undefined;
  const cosine = (step: Step): number =>
    Math.abs(productOn(blob, across, step)) / (across.radii * step.radii);
  const down = steps.find((step) => cosine(step) < 0.8);
  if (!down) return undefined;
  const hasOpposite = (step: Step): boolean =>
    steps.some((other) => radiiOf(blob, advance(other, step)) < 0.25 * across.radii);
  const isMirrored = hasOpposite(across) && hasOpposite(down);
  return { across, down, cosine: cosine(down), isMirrored };
}

/** The greatest cosine between a grid's axes that noise in one blob's shape explains. */
export const MOST_SKEW = 0.35;
