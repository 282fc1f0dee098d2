// What a calibration consists of, as plain data.
import { dot, minus } from "../geometry/vectors.js";
import { direction, offsetPoint } from "../roi/angles.js";
import type { Point, Region } from "../roi/types.js";
import type { PlaneModel } from "./plane.js";

/** The world's axes on the calibrated plane. */
export interface Frame {
  readonly origin: Point;
  /** From the plane's x axis, in degrees counter-clockwise on screen. */
  readonly angle: number;
  readonly yAxis: "up" | "down";
  /** World units in one unit of the plane, along each of the world's axes. */
  readonly step: Point;
}

/** Everything that a calibration knows. */
export interface CalibrationRecord extends PlaneModel {
  readonly model: "simple" | "perspective" | "nonlinear";
  readonly unit: string;
  readonly width: number;
  readonly height: number;
  readonly frame: Frame;
  /** Four numbers for each point that was fitted: its pixel, then its place on the plane. */
  readonly pairs: readonly number[];
  readonly pitch?: Point;
  readonly roi?: Region;
  readonly range?: readonly [number, number];
  readonly corrected?: boolean;
}

/** A point of the plane in world coordinates. */
export function planeToWorld({ origin, angle, yAxis, step }: Frame, point: Point): Point {
  const [offset, u] = [minus(point, origin), direction(angle)];
  const down = offset.y * u.x - offset.x * u.y;
  return { x: step.x * dot(offset, u) + 0, y: step.y * (yAxis === "up" ? -down : down) + 0 };
}

/** The reverse of {@link planeToWorld}. */
export function worldToPlane({ origin, angle, yAxis, step }: Frame, { x, y }: Point): Point {
  return offsetPoint(origin, angle, x / step.x, (yAxis === "up" ? -y : y) / step.y);
}
