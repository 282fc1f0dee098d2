import { check, checkOptions } from "../checks/check.js";
import { flag, integer, listOf, number, positive } from "../checks/rules.js";
import { Doubts, type StrictOptions } from "../result/doubts.js";
import { result } from "../result/result.js";
import { aPoint } from "../roi/rules.js";
import type { Point } from "../roi/types.js";
import { reportCircle, reportEllipse, reportLine } from "./fit-reports.js";
import { solveCircle, solveEllipse, solveLine } from "./fitting.js";
import type { CircleFit, EllipseFit, FitEvidence, LineFit } from "./types.js";
import { doubtFit } from "./uncertainty.js";
import { xy } from "./vectors.js";
import { type GeometryOptions, geometryRules, imageBehind } from "./world.js";

/** How a fit treats stray points. */
export interface OutlierOptions {
  /**
   * Leaves out points that disagree with the rest: those past `outlierDistance`, and those three
   * deviations from the fit. @defaultValue true, except for `fitCircle` and `fitEllipse`
   */
  readonly rejectOutliers?: boolean;
  /** In pixels. A point within a thirtieth of it is always kept. @defaultValue 3 */
  readonly outlierDistance?: number;
}

/** The options of `fitCircle` and `fitEllipse`. */
export interface FitOptions extends OutlierOptions, GeometryOptions, StrictOptions {}

/** The options of `fitLine`. */
export interface FitLineOptions extends FitOptions {
  /** Goes on dropping the worst points until `score` reaches this, 0 to 1000. @defaultValue 0 */
  readonly minScore?: number;
  /** The most points to drop for the sake of `minScore`. @defaultValue no limit */
  readonly maxRefinements?: number;
}

/** The rules for {@link OutlierOptions}. */
export const outlierRules = { rejectOutliers: flag, outlierDistance: positive(1e9) };

const fitRules = { ...outlierRules, ...geometryRules, strict: flag };

function prepare(caller: string, points: readonly Point[], least: number, options: FitOptions) {
  if (Array.isArray(points) && points.length < least) {
    throw new RangeError(
      `${caller}: needs at least ${least} points, got ${points.length}; ` +
        "if they are edges, scan more lines or lower minContrast",
    );
  }
  check(caller, "points", points, listOf(aPoint, least));
  const image = imageBehind(options, points[0]);
  const { rejectOutliers = caller === "fitLine", outlierDistance = 3 } = options;
  return {
    image,
    settings: { ...options, rejectOutliers, outlierDistance, mapping: image?.calibration },
  };
}

function doubtsOf(caller: string, fit: FitEvidence, options: FitOptions): Doubts {
  const doubts = new Doubts(caller, options);
  doubtFit(doubts, fit);
  const [used, rejected] = [fit.points.length, fit.rejected.length];
  if (rejected > used) {
    doubts.add(
      "most points rejected",
      `only ${used} of ${used + rejected} points agree with the fit; check that they are of one ` +
        "edge, or raise outlierDistance",
    );
  }
  return doubts;
}

/**
 * Fits a line by perpendicular least squares, leaving out outliers. It runs from the first point
 * towards the last.
 *
 * @throws RangeError for fewer than 2 points, or if they all coincide.
 * @example
 * fitLine(rake(image, area).first).angle;
 */
export function fitLine(points: readonly Point[], options: FitLineOptions = {}): LineFit {
  checkOptions("fitLine", options, {
    ...fitRules,
    minScore: number(0, 1000),
    maxRefinements: integer(0),
  });
  const { image, settings } = prepare("fitLine", points, 2, options);
  const fit = solveLine(points.map(xy), settings);
  if (!fit) throw new RangeError("fitLine: the points coincide; give points spread along the line");
  const doubts = doubtsOf("fitLine", fit, options);
  if (!fit.valid) {
    doubts.add(
      "not valid",
      `the score is ${Math.floor(fit.score)}, short of minScore; allow more maxRefinements, or lower it`,
    );
  }
  return result(fit, () => doubts.shownWith(reportLine(fit, image)));
}

/**
 * Fits a circle by least squares on radial distance.
 *
 * @throws RangeError for fewer than 3 points, or collinear ones.
 * @example
 * fitCircle([point(5, 0), point(0, 5), point(-5, 0)]).radius; // 5
 */
export function fitCircle(points: readonly Point[], options: FitOptions = {}): CircleFit {
  checkOptions("fitCircle", options, fitRules);
  const { image, settings } = prepare("fitCircle", points, 3, options);
  const fit = solveCircle(points.map(xy), settings);
  if (!fit) {
    throw new RangeError(
      "fitCircle: the points are collinear; take them from more of the rim, or use fitLine",
    );
  }
  const doubts = doubtsOf("fitCircle", fit, options);
  return result(fit, () => doubts.shownWith(reportCircle(fit, image)));
}

/**
 * Fits an ellipse by least squares on perpendicular distance. Less than half of a noisy rim hardly
 * fixes one: see `uncertainty` and `poorlyDetermined`.
 *
 * @throws RangeError for fewer than 6 points, or ones that no ellipse fits.
 */
export function fitEllipse(points: readonly Point[], options: FitOptions = {}): EllipseFit {
  checkOptions("fitEllipse", options, fitRules);
  const { image, settings } = prepare("fitEllipse", points, 6, options);
  const fit = solveEllipse(points.map(xy), settings);
  if (!fit) {
    throw new RangeError(
      "fitEllipse: the points are collinear or fit no ellipse; take them from more of the rim",
    );
  }
  const doubts = doubtsOf("fitEllipse", fit, options);
  return result(fit, () => doubts.shownWith(reportEllipse(fit, image)));
}
