import type { Image } from "../image/image.js";
import { type Flip, flip } from "../image/rearrange.js";
import type { Size } from "./samples.js";

/** The size of a picture once its EXIF orientation is applied. */
export function uprightSize({ width, height }: Size, orientation: number): Size {
  return orientation >= 5 && orientation <= 8
    ? { width: height, height: width }
    : { width, height };
}

const FLIPS: Readonly<Record<number, readonly Flip[]>> = {
  2: ["leftRight"],
  3: ["both"],
  4: ["topBottom"],
  5: ["diagonal"],
  6: ["diagonal", "leftRight"],
  7: ["antidiagonal"],
  8: ["diagonal", "topBottom"],
};

/** Applies an EXIF orientation. Values other than 2 to 8 change nothing. */
export function upright(image: Image, orientation: number): Image {
  return (FLIPS[orientation] ?? []).reduce((turned, how) => flip(turned, how), image);
}
