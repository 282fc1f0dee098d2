// How well points determine the figure that was fitted to them.
import type { Doubts } from "../result/doubts.js";
import type { Point } from "../roi/types.js";
import { type Family, scatterOf } from "./figures.js";
import { NormalEquations } from "./least-squares.js";
import type { FitEvidence } from "./types.js";

// The fewest points fit exactly, whatever their errors. So one more point is counted in, which is
// off by a good edge's error in pixels, or by this share of the points' spread if that is less.
const ASSUMED_ERROR = 0.1;
const ASSUMED_SHARE = 0.005;
// The share of a figure's size by which its outline may be uncertain: where it is a guess beyond
// the points, and where it only has their own scatter.
const MOST_BEYOND = 0.01;
const MOST_AMONG = 0.025;
// Points that scatter by more of a figure's size are a cloud, and no such figure.
const MOST_SCATTER = 0.1;

function spreadOf(points: readonly Point[]): number {
  const { xx, yy } = scatterOf(points);
  return Math.sqrt((xx + yy) / points.length);
}

/**
 * Carries the points' scatter `rms` through the normal equations to the figure's outline. `pixel` is
 * the size of one in the plane of the fit.
 */
export function judgeFit<Figure>(
  family: Family<Figure>,
  figure: Figure,
  points: readonly Point[],
  rms: number,
  pixel: number,
): Pick<FitEvidence, "uncertainty" | "poorlyDetermined"> {
  const outline = family.outline(figure, points);
  const size = 2 * spreadOf(outline);
  const equations = new NormalEquations(family.freedom);
  for (const point of points) equations.add(family.gradient(figure, point));
  const factor = equations.factor();
  if (factor === undefined) return { uncertainty: size, poorlyDetermined: true };
  const gains = outline.map((place) =>
    Math.hypot(...factor.forward(family.gradient(figure, place))),
  );
  const gain = Math.max(...gains);
  const assumed = Math.min(ASSUMED_ERROR * pixel, ASSUMED_SHARE * spreadOf(points));
  const squares = points.length * rms ** 2 + assumed ** 2;
  const uncertainty = gain * Math.sqrt(squares / (points.length - family.freedom + 1));
  const most = size * (gain > 1 ? MOST_BEYOND : MOST_AMONG);
  return { uncertainty, poorlyDetermined: uncertainty > most || rms > MOST_SCATTER * size };
}

/** Says so if a fit is poorly determined. */
export function doubtFit(doubts: Doubts, fit: FitEvidence & { readonly type?: string }): void {
  if (!fit.poorlyDetermined) return;
  const [uncertainty, rms] = [fit.uncertainty, fit.rms].map((value) => +value.toPrecision(2));
  doubts.add(
    "poorly determined",
    `the fit is poorly determined: its points scatter by ${rms} px, which leaves it uncertain by ` +
      `${uncertainty} px; take them from more of the ${fit.type === "line" ? "line" : "rim"}`,
  );
}
