import { sizeText } from "../checks/wording.js";
import { allocateBytes } from "../native/addon.js";
import { checkImage } from "./checks.js";
import { ARRAY_TYPES, CHANNELS, type Depth, type Kind, MAX_BYTES, MAX_SIDE } from "./formats.js";
import { type Attachments, type Image, imageFrom } from "./image.js";

/** The option that lets a hot loop reuse its output. */
export interface IntoOptions {
  /**
   * An image of the result's size, channels and depth whose pixels are overwritten. The result
   * shares them. @defaultValue a new image
   */
  readonly into?: Image;
}

/** An image still to be made. Spreading an `Image` gives one like it, attachments included. */
export interface Blueprint extends Attachments {
  readonly width: number;
  readonly height: number;
  readonly kind: Kind;
  readonly depth: Depth;
}

/** An image whose pixels are not cleared: the caller has to write every one. */
export function allocateImage(caller: string, blueprint: Blueprint): Image {
  const { width, height, kind, depth } = blueprint;
  const ArrayType = ARRAY_TYPES[depth];
  const samples = width * height * CHANNELS[kind];
  const bytes = samples * ArrayType.BYTES_PER_ELEMENT;
  if (!(bytes <= MAX_BYTES) || Math.max(width, height) > MAX_SIDE) {
    throw new RangeError(
      `${caller}: a ${sizeText(blueprint)} ${kind} ${depth} image is past the limit of 4 GB and ` +
        `${MAX_SIDE} pixels a side; work on a smaller one`,
    );
  }
  return imageFrom({ ...blueprint, data: new ArrayType(allocateBytes(bytes), 0, samples) });
}

/** Whether writing to one image could change the other. */
export function sharesPixels({ data: a }: Image, { data: b }: Image): boolean {
  const [aEnd, bEnd] = [a.byteOffset + a.byteLength, b.byteOffset + b.byteLength];
  return a.buffer === b.buffer && a.byteOffset < bEnd && b.byteOffset < aEnd;
}

/** The image that a function writes to: new, or on the pixels of `into` if the user passed one. */
export function outputImage(caller: string, blueprint: Blueprint, into?: Image): Image {
  if (into === undefined) return allocateImage(caller, blueprint);
  checkImage(caller, into, { name: "into" });
  const { width, height, kind, depth } = blueprint;
  const fits = into.width === width && into.height === height;
  if (!fits || into.channels !== CHANNELS[kind] || into.depth !== depth) {
    throw new RangeError(
      `${caller}: into must be a ${sizeText(blueprint)} ${kind} ${depth} image, got a ${into}`,
    );
  }
  return imageFrom({ ...blueprint, data: into.data });
}

/** `source`, or a copy of it if writing to `target` would change it, as `into: source` does. */
export function apartFrom(source: Image, target: Image): Image {
  if (!sharesPixels(source, target)) return source;
  const copy = allocateImage("copy", source);
  copy.data.set(source.data);
  return copy;
}
