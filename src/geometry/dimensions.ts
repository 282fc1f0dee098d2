import { check, checkOptions } from "../checks/check.js";
import { listOf } from "../checks/rules.js";
import type { WorldMapping } from "../image/calibration.js";
import type { Image } from "../image/image.js";
import { type Clippable, Doubts } from "../result/doubts.js";
import type { Mark } from "../result/marks.js";
import type { Presentation } from "../result/presentation.js";
import { result } from "../result/result.js";
import { DEGREE, offsetPoint, wrapAngle } from "../roi/angles.js";
import { aPoint } from "../roi/rules.js";
import type { Point } from "../roi/types.js";
import { asLine, quantityTable, quantityText, report } from "./report.js";
import {
  angleOf,
  cross,
  crossingOf,
  dot,
  footOf,
  gap,
  midpoint,
  minus,
  type Segment,
  sidesOf,
  signedArea,
  unitAlong,
  xy,
} from "./vectors.js";
import {
  aSegment,
  type GeometryOptions,
  geometryRules,
  type InWorld,
  imageBehind,
  inWorld,
  segmentToWorld,
} from "./world.js";

/** A measured distance, in pixels, and the two points that it lies between. */
export interface Distance extends Segment, Clippable {
  readonly distance: number;
  /** On a calibrated image. */
  readonly world?: InWorld<Segment & { readonly distance: number }>;
}

/** A measured angle. */
export interface Angle {
  /** In degrees, from 0 to 90. */
  readonly angle: number;
  /** On a calibrated image. */
  readonly world?: InWorld<{ readonly angle: number }>;
}

/** The size of a polygon, in pixels. */
export interface PolygonArea {
  readonly area: number;
  readonly perimeter: number;
  /** On a calibrated image. */
  readonly world?: InWorld<{ readonly area: number; readonly perimeter: number }>;
}

/** The distance between two points, in pixels and in the world. */
export function distanceBetween(a: Point, b: Point, mapping?: WorldMapping): Distance {
  const measure = (span: Segment) => ({ distance: gap(span.start, span.end), ...span });
  const span = { start: xy(a), end: xy(b) };
  return {
    ...measure(span),
    ...(mapping && { world: inWorld(mapping, [a, b], measure(segmentToWorld(mapping, span))) }),
  };
}

/** A distance as a dimension mark. */
export function dimensionMark(value: Distance): Mark {
  const { start, end } = value;
  return { type: "arrow", start, end, heads: 2, label: quantityText(value, "distance") };
}

/** A distance with its dimension, on top of `marks`. */
export function reportDistance(
  value: Distance,
  image?: Image,
  marks: readonly Mark[] = [],
): Presentation {
  const summary = `Distance ${quantityText(value, "distance")}`;
  return report(
    value,
    summary,
    image,
    [...marks, dimensionMark(value)],
    quantityTable(value, ["distance"]),
  );
}

/**
 * Measures between two points, or between the centres of two results.
 *
 * @example
 * measureDistance(leftHole, rightHole).world?.distance; // millimetres, on a calibrated image
 */
export function measureDistance(a: Point, b: Point, options: GeometryOptions = {}): Distance {
  check("measureDistance", "a", a, aPoint);
  check("measureDistance", "b", b, aPoint);
  checkOptions("measureDistance", options, geometryRules);
  const image = imageBehind(options, a, b);
  return result(distanceBetween(a, b, image?.calibration), (value) => reportDistance(value, image));
}

/**
 * Measures from a point to an infinite line. `start` is the point and `end` its foot on the line.
 * On a calibrated image the right angle is the world's.
 */
export function perpendicular(
  point: Point,
  line: Segment,
  options: GeometryOptions = {},
): Distance {
  check("perpendicular", "point", point, aPoint);
  check("perpendicular", "line", line, aSegment);
  checkOptions("perpendicular", options, geometryRules);
  const image = imageBehind(options, point, line);
  const mapping = image?.calibration;
  const foot = mapping
    ? mapping.toPixel(footOf(mapping.toWorld(point), segmentToWorld(mapping, line)))
    : footOf(point, line);
  return result(distanceBetween(point, foot, mapping), (value) =>
    reportDistance(value, image, [lineMark(line), leaderMark(line, value.end)]),
  );
}

/** A line that a construction started from. */
export const lineMark = (line: Segment): Mark => ({
  type: "shape",
  shape: asLine(line),
  lineWidth: 1,
});

/** The extension of a line to a point on it. */
export function leaderMark({ start, end }: Segment, to: Point): Mark {
  const from = gap(start, to) < gap(end, to) ? start : end;
  return { type: "shape", shape: asLine({ start: from, end: xy(to) }), role: "scan", lineWidth: 1 };
}

function smallerAngle(a: Segment, b: Segment): number {
  const [u, v] = [unitAlong(a), unitAlong(b)];
  return Math.atan2(Math.abs(cross(u, v)), Math.abs(dot(u, v))) / DEGREE;
}

function angleMarks(a: Segment, b: Segment, label: string): Mark[] {
  const [middleA, middleB] = [midpoint(a.start, a.end), midpoint(b.start, b.end)];
  const reach = gap(a.start, a.end) + gap(b.start, b.end) + gap(middleA, middleB);
  const vertex = crossingOf(a, b);
  if (!vertex || gap(vertex, middleA) > reach) {
    // The lines meet far off the picture, if at all.
    return [
      { type: "arrow", start: middleA, end: footOf(middleA, b), heads: 2, label, lineWidth: 1 },
    ];
  }
  const arm = ({ start, end }: Segment): Segment => ({
    start: vertex,
    end: gap(start, vertex) > gap(end, vertex) ? start : end,
  });
  const [from, to] = [angleOf(arm(a)), angleOf(arm(b))];
  const between = wrapAngle(to - from);
  // The arc goes between the arms, unless that would show the larger angle by much.
  const sweep = Math.abs(between) < 100 ? between : wrapAngle(between + 180);
  const radius = Math.min(gap(vertex, arm(a).end), gap(vertex, arm(b).end)) / 3;
  const start = Math.min(from, from + sweep);
  return [
    leaderMark(a, vertex),
    leaderMark(b, vertex),
    leaderMark(b, offsetPoint(vertex, from + sweep, radius, 0)),
    {
      type: "arc",
      ...vertex,
      width: 2 * radius,
      height: 2 * radius,
      start,
      end: start + Math.abs(sweep),
      label,
    },
  ];
}

/** Measures the smaller angle between two lines, from 0° for parallel ones to 90°. */
export function measureAngle(a: Segment, b: Segment, options: GeometryOptions = {}): Angle {
  check("measureAngle", "a", a, aSegment);
  check("measureAngle", "b", b, aSegment);
  checkOptions("measureAngle", options, geometryRules);
  const image = imageBehind(options, a, b);
  const mapping = image?.calibration;
  const world =
    mapping &&
    inWorld(mapping, [a.start, a.end, b.start, b.end], {
      angle: smallerAngle(segmentToWorld(mapping, a), segmentToWorld(mapping, b)),
    });
  return result<Angle>({ angle: smallerAngle(a, b), ...(world && { world }) }, (value) => {
    const label = quantityText(value, "angle");
    const marks = [lineMark(a), lineMark(b), ...angleMarks(a, b, label)];
    return report(value, `Angle ${label}`, image, marks, quantityTable(value, ["angle"]));
  });
}

// Every pair of sides is tried, so a longer outline, which a tracer has put in order, is not.
const MOST_SIDES_CHECKED = 500;

function crossesItself(corners: readonly Point[]): boolean {
  if (corners.length > MOST_SIDES_CHECKED) return false;
  const sides = sidesOf(corners);
  const parts = ({ start, end }: Segment, other: Segment): boolean =>
    cross(minus(end, start), minus(other.start, start)) *
      cross(minus(end, start), minus(other.end, start)) <
    0;
  return sides.some((a, i) => sides.some((b, k) => k > i + 1 && parts(a, b) && parts(b, a)));
}

/** Measures the polygon through three or more points, whose sides must not cross each other. */
export function polygonArea(points: readonly Point[], options: GeometryOptions = {}): PolygonArea {
  check("polygonArea", "points", points, listOf(aPoint, 3));
  checkOptions("polygonArea", options, geometryRules);
  const image = imageBehind(options, points[0]);
  const mapping = image?.calibration;
  const measure = (outline: readonly Point[]) => ({
    area: Math.abs(signedArea(outline)),
    perimeter: sidesOf(outline).reduce((sum, { start, end }) => sum + gap(start, end), 0),
  });
  const corners = points.map(xy);
  const doubts = new Doubts("polygonArea");
  if (crossesItself(corners)) {
    doubts.add(
      "sides cross",
      "the sides cross each other, so parts of the area cancel; list the points in order round the outline",
    );
  }
  const world =
    mapping && inWorld(mapping, corners, measure(corners.map((p) => mapping.toWorld(p))));
  return result<PolygonArea>({ ...measure(corners), ...(world && { world }) }, (value) => {
    const label = quantityText(value, "area");
    const outline: Mark = { type: "shape", shape: { type: "polygon", points: corners }, label };
    const table = quantityTable(value, ["area", "perimeter"]);
    return doubts.shownWith(report(value, `Area ${label}`, image, [outline], table));
  });
}
