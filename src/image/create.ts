import { checkOptions } from "../checks/check.js";
import { guard, oneOf, required } from "../checks/rules.js";
import { quote, sizeText } from "../checks/wording.js";
import { checkFormat, side } from "./checks.js";
import {
  CHANNELS,
  DEPTHS,
  DEPTHS_OF_KIND,
  type Depth,
  depthOf,
  isPixelArray,
  isTypedArray,
  KINDS,
  type Kind,
  VALUE_RANGES,
} from "./formats.js";
import type { Image } from "./image.js";
import { allocateImage } from "./output.js";

/** The size, format and samples of a new image. */
export interface CreateImageOptions {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** @defaultValue "gray" */
  readonly kind?: Kind;
  /** @defaultValue that of a typed `data`; otherwise "u8" ("u32" for labels, "f32" for complex) */
  readonly depth?: Depth;
  /** The samples to copy: top row first, channels interleaved. @defaultValue all 0 */
  readonly data?: ArrayLike<number>;
}

const samples = guard(
  "an array or typed array of numbers",
  (value) => Array.isArray(value) || isTypedArray(value),
);

function checkValuesFit(data: ArrayLike<number>, depth: Depth): void {
  if (isPixelArray(data) && depthOf(data) === depth) return;
  const [min, max] = VALUE_RANGES[depth];
  for (let i = 0; i < data.length; i++) {
    const value = data[i];
    const isNumber = typeof value === "number";
    if (
      isNumber &&
      (depth === "f32" || (Number.isInteger(value) && value >= min && value <= max))
    ) {
      continue;
    }
    const remedy = isNumber ? 'pass depth: "f32" to keep it' : "pass a flat list of numbers";
    throw new RangeError(
      `createImage: data[${i}] is ${quote(value)}, which depth ${depth} cannot hold; ${remedy}`,
    );
  }
}

/**
 * Makes an image, black or from a copy of your own samples.
 *
 * @throws RangeError if `data` has the wrong length, or a value that the depth cannot hold.
 * @example
 * createImage({ width: 2, height: 2, data: [0, 85, 170, 255] });
 */
export function createImage(options: CreateImageOptions): Image {
  checkOptions("createImage", options, {
    width: required(side),
    height: required(side),
    kind: oneOf(KINDS),
    depth: oneOf(DEPTHS),
    data: samples,
  });
  const { width, height, kind = "gray", data } = options;
  const { depth = isPixelArray(data) ? depthOf(data) : DEPTHS_OF_KIND[kind][0] } = options;
  checkFormat("createImage", kind, depth);
  const length = width * height * CHANNELS[kind];
  if (data !== undefined && data.length !== length) {
    throw new RangeError(
      `createImage: a ${sizeText(options)} ${kind} image needs ${length} samples, ` +
        `but data has ${data.length}`,
    );
  }
  const image = allocateImage("createImage", { width, height, kind, depth });
  if (data === undefined) image.data.fill(0);
  else {
    checkValuesFit(data, depth);
    image.data.set(data);
  }
  return image;
}
