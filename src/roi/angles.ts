import type { Point } from "./types.js";

/** Radians in one degree. */
export const DEGREE = Math.PI / 180;

/** The same direction in (-180, 180]. */
export function wrapAngle(degrees: number): number {
  return degrees - 360 * Math.ceil((degrees - 180) / 360) + 0;
}

/** The unit vector at an angle counter-clockwise on screen; exact at right angles. */
export function direction(degrees: number): Point {
  const [x, y] = [Math.cos(degrees * DEGREE), -Math.sin(degrees * DEGREE)];
  return degrees % 90 === 0 ? { x: Math.round(x) + 0, y: Math.round(y) + 0 } : { x, y };
}

/** The point at `along, down` in axes that are turned by `degrees` about `origin`. */
export function offsetPoint(origin: Point, degrees: number, along: number, down: number): Point {
  const u = direction(degrees);
  return { x: origin.x + along * u.x - down * u.y, y: origin.y + along * u.y + down * u.x };
}
