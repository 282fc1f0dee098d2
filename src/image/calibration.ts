import type { Point } from "../roi/types.js";

/** What measuring tools need of the calibration that an image carries. */
export interface WorldMapping {
  /** The unit of world coordinates, such as "mm". */
  readonly unit: string;
  /** Maps a position in pixels to the world plane. */
  toWorld(point: Point): Point;
  /** Maps a position in the world plane to pixels. */
  toPixel(point: Point): Point;
}
