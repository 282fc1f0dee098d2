import { check, checkOptions } from "../checks/check.js";
import { oneOf } from "../checks/rules.js";
import { sizeText } from "../checks/wording.js";
import { imageKernels } from "../native/image.js";
import { coordinate } from "../roi/rules.js";
import { anImage, checkImage, checkSameFormat } from "./checks.js";
import type { Image } from "./image.js";
import { defaultInterpolation, type Move, moveImage } from "./move.js";
import { allocateImage, type IntoOptions } from "./output.js";
import { axisMove } from "./resize.js";
import { affineMove, type PixelMap } from "./rotate.js";
import { aPixelValue, type PixelValue } from "./value.js";

/**
 * What a flip swaps. "both" is a half turn, "diagonal" keeps the top-left corner in place, and
 * "antidiagonal" the top-right one.
 */
export type Flip = "leftRight" | "topBottom" | "both" | "diagonal" | "antidiagonal";

/** Options of {@link shift}. */
export interface ShiftOptions extends IntoOptions {
  /** For the pixels that are uncovered. @defaultValue 0 */
  readonly fill?: PixelValue;
}

/** The two halves of an interlaced frame. */
export interface Fields {
  /** Rows 0, 2, 4 and so on. */
  readonly even: Image;
  /** Rows 1, 3, 5 and so on. */
  readonly odd: Image;
}

const aFlip = oneOf(["leftRight", "topBottom", "both", "diagonal", "antidiagonal"]);
const SAME = { origin: 0, step: 1 };

function flipMove({ width, height }: Image, how: Flip): Move {
  const [right, bottom] = [width - 1, height - 1];
  if (how === "diagonal") return affineMove(height, width, [0, 1, 0, 1, 0, 0], false);
  if (how === "antidiagonal")
    return affineMove(height, width, [0, -1, right, -1, 0, bottom], false);
  const x = how === "topBottom" ? SAME : { origin: right, step: -1 };
  const y = how === "leftRight" ? SAME : { origin: bottom, step: -1 };
  return axisMove(width, height, x, y, "nearest");
}

/**
 * Mirrors an image.
 *
 * @example
 * flip(image, "leftRight");
 */
export function flip(image: Image, how: Flip, options: IntoOptions = {}): Image {
  checkImage("flip", image);
  check("flip", "how", how, aFlip);
  checkOptions("flip", options, { into: anImage });
  return moveImage("flip", image, flipMove(image, how), options);
}

/** Swaps x and y. */
export function transpose(image: Image, options: IntoOptions = {}): Image {
  checkImage("transpose", image);
  checkOptions("transpose", options, { into: anImage });
  return moveImage("transpose", image, flipMove(image, "diagonal"), options);
}

/**
 * Moves the picture right by `dx` and down by `dy` pixels. Fractions are interpolated bilinearly,
 * or for binary, labels and hsl rounded.
 */
export function shift(image: Image, dx: number, dy: number, options: ShiftOptions = {}): Image {
  checkImage("shift", image);
  check("shift", "dx", dx, coordinate);
  check("shift", "dy", dy, coordinate);
  checkOptions("shift", options, { fill: aPixelValue, into: anImage });
  const { width, height } = image;
  const map: PixelMap = [1, 0, -dx, 0, 1, -dy];
  const write: Move["write"] = (source, target, fill) => {
    imageKernels.fillOutsideRuns(target, new Int32Array(0), fill());
    imageKernels.copyShifted(source, target, dx, dy);
  };
  const move = map.every(Number.isInteger)
    ? { width, height, write }
    : affineMove(width, height, map, defaultInterpolation(image) === "bilinear");
  const fills = Math.max(Math.abs(dx), Math.abs(dy)) > 0.5;
  return moveImage("shift", image, { ...move, fills }, options);
}

/** Splits an interlaced frame of at least two rows into its even and its odd rows. */
export function splitFields(image: Image): Fields {
  checkImage("splitFields", image);
  if (image.height < 2) throw new RangeError(`splitFields: a ${image} has only one row to split`);
  const field = (origin: number): Image => {
    const height = Math.ceil((image.height - origin) / 2);
    const move = axisMove(image.width, height, SAME, { origin, step: 2 }, "nearest");
    return moveImage("splitFields", image, move, {});
  };
  return { even: field(0), odd: field(1) };
}

/** Weaves two fields into a frame. `even` has as many rows as `odd`, or one more. */
export function combineFields(even: Image, odd: Image): Image {
  checkImage("combineFields", even, { name: "even" });
  checkImage("combineFields", odd, { name: "odd" });
  checkSameFormat("combineFields", even, odd);
  if (even.width !== odd.width || ![0, 1].includes(even.height - odd.height)) {
    throw new RangeError(
      `combineFields: fields of ${sizeText(even)} and ${sizeText(odd)} make no frame; they need ` +
        "one width, and even needs as many rows as odd or one more",
    );
  }
  const { width, kind, depth } = even;
  const height = even.height + odd.height;
  const alpha = even.alpha && odd.alpha && combineFields(even.alpha, odd.alpha);
  const frame = allocateImage("combineFields", { width, height, kind, depth, alpha });
  const length = width * even.channels;
  for (let y = 0; y < height; y++) {
    const start = (y >> 1) * length;
    frame.data.set((y % 2 ? odd : even).data.subarray(start, start + length), y * length);
  }
  return frame;
}
