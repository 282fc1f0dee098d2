import { checkOptions } from "../checks/check.js";
import { number } from "../checks/rules.js";
import { type OutlierOptions, outlierRules } from "../geometry/fit.js";
import { reportCircle, reportLine } from "../geometry/fit-reports.js";
import { type FitSettings, solveCircle, solveLine } from "../geometry/fitting.js";
import type { CircleFit, FitEvidence, LineFit } from "../geometry/types.js";
import { doubtFit } from "../geometry/uncertainty.js";
import { gap } from "../geometry/vectors.js";
import type { Image } from "../image/image.js";
import { type Clippable, Doubts } from "../result/doubts.js";
import { result } from "../result/result.js";
import type { Annulus, Point, Rect, RotatedRect } from "../roi/types.js";
import {
  arcLayout,
  type Layout,
  placeAnnulus,
  placeRectangle,
  rakeLayout,
  runsAcross,
  scanLength,
  spokeLayout,
} from "./layouts.js";
import {
  anArcDirection,
  aRakeDirection,
  aSingleSelection,
  aSpacing,
  aSpokeDirection,
  type EdgeOptions,
  edgeRules,
  type RakeDirection,
} from "./options.js";
import { searchMarks } from "./reports.js";
import { checkScannable, planSearch, type Search, scanPoints } from "./scan.js";

/** What the edge finders share. */
export interface FinderOptions extends EdgeOptions, OutlierOptions {
  /** Which edge of each scan to fit. @defaultValue "first" */
  readonly select?: "first" | "last" | "strongest";
  /** Between scans: pixels, or degrees for `findCircularEdge`. @defaultValue 1 */
  readonly spacing?: number;
  /** The least `coverage` that counts as found, from 0 to 1. @defaultValue 0.15 */
  readonly minCoverage?: number;
}

/** The options of `findStraightEdge`. */
export interface StraightEdgeOptions extends FinderOptions {
  /** The way to scan, across the edge. It turns with the rectangle. @defaultValue "leftToRight" */
  readonly direction?: RakeDirection;
}

/** The options of `findCircularEdge`. */
export interface CircularEdgeOptions extends FinderOptions {
  /** @defaultValue "inward" */
  readonly direction?: "inward" | "outward";
}

/** The options of `findConcentricEdge`. */
export interface ConcentricEdgeOptions extends FinderOptions {
  /** @defaultValue "counterclockwise" */
  readonly direction?: "counterclockwise" | "clockwise";
}

/** A straight edge in an image. */
export interface StraightEdge extends LineFit, Clippable {
  /** The share of the scans whose edge lies on the fit, from 0 to 1. */
  readonly coverage: number;
}

/** A circular edge in an image. */
export interface CircularEdge extends CircleFit, Clippable {
  /** The share of the spokes whose edge lies on the fit, from 0 to 1. */
  readonly coverage: number;
}

/** The rules for {@link FinderOptions}. */
export const finderRules = {
  ...edgeRules,
  ...outlierRules,
  select: aSingleSelection,
  spacing: aSpacing,
  minCoverage: number(0, 1),
};

type Solver<Fit> = (points: Point[], settings: FitSettings) => Fit | undefined;

// In clutter, some figure always passes near some edges. A real one gathers far more of them than
// any band of its width would.
function isChance(search: Search, { points, rms }: FitEvidence): boolean {
  if (rms < 0.25) return false;
  const { layout, settings } = search;
  const others =
    scanPoints({ ...search, settings: { ...settings, select: "all" } }).length - points.length;
  // No edge is seen where a window leaves the scan.
  const blind = 2 * settings.width + settings.steepness;
  const length = layout.ends.reduce(
    (sum, _, i) => sum + Math.max(1, scanLength(layout, i) - blind),
    0,
  );
  const expected = layout.ends.length * Math.min(1, (4 * rms * others) / length);
  return (
    points.length < Math.min(0.9 * layout.ends.length, 2 * expected + 3 * Math.sqrt(expected) + 3)
  );
}

function fitScans<Fit extends FitEvidence>(
  caller: string,
  image: Image,
  layout: Layout,
  options: FinderOptions,
  doubts: Doubts,
  solve: Solver<Fit>,
): (Fit & { coverage: number }) | undefined {
  const {
    select = "first",
    rejectOutliers = true,
    outlierDistance = 3,
    minCoverage = 0.15,
  } = options;
  const search = planSearch(caller, image, layout, options, select, doubts);
  const fit = solve(scanPoints(search), {
    rejectOutliers,
    outlierDistance,
    mapping: image.calibration,
  });
  if (fit === undefined) return undefined;
  const coverage = fit.points.length / layout.ends.length;
  if (coverage < minCoverage || (rejectOutliers && isChance(search, fit))) return undefined;
  doubtFit(doubts, fit);
  return { ...fit, coverage, ...doubts.fields };
}

function straightResult(
  edge: StraightEdge | undefined,
  image: Image,
  layout: Layout,
  doubts: Doubts,
): StraightEdge | undefined {
  return edge && result(edge, () => doubts.shownWith(reportLine(edge, image, searchMarks(layout))));
}

/** `findStraightEdge` in a placed rectangle with checked options, and the scans that it made. */
export function straightEdgeIn(
  caller: string,
  image: Image,
  area: RotatedRect,
  direction: RakeDirection,
  options: FinderOptions,
  doubts: Doubts,
) {
  const layout = rakeLayout(caller, area, direction, options.spacing ?? 1);
  const edge = fitScans(caller, image, layout, options, doubts, (points, settings) =>
    solveLine(runsAcross(direction) ? points.reverse() : points, settings),
  );
  return { edge, layout };
}

/**
 * Finds a straight edge in a rectangle, leaving out burrs and dust. In an upright rectangle the
 * line runs rightwards or upwards, so its `angle` is near 0° or 90°.
 *
 * @returns `undefined` if there is none; `rake` with the same options shows what was seen.
 * @example
 * findStraightEdge(image, rect(100, 380, 300, 60), { direction: "bottomToTop" })?.angle;
 */
export function findStraightEdge(
  image: Image,
  area: Rect | RotatedRect,
  options: StraightEdgeOptions = {},
): StraightEdge | undefined {
  const caller = "findStraightEdge";
  checkScannable(caller, image);
  checkOptions(caller, options, { ...finderRules, direction: aRakeDirection });
  const placed = placeRectangle(caller, area, options.transform);
  const doubts = new Doubts(caller, options);
  const { edge, layout } = straightEdgeIn(
    caller,
    image,
    placed,
    options.direction ?? "leftToRight",
    options,
    doubts,
  );
  return straightResult(edge, image, layout, doubts);
}

/**
 * Finds a hole or a disc whose rim lies in an annulus, leaving out burrs and hidden parts. On a
 * calibrated image the circle is fitted in the world.
 *
 * @returns `undefined` if there is none; `spoke` with the same options shows what was seen.
 * @example
 * findCircularEdge(image, annulus({ x: 320, y: 240, inner: 20, outer: 60 }))?.diameter;
 */
export function findCircularEdge(
  image: Image,
  area: Annulus,
  options: CircularEdgeOptions = {},
): CircularEdge | undefined {
  const caller = "findCircularEdge";
  checkScannable(caller, image);
  checkOptions(caller, options, { ...finderRules, direction: aSpokeDirection });
  const { direction = "inward", spacing = 1, transform } = options;
  const placed = placeAnnulus(caller, area, transform);
  const layout = spokeLayout(caller, placed, direction, spacing);
  const doubts = new Doubts(caller, options);
  const edge = fitScans(caller, image, layout, options, doubts, (points, settings) => {
    const circle = solveCircle(points, settings);
    // A straight edge makes a huge circle about some far point.
    return circle && gap(circle, placed) > 2 * placed.outer ? undefined : circle;
  });
  return (
    edge && result(edge, () => doubts.shownWith(reportCircle(edge, image, searchMarks(layout))))
  );
}

/**
 * Finds a straight edge that crosses the arcs of an annulus, such as a pointer or the flank of a
 * tooth. The line runs outwards.
 *
 * @returns `undefined` if there is none; `concentricRake` with the same options shows what was seen.
 */
export function findConcentricEdge(
  image: Image,
  area: Annulus,
  options: ConcentricEdgeOptions = {},
): StraightEdge | undefined {
  const caller = "findConcentricEdge";
  checkScannable(caller, image);
  checkOptions(caller, options, { ...finderRules, direction: anArcDirection });
  const { direction = "counterclockwise", spacing = 1, transform } = options;
  const layout = arcLayout(caller, placeAnnulus(caller, area, transform), direction, spacing);
  const doubts = new Doubts(caller, options);
  const edge = fitScans(caller, image, layout, options, doubts, solveLine);
  return straightResult(edge, image, layout, doubts);
}
