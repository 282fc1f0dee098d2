import { check, checkOptions } from "../checks/check.js";
import type { WorldMapping } from "../image/calibration.js";
import type { Image } from "../image/image.js";
import type { Mark } from "../result/marks.js";
import { result } from "../result/result.js";
import { aPoint } from "../roi/rules.js";
import type { Point } from "../roi/types.js";
import { leaderMark, lineMark } from "./dimensions.js";
import { describeLine } from "./fitting.js";
import { asLine, positionText, quantityTable, quantityText, report } from "./report.js";
import type { LineResult } from "./types.js";
import {
  advance,
  crossingOf,
  dot,
  footOf,
  midpoint,
  minus,
  type Segment,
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
  segmentToPixels,
  segmentToWorld,
} from "./world.js";

/** A point in pixels. It also serves as a region. */
export interface PointResult extends Point {
  readonly type: "point";
  /** On a calibrated image. */
  readonly world?: InWorld<Point>;
}

// Constructions are made in the world when there is one, as only there are lines straight.
const onPlane = (line: Segment, mapping?: WorldMapping): Segment =>
  mapping ? segmentToWorld(mapping, line) : line;

/**
 * Finds where two infinite lines cross, such as the corner between two straight edges.
 *
 * @throws RangeError if they are parallel.
 */
export function intersection(a: Segment, b: Segment, options: GeometryOptions = {}): PointResult {
  check("intersection", "a", a, aSegment);
  check("intersection", "b", b, aSegment);
  checkOptions("intersection", options, geometryRules);
  const image = imageBehind(options, a, b);
  const mapping = image?.calibration;
  const onItsPlane = crossingOf(onPlane(a, mapping), onPlane(b, mapping));
  if (onItsPlane === undefined) {
    throw new RangeError(
      "intersection: the lines are parallel, so they never cross; " +
        "use perpendicular(a.start, b) for the gap between them, or bisector(a, b) for the line midway",
    );
  }
  const point = mapping ? xy(mapping.toPixel(onItsPlane)) : onItsPlane;
  const world = mapping && inWorld(mapping, [point], onItsPlane);
  return result<PointResult>({ type: "point", ...point, ...(world && { world }) }, (value) => {
    const label = positionText(value);
    const arms = [a, b].flatMap((line) => [lineMark(line), leaderMark(line, point)]);
    const marks: Mark[] = [...arms, { type: "shape", shape: { type: "point", ...point }, label }];
    return report(
      value,
      `Intersection at ${label}`,
      image,
      marks,
      quantityTable(value, ["x", "y"]),
    );
  });
}

function lineResult(
  name: string,
  span: Segment,
  image: Image | undefined,
  from: Mark[],
): LineResult {
  const mapping = image?.calibration;
  const pixels = mapping ? segmentToPixels(mapping, span) : span;
  const world =
    mapping && inWorld(mapping, [pixels.start, pixels.end], describeLine(span, mapping));
  return result<LineResult>(
    { type: "line", ...describeLine(pixels), ...(world && { world }) },
    (value) =>
      report(
        value,
        `${name} at ${quantityText(value, "angle")}`,
        image,
        [
          ...from.map((mark): Mark => ({ ...mark, role: "edge" })),
          { type: "shape", shape: asLine(pixels) },
        ],
        quantityTable(value, ["angle", "length"]),
      ),
  );
}

/**
 * Finds the line that halves the smaller angle between two lines; for parallel ones, the line
 * midway. Its ends lie beside those of `a`.
 */
export function bisector(a: Segment, b: Segment, options: GeometryOptions = {}): LineResult {
  check("bisector", "a", a, aSegment);
  check("bisector", "b", b, aSegment);
  checkOptions("bisector", options, geometryRules);
  const image = imageBehind(options, a, b);
  const [first, second] = [onPlane(a, image?.calibration), onPlane(b, image?.calibration)];
  const [u, v] = [unitAlong(first), unitAlong(second)];
  const along = advance(u, v, dot(u, v) < 0 ? -1 : 1);
  // Going straight across the bisector meets the two lines at equal distances. This needs no
  // crossing, so it stays exact as they become parallel.
  const between = (from: Point): Point => {
    const across = { start: from, end: advance(from, { x: -along.y, y: along.x }) };
    return midpoint(from, crossingOf(across, second) ?? from);
  };
  const span = { start: between(first.start), end: between(first.end) };
  return lineResult("Bisector", span, image, [lineMark(a), lineMark(b)]);
}

/** Finds the line that is parallel to `line` and halfway from it to `point`. */
export function midline(point: Point, line: Segment, options: GeometryOptions = {}): LineResult {
  check("midline", "point", point, aPoint);
  check("midline", "line", line, aSegment);
  checkOptions("midline", options, geometryRules);
  const image = imageBehind(options, point, line);
  const base = onPlane(line, image?.calibration);
  const target = image?.calibration?.toWorld(point) ?? point;
  const offset = minus(target, footOf(target, base));
  const span = { start: advance(base.start, offset, 0.5), end: advance(base.end, offset, 0.5) };
  return lineResult("Midline", span, image, [
    lineMark(line),
    { type: "points", points: [xy(point)] },
  ]);
}
