import { check, checkOptions } from "../checks/check.js";
import { listOf, number, required } from "../checks/rules.js";
import { contoursOf } from "./contours.js";
import { aPoint, aRegion, coordinate, degrees, extent, innerRadius } from "./rules.js";
import type {
  Annulus,
  ContourGroup,
  Line,
  Oval,
  Point,
  PointRegion,
  Polygon,
  Polyline,
  Rect,
  Region,
  RotatedRect,
} from "./types.js";

/** The centre, size and turn of a rotated rectangle or an oval. */
export interface CenteredShapeOptions extends Point {
  /** Full width in pixels, before turning. */
  readonly width: number;
  /** Full height in pixels, before turning. */
  readonly height: number;
  /** Degrees, counter-clockwise on screen. @defaultValue 0 */
  readonly angle?: number;
}

/** The centre, radii and sector of an annulus. */
export interface AnnulusOptions extends Point {
  /** Inner radius in pixels. @defaultValue 0 */
  readonly inner?: number;
  /** Outer radius in pixels. */
  readonly outer: number;
  /** Where the sector starts, in degrees counter-clockwise from the x axis. @defaultValue 0 */
  readonly start?: number;
  /** Where it ends, going counter-clockwise. @defaultValue a full turn after `start` */
  readonly end?: number;
}

/** What to cut out of a polygon. */
export interface PolygonOptions {
  /** Outlines of three or more points, whose insides are left out. @defaultValue none */
  readonly holes?: readonly (readonly Point[])[];
}

const centre = { x: required(coordinate), y: required(coordinate) };
const centredRules = {
  ...centre,
  width: required(extent),
  height: required(extent),
  angle: degrees,
};
const copyPoint = ({ x, y }: Point): Point => ({ x, y });

/** A position in pixels. Pixel centres are at integers and y points down. */
export function point(x: number, y: number): PointRegion {
  check("point", "x", x, coordinate);
  check("point", "y", y, coordinate);
  return { type: "point", x, y };
}

/** The segment between two points, in pixels. Tools scan it from `start` to `end`. */
export function line(start: Point, end: Point): Line {
  check("line", "start", start, aPoint);
  check("line", "end", end, aPoint);
  return { type: "line", start: copyPoint(start), end: copyPoint(end) };
}

/**
 * An upright rectangle of `width` by `height` pixels whose top-left pixel is `x, y`.
 *
 * @example
 * rect(10, 20, 3, 2); // columns 10 to 12 of rows 20 and 21
 */
export function rect(x: number, y: number, width: number, height: number): Rect {
  check("rect", "x", x, coordinate);
  check("rect", "y", y, coordinate);
  check("rect", "width", width, extent);
  check("rect", "height", height, extent);
  return { type: "rect", x, y, width, height };
}

/** A rectangle centred on `x, y` and turned counter-clockwise by `angle` degrees (default 0). */
export function rotatedRect(options: CenteredShapeOptions): RotatedRect {
  checkOptions("rotatedRect", options, centredRules);
  const { x, y, width, height, angle = 0 } = options;
  return { type: "rotatedRect", x, y, width, height, angle };
}

/** An ellipse centred on `x, y`, with full axes `width` and `height` in pixels. */
export function oval(options: CenteredShapeOptions): Oval {
  checkOptions("oval", options, centredRules);
  const { x, y, width, height, angle = 0 } = options;
  return { type: "oval", x, y, width, height, angle };
}

/** A ring about `x, y` between two radii in pixels; with `start` and `end`, a sector of it. */
export function annulus(options: AnnulusOptions): Annulus {
  const rules = { inner: innerRadius, outer: required(extent), start: degrees, end: degrees };
  checkOptions("annulus", options, { ...centre, ...rules });
  const { x, y, inner = 0, outer, start = 0, end = start + 360 } = options;
  check("annulus", "inner", inner, number(0, outer));
  const isForward = end > start && end - start <= 360;
  const sweep = (((end - start) % 360) + 360) % 360 || 360;
  return { type: "annulus", x, y, inner, outer, start, end: isForward ? end : start + sweep };
}

/** An open chain through two or more points, in pixels. */
export function polyline(points: readonly Point[]): Polyline {
  check("polyline", "points", points, listOf(aPoint, 2));
  return { type: "polyline", points: points.map(copyPoint) };
}

/** A closed outline through three or more points, in pixels. It covers its outline too. */
export function polygon(points: readonly Point[], options: PolygonOptions = {}): Polygon {
  const aRing = listOf(aPoint, 3);
  check("polygon", "points", points, aRing);
  checkOptions("polygon", options, { holes: listOf(aRing) });
  const holes = options.holes?.map((hole) => hole.map(copyPoint));
  return { type: "polygon", points: points.map(copyPoint), ...(holes && { holes }) };
}

/** One region that covers all the given ones, and keeps their contours in order. */
export function group(regions: readonly Region[]): ContourGroup {
  check("group", "regions", regions, listOf(aRegion));
  return { type: "group", contours: regions.flatMap(contoursOf) };
}

export { contoursOf };
