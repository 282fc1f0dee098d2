import { seededRandom } from "../checks/random.js";
import type { Point } from "../roi/types.js";
import type { Family } from "./figures.js";

/** A figure, and which points it was fitted to. */
export interface Consensus<Figure> {
  readonly figure: Figure;
  readonly used: readonly boolean[];
}

// Trial figures are judged on this many points, so their cost does not grow with the input.
const JURY = 64;
// The share of the agreeing points that has to be sound. The rest may be a burr or a chip.
const CORE = 0.6;

function trialFigures<Figure>(family: Family<Figure>, jury: readonly Point[], radius: number) {
  const { uniform } = seededRandom(jury.length);
  const figures: Figure[] = [];
  let agreeing = 0;
  for (let trial = 0, needed = 1000; trial < needed; trial++) {
    const sample: Point[] = [];
    while (sample.length < family.freedom) {
      const point = jury[Math.floor(uniform() * jury.length)];
      if (point && !sample.includes(point)) sample.push(point);
    }
    const figure = family.fit(sample);
    if (figure === undefined) continue;
    let count = 0;
    for (const point of jury) if (family.distance(figure, point) <= radius) count++;
    if (count >= agreeing * CORE) figures.push(figure);
    if (count <= agreeing) continue;
    agreeing = count;
    const chance = ((CORE * agreeing) / jury.length) ** family.freedom;
    needed = Math.min(1000, Math.log(1e-3) / Math.log(1 - chance));
  }
  return { figures, agreeing };
}

// The trial that holds `count` points in the narrowest band, and that band's half width.
function tightest<Figure>(
  family: Family<Figure>,
  figures: Figure[],
  jury: readonly Point[],
  count: number,
) {
  const distances = new Float64Array(jury.length);
  let best: Figure | undefined;
  let band = Infinity;
  for (const figure of figures) {
    let within = 0;
    for (const point of jury) {
      const distance = family.distance(figure, point);
      if (distance < band) distances[within++] = distance;
    }
    if (within < count) continue;
    best = figure;
    band = distances.subarray(0, within).sort()[count - 1] ?? band;
  }
  return { best, band };
}

/**
 * Fits the largest set of points within `radius` of one figure, less those that stand out from
 * that set's own scatter by three deviations. The same points always give the same answer.
 */
export function findConsensus<Figure>(
  family: Family<Figure>,
  points: readonly Point[],
  radius: number,
): Consensus<Figure> | undefined {
  const stride = Math.max(1, points.length / JURY);
  const jury: Point[] = [];
  for (let at = stride / 2; at < points.length; at += stride) {
    const { x, y } = points[Math.floor(at)] ?? { x: 0, y: 0 };
    jury.push({ x, y });
  }
  if (jury.length < family.freedom) return undefined;
  const { figures, agreeing } = trialFigures(family, jury, radius);
  // A few points say too little about their own scatter to convict one of them.
  const isFew = agreeing < 5 * family.freedom;
  const { best, band } = tightest(
    family,
    figures,
    jury,
    isFew ? agreeing : Math.ceil(CORE * agreeing),
  );
  let figure = best ?? family.fit(points);
  let used: boolean[] = [];
  // 60% of Gaussian errors lie within 0.84 deviations.
  let deviation = band / 0.84;
  for (let round = 0; figure !== undefined && round < 8; round++) {
    const limit = isFew ? radius : Math.min(radius, Math.max(3 * deviation, radius / 30));
    const current = figure;
    const next = points.map((point) => family.distance(current, point) <= limit);
    if (next.every((isUsed, i) => isUsed === used[i])) break;
    used = next;
    const kept = points.filter((_, i) => next[i]);
    figure = kept.length < family.freedom ? undefined : family.fit(kept);
    if (figure === undefined) return undefined;
    deviation = Math.sqrt(
      sumOfSquares(family, figure, kept) / Math.max(1, kept.length - family.freedom),
    );
  }
  return figure === undefined ? undefined : { figure, used };
}

/** The sum of the points' squared distances from a figure. */
export function sumOfSquares<Figure>(
  family: Family<Figure>,
  figure: Figure,
  points: readonly Point[],
): number {
  let sum = 0;
  for (const point of points) sum += family.distance(figure, point) ** 2;
  return sum;
}
