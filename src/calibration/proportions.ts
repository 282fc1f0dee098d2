// A homography takes any spacing of rows for the one that it is told. The dots, being round, know better.
import { at } from "../checks/at.js";
import { advance, cross, ZERO } from "../geometry/vectors.js";
import { DEGREE } from "../roi/angles.js";
import type { Point } from "../roi/types.js";
import { type Blob, fillOf, type GridDot, productOn, radiiOf, sizeOf } from "./dots.js";
import { sampleOf, typical } from "./recognise.js";

/** Why the dots contradict a pitch. */
export interface Mismatch {
  /** False if blur, a smear or oval printing could be the cause instead. */
  readonly isCertain: boolean;
  /** The step along the rows over that down the columns, if the dots are round. */
  readonly ratio: number;
  /** Between rows and columns, in degrees up to 90, if the dots are round. */
  readonly angle: number;
}

// How oval the pitch may make the dots. Photographs of true grids reach 1.07, and the closest
// unequal spacing in common use, 5 to 6, gives 1.2.
const DOUBTFUL_STRETCH = 1.1;
const WRONG_STRETCH = 1.16;
// The most variance that blur adds to a dot, for each unit by which its moments exceed its area's.
const BLUR_PER_EXCESS = 5;
// A dot that fills less of its ellipse of inertia, at a smaller radius, has only the blur's shape.
const BLURRED_FILL = 0.86;
const BLURRED_RADIUS = 4.5;
// The area of a near cell over that of a far one, from which the view counts as tilted.
const LEAST_PERSPECTIVE = 1.04;
// The stretch that shaking the camera can add, for each share of fill that the dot loses by it.
const SMEAR_PER_FILL = 4;

const minorVariance = ({ xx, xy, yy }: Blob): number => (xx + yy - Math.hypot(xx - yy, 2 * xy)) / 2;

// The long axis of a shape over its short one, in the world that the pitch implies.
function stretchOf(shape: Blob, { across, down }: GridDot, pitch: Point): number {
  const [u, v] = [advance(ZERO, across, 1 / pitch.x), advance(ZERO, down, 1 / pitch.y)];
  const area = Math.abs(cross(u, v)) / (4 * sizeOf(shape));
  const mean = (productOn(shape, u, u) + productOn(shape, v, v)) / (2 * area);
  return mean + Math.sqrt(Math.max(0, mean ** 2 - 1));
}

// Blur adds to a dot's variance alike in every direction, and so makes a tilted dot look rounder.
// It also leaves the ellipse of inertia less than full, which says roughly how much there is.
function leastStretch(dot: GridDot, pitch: Point): number {
  const excess = sizeOf(dot) * Math.max(0, 1 - fillOf(dot));
  const most = Math.min(0.9 * minorVariance(dot), BLUR_PER_EXCESS * excess);
  const stretches = [0, 0.2, 0.4, 0.6, 0.8, 1].map((share) =>
    stretchOf({ ...dot, xx: dot.xx - share * most, yy: dot.yy - share * most }, dot, pitch),
  );
  return Math.min(...stretches);
}

/** Compares the shape of the dots with their spacing. `undefined` if both suit the pitch. */
export function findMismatch(dots: readonly GridDot[], pitch: Point): Mismatch | undefined {
  const sample = sampleOf(dots);
  const of = (measure: (dot: GridDot) => number): number => typical(sample.map(measure));
  const stretch = of((dot) => leastStretch(dot, pitch));
  if (!(stretch > DOUBTFUL_STRETCH)) return undefined;
  const fill = of(fillOf);
  const radius = 2 * Math.sqrt(of(minorVariance));
  const cells = Float64Array.from(sample, (dot) => Math.abs(cross(dot.across, dot.down))).sort();
  const quarter = cells.length >> 2;
  const hasPerspective =
    at(cells, cells.length - 1 - quarter) > LEAST_PERSPECTIVE * at(cells, quarter);
  const mayHideTilt = fill < BLURRED_FILL && radius < BLURRED_RADIUS && hasPerspective;
  const isOval = of((dot) => sizeOf(dot) / minorVariance(dot)) > DOUBTFUL_STRETCH;
  const smear = isOval ? SMEAR_PER_FILL * Math.max(0, 1 - fill) : 0;
  // Seen square on, the spacing in the picture bears the pitch out, whatever shape the dots have.
  const view = of((dot) => stretchOf({ ...dot, xx: 1, xy: 0, yy: 1 }, dot, pitch));
  const cosine = of(
    (dot) =>
      productOn(dot, dot.across, dot.down) / (radiiOf(dot, dot.across) * radiiOf(dot, dot.down)),
  );
  return {
    isCertain: !mayHideTilt && stretch > WRONG_STRETCH + smear && view > WRONG_STRETCH,
    ratio: of((dot) => radiiOf(dot, dot.across) / radiiOf(dot, dot.down)),
    angle: Math.acos(Math.abs(cosine)) / DEGREE,
  };
}
