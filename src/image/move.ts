import type { Point } from "../roi/types.js";
import type { Image } from "./image.js";
import { allocateImage, apartFrom, outputImage } from "./output.js";
import { type PixelValue, pixelOf } from "./value.js";

/** How an image's pixels move into a new one. */
export interface Move {
  readonly width: number;
  readonly height: number;
  /** Runs for the pixels, and again for any alpha mask. `fill` is a 1x1 image. */
  readonly write: (source: Image, target: Image, fill: () => Image) => void;
}

/** The middle of an image, which lies between pixels when a side is even. */
export function centerOf({ width, height }: Pick<Image, "width" | "height">): Point {
  return { x: (width - 1) / 2, y: (height - 1) / 2 };
}

/** Blending would invent labels, and turn the hues on either side of red into cyan. */
export function defaultInterpolation({ kind }: Image): "nearest" | "bilinear" {
  return kind === "binary" || kind === "labels" || kind === "hsl" ? "nearest" : "bilinear";
}

/** Carries out a move. The alpha mask follows it; the overlay and the calibration are dropped. */
export function moveImage(
  caller: string,
  image: Image,
  { width, height, write }: Move,
  options: { readonly into?: Image; readonly fill?: PixelValue },
): Image {
  const { kind, depth, alpha: mask } = image;
  const alpha =
    mask && allocateImage(caller, { width, height, kind: mask.kind, depth: mask.depth });
  const blueprint = { width, height, kind, depth, alpha };
  const target = outputImage(caller, blueprint, options.into);
  write(apartFrom(image, target), target, () => pixelOf(caller, "fill", image, options.fill));
  if (mask && alpha) write(mask, alpha, () => pixelOf(caller, "fill", mask));
  return target;
}
