import { type Image, withParts } from "../image/image.js";
import { blank, type Size } from "./samples.js";

/** The size of a picture once its EXIF orientation is applied. */
export function uprightSize({ width, height }: Size, orientation: number): Size {
  return orientation >= 5 && orientation <= 8
    ? { width: height, height: width }
    : { width, height };
}

/** Applies an EXIF orientation. Values other than 2 to 8 change nothing. */
export function upright(image: Image, orientation: number): Image {
  if (orientation < 2 || orientation > 8) return image;
  const turned = blank(uprightSize(image, orientation), image.kind, image.depth);
  const { width, height, channels, data } = image;
  const [flipsX, flipsY] = [[2, 3, 7, 8].includes(orientation), [3, 4, 6, 7].includes(orientation)];
  for (let y = 0, out = 0; y < turned.height; y++) {
    for (let x = 0; x < turned.width; x++) {
      const [u, v] = orientation >= 5 ? [y, x] : [x, y];
      const at = ((flipsY ? height - 1 - v : v) * width + (flipsX ? width - 1 - u : u)) * channels;
      for (let c = 0; c < channels; c++) turned.data[out++] = data[at + c] ?? 0;
    }
  }
  return withParts(turned, { alpha: image.alpha && upright(image.alpha, orientation) });
}
