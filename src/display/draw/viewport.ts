import type { Point } from "../../roi/types.js";

/** Which part of an image is on screen, and how large. */
export interface Viewport {
  /** The screen's top-left corner, in image pixels from the image's top-left corner. */
  readonly left: number;
  readonly top: number;
  /** Screen pixels per image pixel. */
  readonly scale: number;
}

/** Where a position in the image is on screen. Pixel centres are half a pixel from the corner. */
export function toScreen(view: Viewport, { x, y }: Point): Point {
  return { x: (x + 0.5 - view.left) * view.scale, y: (y + 0.5 - view.top) * view.scale };
}

/** The position in the image under a point of the screen. */
export function toImage(view: Viewport, { x, y }: Point): Point {
  return { x: x / view.scale + view.left - 0.5, y: y / view.scale + view.top - 0.5 };
}
