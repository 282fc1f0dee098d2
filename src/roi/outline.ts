import { DEGREE, offsetPoint } from "./angles.js";
import { contoursOf } from "./contours.js";
import type { Annulus, Contour, Oval, Point, Rect, Region, RotatedRect } from "./types.js";

/** A chain of points; a closed one returns to its first. */
export interface Path {
  readonly points: readonly Point[];
  readonly closed: boolean;
}

/** The extremes of a shape, in pixels. */
export interface Extent {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

/** Either rectangle, described from its centre. */
export function asRotatedRect(shape: Rect | RotatedRect): RotatedRect {
  if (shape.type === "rotatedRect") return shape;
  const [x, y] = [shape.x + (shape.width - 1) / 2, shape.y + (shape.height - 1) / 2];
  return { ...shape, type: "rotatedRect", x, y, angle: 0 };
}

/** A rectangle's outer corners: its own top-left, top-right, bottom-right and bottom-left. */
export function cornersOf(shape: Rect | RotatedRect): [Point, Point, Point, Point] {
  const box = asRotatedRect(shape);
  const at = (u: number, v: number): Point =>
    offsetPoint(box, box.angle, (u * box.width) / 2, (v * box.height) / 2);
  return [at(-1, -1), at(1, -1), at(1, 1), at(-1, 1)];
}

// The chords then stray at most 0.02 px from the curve.
function arcAngles(start: number, end: number, radius: number): number[] {
  const steps = Math.max(8, Math.ceil((end - start) * DEGREE * Math.sqrt(radius / 0.16)));
  return Array.from({ length: steps + 1 }, (_, i) => start + ((end - start) * i) / steps);
}

function ovalOutline(shape: Oval): Path {
  const [a, b] = [shape.width / 2, shape.height / 2];
  const points = arcAngles(0, 360, Math.max(a, b))
    .slice(0, -1)
    .map((t) =>
      offsetPoint(shape, shape.angle, a * Math.cos(t * DEGREE), -b * Math.sin(t * DEGREE)),
    );
  return { points, closed: true };
}

function annulusOutline(shape: Annulus): Path[] {
  const arc = (radius: number): Point[] =>
    arcAngles(shape.start, shape.end, radius).map((t) => offsetPoint(shape, t, radius, 0));
  if (shape.end - shape.start < 360) {
    return [{ points: [...arc(shape.outer), ...arc(shape.inner).reverse()], closed: true }];
  }
  const radii = shape.inner > 0 ? [shape.outer, shape.inner] : [shape.outer];
  return radii.map((radius) => ({ points: arc(radius).slice(0, -1), closed: true }));
}

/** The paths that bound a contour, with curves as short chords. */
export function outlineOf(contour: Contour): Path[] {
  switch (contour.type) {
    case "point":
      return [{ points: [contour], closed: false }];
    case "line":
      return [{ points: [contour.start, contour.end], closed: false }];
    case "polyline":
      return [{ points: contour.points, closed: false }];
    case "polygon":
      return [contour.points, ...(contour.holes ?? [])].map((points) => ({ points, closed: true }));
    case "oval":
      return [ovalOutline(contour)];
    case "annulus":
      return annulusOutline(contour);
    default:
      return [{ points: cornersOf(contour), closed: true }];
  }
}

/** The extremes of a region's outline. */
export function extentOf(region: Region): Extent {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const path of contoursOf(region).flatMap(outlineOf)) {
    for (const { x, y } of path.points) {
      [left, right] = [Math.min(left, x), Math.max(right, x)];
      [top, bottom] = [Math.min(top, y), Math.max(bottom, y)];
    }
  }
  return { left, top, right, bottom };
}
