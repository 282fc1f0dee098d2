import { checkOptions } from "../checks/check.js";
import type { Axes } from "../geometry/axes.js";
import { type Distance, distanceBetween, reportDistance } from "../geometry/dimensions.js";
import { asLine } from "../geometry/report.js";
import {
  advance,
  angleOf,
  dot,
  footOf,
  gap,
  medianOf,
  midpoint,
  minus,
  type Segment,
  unitAlong,
  xy,
} from "../geometry/vectors.js";
import type { WorldMapping } from "../image/calibration.js";
import type { Image } from "../image/image.js";
import { edgeKernels } from "../native/edges.js";
import type { Mark } from "../result/marks.js";
import { result } from "../result/result.js";
import { offsetPoint } from "../roi/angles.js";
import { asRotatedRect } from "../roi/outline.js";
import type { Point, Rect, RotatedRect, Transform } from "../roi/types.js";
import {
  layoutOf,
  placeRectangle,
  rakeLayout,
  runsAcross,
  runsBackward,
  scanLength,
} from "./layouts.js";
import {
  aRakeDirection,
  aSpacing,
  type EdgeOptions,
  edgeRules,
  type RakeDirection,
} from "./options.js";
import { edgeMarks, searchMarks } from "./reports.js";
import {
  checkScannable,
  type Edge,
  planSearch,
  type Search,
  scanEdges,
  scanPoints,
  walk,
} from "./scan.js";

/** The options of the clamps. `polarity` is as each jaw meets its edge. */
export interface ClampOptions extends EdgeOptions {
  /** The way that the distance is measured. It turns with the rectangle. @defaultValue "leftToRight" */
  readonly direction?: RakeDirection;
  /** Pixels between scans. @defaultValue 5 */
  readonly spacing?: number;
}

/** The distance between two parallel jaws. */
export interface Clamp extends Distance {
  /** The edge points that the jaws touch, in pixels. They may lie on different scans. */
  readonly contacts: readonly [Point, Point];
  /** The jaws, in pixels. */
  readonly jaws: readonly [Segment, Segment];
}

// The edges that each jaw would meet first on each scan. One pass over the whole width serves
// both, so that a gap narrower than the edge windows is not lost between two half scans.
function findFaces(
  caller: string,
  image: Image,
  area: RotatedRect,
  options: ClampOptions,
  isOutside: boolean,
) {
  const { direction = "leftToRight", spacing = 5, polarity = "any" } = options;
  const layout = rakeLayout(caller, area, direction, spacing);
  const search = planSearch(caller, image, layout, { ...options, polarity: "any" }, "all");
  const edges = scanEdges(search);
  const middle = ((runsAcross(direction) ? area.width : area.height) - 1) / 2;
  const forward = edges.filter(
    (edge) =>
      (polarity === "any" || edge.polarity === polarity) && (isOutside || edge.distance > middle),
  );
  const backward = edges.filter(
    (edge) => edge.polarity !== polarity && (isOutside || edge.distance <= middle),
  );
  const firsts = forward.filter((edge, i) => forward[i - 1]?.scan !== edge.scan);
  const lasts = backward.filter((edge, i) => backward[i + 1]?.scan !== edge.scan);
  if (!isOutside) return { search, near: lasts, far: firsts };
  // With one edge a scan, the jaws would only measure how crooked that one side is.
  const firstAt = new Map(firsts.map((edge) => [edge.scan, edge.distance]));
  const hasTwoSides = lasts.some((edge) => edge.distance > (firstAt.get(edge.scan) ?? Infinity));
  return { search, near: firsts, far: hasTwoSides ? lasts : [] };
}

// A jaw that starts on the part closes on whatever comes next: a hole, or the outline of a narrower place.
function startsOnPart(
  search: Search,
  near: readonly Edge[],
  far: readonly Edge[],
  { polarity = "any" }: ClampOptions,
): boolean {
  const { layout, settings } = search;
  const last = layout.ends.length - 1;
  const length = scanLength(layout, 0);
  // No edge is seen this near to the end of a scan.
  const blind = Math.min(settings.width + Math.ceil(settings.steepness / 2) - 2, length / 2);
  const sides = [blind, length - blind].map((distance) =>
    [0, last].flatMap((scan) => walk(layout, scan, distance).slice(-1)),
  );
  if (scanPoints({ ...search, layout: layoutOf(layout.area, sides) }).length > 0) return true;
  // A part that covers a whole side shows no outline there, but another level than the ground opposite.
  const rising = (edges: readonly Edge[]): boolean =>
    edges.filter((edge) => edge.polarity === "rising").length > edges.length / 2;
  if (polarity !== "any" || rising(near) !== rising(far)) return false;
  const [start = NaN, end = NaN] = sides.map((side) =>
    medianOf(edgeKernels.scanProfile(search.image, layoutOf(layout.area, [side]))),
  );
  return Math.abs(start - end) > settings.minContrast;
}

// Under tilt, a side turns by another angle in the picture than the side that located the part. So
// the jaws turn as the part did in the world, if both systems say. The result counts as `angleOf` does.
function worldTurn({ yAxis }: WorldMapping, transform?: Transform): number | undefined {
  const [from, to]: (Partial<Axes> | undefined)[] = [transform?.reference, transform?.current];
  const turn = (to?.world?.angle ?? NaN) - (from?.world?.angle ?? NaN);
  if (!Number.isFinite(turn) || from?.yAxis !== to?.yAxis) return undefined;
  return yAxis === "up" ? -turn : turn;
}

function turnedTo({ start, end }: Segment, angle: number): Segment {
  const [middle, half] = [midpoint(start, end), gap(start, end) / 2];
  return { start: offsetPoint(middle, angle, -half, 0), end: offsetPoint(middle, angle, half, 0) };
}

function clamp(
  caller: string,
  image: Image,
  shape: Rect | RotatedRect,
  options: ClampOptions,
  isOutside: boolean,
): Clamp | undefined {
  checkScannable(caller, image);
  checkOptions(caller, options, { ...edgeRules, direction: aRakeDirection, spacing: aSpacing });
  const area = placeRectangle(caller, shape, options.transform);
  const { search, near, far } = findFaces(caller, image, area, options, isOutside);
  if (near.length === 0 || far.length === 0) return undefined;
  const { layout, doubts } = search;
  if (isOutside && startsOnPart(search, near, far, options)) {
    doubts.add(
      "clipped",
      "something reaches the side of the rectangle that a jaw starts from, so the part may be " +
        "larger than measured; leave room around it",
    );
  }

  const { calibration } = image;
  const toPlane = (point: Point): Point => calibration?.toWorld(point) ?? point;
  const toPixel = (point: Point): Point => xy(calibration?.toPixel(point) ?? point);
  const { direction = "leftToRight" } = options;
  const at = (box: RotatedRect, along: number, across: number): Point =>
    toPlane(
      runsAcross(direction)
        ? offsetPoint(box, box.angle, along, across)
        : offsetPoint(box, box.angle, across, along),
    );
  const half = (runsAcross(direction) ? area.height : area.width) / 2;
  const lineOf = (box: RotatedRect): Segment => ({
    start: at(box, 0, -half),
    end: at(box, 0, half),
  });
  const turn = calibration && worldTurn(calibration, options.transform);
  const centreLine =
    turn === undefined
      ? lineOf(area)
      : turnedTo(lineOf(area), angleOf(lineOf(asRotatedRect(shape))) + turn);
  const ahead = at(area, runsBackward(direction) ? -half : half, 0);
  const normal = unitAlong({ start: footOf(ahead, centreLine), end: ahead });
  const extreme = (points: readonly Point[], sign: number): Point =>
    points.map(toPlane).reduce((a, b) => (sign * dot(minus(b, a), normal) > 0 ? b : a));
  const [first, second] = [extreme(near, isOutside ? -1 : 1), extreme(far, isOutside ? 1 : -1)];

  const onJaw = (point: Point, contact: Point): Point =>
    toPixel(advance(point, normal, dot(minus(contact, point), normal)));
  const jaw = (contact: Point): Segment => ({
    start: onJaw(centreLine.start, contact),
    end: onJaw(centreLine.end, contact),
  });
  const between = midpoint(first, second);
  const value: Clamp = {
    ...distanceBetween(onJaw(between, first), onJaw(between, second), calibration),
    contacts: [toPixel(first), toPixel(second)],
    jaws: [jaw(first), jaw(second)],
    ...doubts.fields,
  };
  return result(value, () =>
    doubts.shownWith(
      reportDistance(value, image, [
        ...searchMarks(layout),
        edgeMarks([...near, ...far]),
        ...value.jaws.map((line): Mark => ({ type: "shape", shape: asLine(line) })),
        { type: "points", points: value.contacts },
      ]),
    ),
  );
}

/**
 * Closes two parallel jaws on a part from both sides, and gives its outside size. The jaws stand
 * across the scans, so turn the rectangle with the part.
 *
 * @returns `undefined` unless some scan meets two edges.
 */
export function clampOutside(
  image: Image,
  area: Rect | RotatedRect,
  options: ClampOptions = {},
): Clamp | undefined {
  return clamp("clampOutside", image, area, options, true);
}

/**
 * Opens two parallel jaws from the middle of a rectangle, which has to lie in the gap, and gives
 * the gap's narrowest size.
 *
 * @returns `undefined` unless there is an edge on each side.
 */
export function clampInside(
  image: Image,
  area: Rect | RotatedRect,
  options: ClampOptions = {},
): Clamp | undefined {
  return clamp("clampInside", image, area, options, false);
}
