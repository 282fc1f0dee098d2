import { DEGREE, wrapAngle } from "../roi/angles.js";
import type { Point } from "../roi/types.js";

/** Two points: a segment, or the infinite line through them. */
export interface Segment {
  readonly start: Point;
  readonly end: Point;
}

/** The origin, or no step at all. */
export const ZERO: Point = { x: 0, y: 0 };

/** Only the position of something that has one. */
export const xy = ({ x, y }: Point): Point => ({ x, y });

/** The vector from `b` to `a`. */
export const minus = (a: Point, b: Point): Point => ({ x: a.x - b.x, y: a.y - b.y });

/** `from`, moved by `times` the vector `step`. */
export const advance = (from: Point, step: Point, times = 1): Point => ({
  x: from.x + step.x * times,
  y: from.y + step.y * times,
});

/** The scalar product. */
export const dot = (a: Point, b: Point): number => a.x * b.x + a.y * b.y;

/** Positive if `b` is clockwise on screen from `a`. */
export const cross = (a: Point, b: Point): number => a.x * b.y - a.y * b.x;

/** The distance between two points. */
export const gap = (a: Point, b: Point): number => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);

/** The point halfway between two. */
export const midpoint = (a: Point, b: Point): Point => advance(a, minus(b, a), 0.5);

/** The unit vector along a segment. */
export function unitAlong({ start, end }: Segment): Point {
  const length = gap(start, end);
  return { x: (end.x - start.x) / length, y: (end.y - start.y) / length };
}

/** A segment's direction in degrees, counter-clockwise on screen. */
export function angleOf({ start, end }: Segment): number {
  return wrapAngle(Math.atan2(start.y - end.y, end.x - start.x) / DEGREE);
}

/** The point of a line that is nearest to `point`. */
export function footOf(point: Point, line: Segment): Point {
  const along = unitAlong(line);
  return advance(line.start, along, dot(minus(point, line.start), along));
}

/** Where two lines cross, unless they are parallel to within rounding. */
export function crossingOf(a: Segment, b: Segment): Point | undefined {
  const [u, v] = [unitAlong(a), unitAlong(b)];
  const sine = cross(u, v);
  if (!(Math.abs(sine) > 1e-9)) return undefined;
  return advance(a.start, u, cross(minus(b.start, a.start), v) / sine);
}

/** The mean position. */
export function centroidOf(points: readonly Point[]): Point {
  let [x, y] = [0, 0];
  for (const point of points) {
    x += point.x;
    y += point.y;
  }
  return { x: x / points.length, y: y / points.length };
}

/** The sides of a closed outline. */
export function sidesOf(outline: readonly Point[]): Segment[] {
  return outline.map((start, i) => ({ start, end: outline[i + 1] ?? outline[0] ?? start }));
}

/** The area of a closed outline; positive if it runs clockwise on screen. */
export function signedArea(outline: readonly Point[]): number {
  const [pivot = { x: 0, y: 0 }] = outline;
  const twice = sidesOf(outline).map(({ start, end }) =>
    cross(minus(start, pivot), minus(end, pivot)),
  );
  return twice.reduce((sum, part) => sum + part, 0) / 2;
}

/** The value below which half of the numbers lie. */
export function medianOf(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1] ?? NaN;
}
