import { ARRAY_TYPES, type Depth, type Kind } from "../image/formats.js";
import { type Image, imageFrom, withParts } from "../image/image.js";
import { allocateImage } from "../image/output.js";
import { type ByteRows, ioKernels } from "../native/io.js";
import type { Pixels } from "../native/pixels.js";
import { asBuffer, damaged } from "./source.js";

/** A width and a height in pixels. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Red, green and blue, each from 0 to 255. */
export type PaletteEntry = readonly [number, number, number];

/** Interleaved samples as a file holds them. */
export interface StoredPixels extends Size {
  readonly rows: ByteRows;
  readonly depth: Depth;
  /** In a stored pixel. */
  readonly samples: number;
  readonly bigEndian?: boolean;
}

/** The bytes in a sample. */
export function sampleBytes(depth: Depth): number {
  return ARRAY_TYPES[depth].BYTES_PER_ELEMENT;
}

/** An image of this size whose pixels have yet to be written. */
export function blank({ width, height }: Size, kind: Kind, depth: Depth): Image {
  return allocateImage("readImage", { width, height, kind, depth });
}

/** Pixels in memory, as stored ones. */
export function storedOf(pixels: Pixels, depth: Depth): StoredPixels {
  const { width, height, channels, data } = pixels;
  const rows = { bytes: asBuffer(data), stride: data.byteLength / height };
  return { width, height, depth, samples: channels, rows };
}

/** Which byte of a stored pixel goes to each byte of a pixel made of these samples. */
export function picksOf(
  stored: Pick<StoredPixels, "depth" | "bigEndian">,
  samples: readonly number[],
): Uint8Array {
  const size = sampleBytes(stored.depth);
  const order = Array.from({ length: size }, (_, i) => (stored.bigEndian ? size - 1 - i : i));
  return Uint8Array.from(samples.flatMap((sample) => order.map((i) => sample * size + i)));
}

/** A new image of one, two or three of each pixel's samples. */
export function takeSamples(stored: StoredPixels, samples: readonly number[]): Image {
  const kind = samples.length === 1 ? "gray" : samples.length === 2 ? "complex" : "rgb";
  const image = blank(stored, kind, stored.depth);
  const storedBytes = stored.samples * sampleBytes(stored.depth);
  ioKernels.pickBytes(stored.rows, storedBytes, picksOf(stored, samples), image);
  return image;
}

/** The first `channels` samples as the image, and the last as its alpha if it has one. */
export function splitAlpha(stored: StoredPixels, channels: number, hasAlpha: boolean): Image {
  const image = takeSamples(stored, [0, 1, 2].slice(0, channels));
  if (!hasAlpha) return image;
  const plane = { ...stored, depth: alphaDepth(stored.depth) };
  return withParts(image, { alpha: takeSamples(plane, [stored.samples - 1]) });
}

function alphaDepth(depth: Depth): Depth {
  return depth === "i16" ? "u16" : depth;
}

/** The same bits as another depth of that size, uncopied. */
export function reinterpreted(image: Image, depth: Depth): Image {
  const { buffer, byteOffset, length } = image.data;
  return imageFrom({ ...image, data: new ARRAY_TYPES[depth](buffer, byteOffset, length) });
}

/** A copy with the top bit of each 16-bit sample flipped, which adds or takes away 32768. */
export function withOtherSign(image: Image): Image {
  const copy = allocateImage("readImage", image);
  copy.data.set(image.data);
  ioKernels.shiftAndFlip(copy, 0, 0x8000);
  return reinterpreted(copy, image.depth === "i16" ? "u16" : "i16");
}

const OPAQUE: Readonly<Record<Depth, number>> = {
  u8: 255,
  u16: 65535,
  i16: 32767,
  u32: 4294967295,
  f32: 1,
};

function alphaFor(image: Image, alpha: Image): Image {
  const depth = alphaDepth(image.depth);
  if (alpha.depth === depth && alpha.kind !== "binary") return reinterpreted(alpha, image.depth);
  const plane = blank(alpha, "gray", depth);
  const full = alpha.kind === "binary" ? 1 : OPAQUE[alpha.depth];
  const rounding = depth === "f32" ? 0 : 0.5;
  alpha.data.forEach((value, i) => {
    plane.data[i] = Math.min(Math.max(value / full, 0), 1) * OPAQUE[depth] + rounding;
  });
  return reinterpreted(plane, image.depth);
}

/** The samples to store: each pixel's own, then its alpha scaled to their depth. */
export function interleaveAlpha(image: Image): Pixels {
  if (image.alpha === undefined) return image;
  const { width, height, depth } = image;
  const channels = image.channels + 1;
  const data = new ARRAY_TYPES[depth](width * height * channels);
  const joined = { width, height, channels, data };
  ioKernels.appendPlane(image, alphaFor(image, image.alpha), joined);
  return joined;
}

/** Whether a palette holds no colour. */
export function isGrayPalette(palette: readonly PaletteEntry[]): boolean {
  return palette.every(([red, green, blue]) => red === green && green === blue);
}

/** Looks indices up; a gray palette gives a gray image. */
export function expandPalette(indices: Image, palette: readonly PaletteEntry[]): Image {
  const isGray = isGrayPalette(palette);
  if (isGray && palette.length === 256 && palette.every(([level], i) => level === i)) {
    return indices;
  }
  const data = Uint8Array.from(isGray ? palette.map(([level]) => level) : palette.flat());
  const table = { width: palette.length, height: 1, channels: isGray ? 1 : 3, data };
  const image = blank(indices, isGray ? "gray" : "rgb", "u8");
  if (!ioKernels.applyFilePalette(indices, table, image)) {
    throw damaged("a pixel's colour is not in its palette");
  }
  return withParts(image, { alpha: indices.alpha });
}

/** A binary image as black and white, and any other as it is. */
export function visible(image: Image): Image {
  if (image.kind !== "binary") return image;
  const palette = Array.from({ length: 256 }, (_, i): PaletteEntry => (i ? WHITE : BLACK));
  return expandPalette(image, palette);
}

const BLACK: PaletteEntry = [0, 0, 0];
const WHITE: PaletteEntry = [255, 255, 255];

/** A binary image as one bit a pixel, leftmost highest, each row starting on a byte. */
export function packBits({ width, height, data }: Image, foreground: 0 | 1): Buffer {
  const stride = Math.ceil(width / 8);
  const packed = Buffer.alloc(stride * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x += 8) {
      let byte = 0;
      for (let bit = 0; bit < 8 && x + bit < width; bit++) {
        byte |= (data[y * width + x + bit] ? foreground : 1 - foreground) << (7 - bit);
      }
      packed[y * stride + x / 8] = byte;
    }
  }
  return packed;
}
