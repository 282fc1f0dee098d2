import { DEGREE, direction, offsetPoint } from "../../../roi/angles.js";
import { outlineOf } from "../../../roi/outline.js";
import type { Contour, Point } from "../../../roi/types.js";

/** The length of the step between two points. */
export const distance = (a: Point, b: Point): number => Math.hypot(b.x - a.x, b.y - a.y);

/** The direction from one point to another, in degrees counter-clockwise on screen. */
export const bearing = (from: Point, to: Point): number =>
  Math.atan2(from.y - to.y, to.x - from.x) / DEGREE;

/** The nearest multiple of a step. */
export const roundTo = (value: number, step: number): number => Math.round(value / step) * step;

/** A point in axes that are turned by `angle` about `origin`. */
export function inAxes(origin: Point, angle: number, { x, y }: Point): Point {
  const [u, dx, dy] = [direction(angle), x - origin.x, y - origin.y];
  return { x: dx * u.x + dy * u.y, y: dy * u.x - dx * u.y };
}

/** The point nearest to `to` that lies at a multiple of `step` degrees from `from`. */
export function alongAxis(from: Point, to: Point, step: number): Point {
  const angle = roundTo(bearing(from, to), step);
  return offsetPoint(from, angle, inAxes(from, angle, to).x, 0);
}

/** Rounds positions as coarsely as a zoom allows: to whole pixels, unless that would show. */
export class Grid {
  readonly step: number;

  constructor({ scale, ratio }: { readonly scale: number; readonly ratio: number }) {
    this.step = [1, 0.5, 0.1, 0.05, 0.01].find((step) => step * scale * ratio <= 1) ?? 0.001;
  }

  length(value: number): number {
    return roundTo(value, this.step);
  }

  centre({ x, y }: Point): Point {
    return { x: this.length(x), y: this.length(y) };
  }

  /** For the sides of boxes, which run between pixels. */
  corner({ x, y }: Point): Point {
    return { x: this.length(x + 0.5) - 0.5, y: this.length(y + 0.5) - 0.5 };
  }
}

/** Without the dust that arithmetic leaves on numbers. */
export function tidy(contour: Contour): Contour {
  return JSON.parse(JSON.stringify(contour), (_key, value) =>
    typeof value === "number" ? Number(value.toFixed(3)) + 0 : value,
  );
}

/** Applies a function to the positions that define a contour. */
export function mapPoints(contour: Contour, move: (point: Point) => Point): Contour {
  if (contour.type === "line")
    return { ...contour, start: move(contour.start), end: move(contour.end) };
  if (contour.type === "polyline") return { ...contour, points: contour.points.map(move) };
  if (contour.type !== "polygon") return { ...contour, ...move(contour) };
  const holes = contour.holes?.map((hole) => hole.map(move));
  return { ...contour, points: contour.points.map(move), holes };
}

/** The same contour, somewhere else. */
export function shifted(contour: Contour, step: Point): Contour {
  return mapPoints(contour, ({ x, y }) => ({ x: x + step.x, y: y + step.y }));
}

function distanceToSegment(point: Point, a: Point, b: Point): number {
  const { x, y } = inAxes(a, bearing(a, b), point);
  return Math.hypot(Math.max(0, -x, x - distance(a, b)), y);
}

/** Whether a point is inside a contour, or within `reach` of its outline. */
export function touches(contour: Contour, point: Point, reach: number): boolean {
  let isInside = false;
  for (const { points, closed } of outlineOf(contour)) {
    for (const [index, b] of points.entries()) {
      const a = (closed ? points.at(index - 1) : points[index - 1]) ?? b;
      if (distanceToSegment(point, a, b) <= reach) return true;
      const crosses = closed && a.y > point.y !== b.y > point.y;
      if (crosses && point.x < a.x + ((point.y - a.y) * (b.x - a.x)) / (b.y - a.y))
        isInside = !isInside;
    }
  }
  return isInside;
}
