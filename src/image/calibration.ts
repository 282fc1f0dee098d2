import { DEGREE, wrapAngle } from "../roi/angles.js";
import type { Point } from "../roi/types.js";

/** A position that a calibration has converted. */
export interface MappedPoint extends Point {
  /** True outside the calibrated region, where the position is only an estimate. */
  readonly extrapolated: boolean;
}

/** What measuring tools need of the calibration that an image carries. */
export interface WorldMapping {
  /** The unit of world coordinates, such as "mm". */
  readonly unit: string;
  /** Where the world's y axis points when its x axis points right. @defaultValue "down" */
  readonly yAxis?: "up" | "down";
  /** Maps a position in pixels to the world plane. */
  toWorld(point: Point): MappedPoint;
  /** Maps a position in the world plane to pixels. */
  toPixel(point: Point): MappedPoint;
}

/** The direction between two world points: degrees from the world's x axis, counter-clockwise on screen. */
export function worldAngle(mapping: WorldMapping, from: Point, to: Point): number {
  const up = mapping.yAxis === "up" ? to.y - from.y : from.y - to.y;
  return wrapAngle(Math.atan2(up, to.x - from.x) / DEGREE);
}
