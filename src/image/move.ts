import { imageKernels } from "../native/image.js";
import type { Runs } from "../native/pixels.js";
import type { Point } from "../roi/types.js";
import { createImage } from "./create.js";
import { Footprint } from "./footprint.js";
import type { Image } from "./image.js";
import { allocateImage, apartFrom, outputImage } from "./output.js";
import { type PixelValue, pixelOf } from "./value.js";

/** How an image's pixels move into a new one. */
export interface Move {
  readonly width: number;
  readonly height: number;
  /** Runs for the pixels, and again for any alpha mask. `fill` is a 1x1 image. */
  readonly write: (source: Image, target: Image, fill: () => Image) => void;
  /** Whether some pixels come from outside the image. @defaultValue false */
  readonly fills?: boolean;
}

/** The middle of an image, which lies between pixels when a side is even. */
export function centerOf({ width, height }: Pick<Image, "width" | "height">): Point {
  return { x: (width - 1) / 2, y: (height - 1) / 2 };
}

/** Blending would invent labels, and turn the hues on either side of red into cyan. */
export function defaultInterpolation({ kind }: Image): "nearest" | "bilinear" {
  return kind === "binary" || kind === "labels" || kind === "hsl" ? "nearest" : "bilinear";
}

/** Where the picture's own pixels are after a move, unless that is everywhere. */
export function movedFootprint(image: Image, move: Move): Footprint | undefined {
  const { width, height, footprint } = image;
  if (!footprint && !move.fills) return undefined;
  const runs = (): Runs => {
    const before = createImage({ width, height });
    const after = createImage({ width: move.width, height: move.height });
    if (footprint)
      imageKernels.fillRuns(before, footprint.runs, pixelOf("move", "fill", before, 255));
    else before.data.fill(255);
    move.write(before, after, () => pixelOf("move", "fill", before));
    return imageKernels.findRuns(after);
  };
  return new Footprint(move.width, move.height, runs, footprint);
}

/** Carries out a move. The alpha mask follows it; the overlay and the calibration are dropped. */
export function moveImage(
  caller: string,
  image: Image,
  move: Move,
  options: { readonly into?: Image; readonly fill?: PixelValue },
): Image {
  const { width, height, write } = move;
  const { kind, depth, alpha: mask } = image;
  const alpha =
    mask && allocateImage(caller, { width, height, kind: mask.kind, depth: mask.depth });
  const blueprint = { width, height, kind, depth, alpha, footprint: movedFootprint(image, move) };
  const target = outputImage(caller, blueprint, options.into);
  write(apartFrom(image, target), target, () => pixelOf(caller, "fill", image, options.fill));
  if (mask && alpha) write(mask, alpha, () => pixelOf(caller, "fill", mask));
  return target;
}
