// Turned boxes, in which codes and patches of bars lie.
import { angleOf, dot, midpoint, minus } from "../../geometry/vectors.js";
import { direction, offsetPoint, wrapAngle } from "../../roi/angles.js";
import type { Point, RotatedRect } from "../../roi/types.js";
import type { Corners } from "../patch.js";

/** The smallest box at an angle around some points, with a margin. */
export function boxAround(points: readonly Point[], angle: number, margin = 0): RotatedRect {
  const u = direction(angle);
  let left = Infinity;
  let right = -Infinity;
  let top = Infinity;
  let bottom = -Infinity;
  for (const { x, y } of points) {
    const along = x * u.x + y * u.y;
    const down = y * u.x - x * u.y;
    left = Math.min(left, along);
    right = Math.max(right, along);
    top = Math.min(top, down);
    bottom = Math.max(bottom, down);
  }
  const center = offsetPoint({ x: 0, y: 0 }, angle, (left + right) / 2, (top + bottom) / 2);
  const width = right - left + 2 * margin;
  const height = bottom - top + 2 * margin;
  return { type: "rotatedRect", ...center, width, height, angle: wrapAngle(angle) };
}

/** The box around the pixels at a code's corners, whose width runs the way that it reads. */
export function boxOf([a, b, c, d]: Corners): RotatedRect {
  return boxAround([a, b, c, d], angleOf({ start: midpoint(a, d), end: midpoint(b, c) }), 0.5);
}

/** A point from a box's centre, along its width and down its height. */
export function localPoint(box: RotatedRect, point: Point): Point {
  const u = direction(box.angle);
  const offset = minus(point, box);
  return { x: dot(offset, u), y: offset.y * u.x - offset.x * u.y };
}

/** Whether a point lies in a box, or within a margin of it. */
export function isInside(box: RotatedRect, point: Point, margin = 0): boolean {
  const { x, y } = localPoint(box, point);
  return Math.abs(x) <= box.width / 2 + margin && Math.abs(y) <= box.height / 2 + margin;
}

/** The part of a box's strip from `top` to `bottom`, in pixels down from its centre. */
export function sliceOf(box: RotatedRect, top: number, bottom: number): RotatedRect {
  return { ...box, ...offsetPoint(box, box.angle, 0, (top + bottom) / 2), height: bottom - top };
}

/** The angle between two boxes' widths, from 0 to 90 degrees. */
export function turnBetween(a: RotatedRect, b: RotatedRect): number {
  return Math.abs(wrapAngle(2 * (a.angle - b.angle))) / 2;
}
