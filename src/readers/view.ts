// What of a picture can be seen.
import { at } from "../checks/at.js";
import type { Image } from "../image/image.js";
import type { Point } from "../roi/types.js";

/** Whether a point lies on one of an image's pixels. */
export function isOnImage({ width, height }: Image, { x, y }: Point): boolean {
  return x >= -0.5 && y >= -0.5 && x < width - 0.5 && y < height - 0.5;
}

/** Whether a point lies on a pixel that is not transparent, as those outside an extracted oval are. */
export function isInView(image: Image, point: Point): boolean {
  if (!isOnImage(image, point)) return false;
  const { alpha, width } = image;
  return !alpha || at(alpha.data, Math.round(point.y) * width + Math.round(point.x)) > 0;
}
