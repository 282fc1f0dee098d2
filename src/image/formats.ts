import type { PixelArray } from "../native/pixels.js";

/** What an image's samples mean. A `binary` image is `u8`, and any non-zero pixel is foreground. */
export type Kind = "gray" | "binary" | "labels" | "rgb" | "hsl" | "complex";

/** How each sample is stored: unsigned or signed integers, or floats, of so many bits. */
export type Depth = "u8" | "u16" | "i16" | "u32" | "f32";

/** Every kind. */
export const KINDS: readonly Kind[] = ["gray", "binary", "labels", "rgb", "hsl", "complex"];

/** Every depth, narrowest first. */
export const DEPTHS: readonly Depth[] = ["u8", "u16", "i16", "u32", "f32"];

/** Samples in a pixel of each kind. */
export const CHANNELS: Readonly<Record<Kind, number>> = {
  gray: 1,
  binary: 1,
  labels: 1,
  rgb: 3,
  hsl: 3,
  complex: 2,
};

/** The depths that each kind can have; the first is its default. */
export const DEPTHS_OF_KIND: Readonly<Record<Kind, readonly [Depth, ...Depth[]]>> = {
  gray: ["u8", "u16", "i16", "u32", "f32"],
  binary: ["u8"],
  labels: ["u32", "u8", "u16"],
  rgb: ["u8", "u16", "i16", "f32"],
  hsl: ["u8"],
  complex: ["f32"],
};

/** A typed array's constructor. */
export interface PixelArrayType {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): PixelArray;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): PixelArray;
}

/** The typed array that holds each depth. */
export const ARRAY_TYPES: Readonly<Record<Depth, PixelArrayType>> = {
  u8: Uint8Array,
  u16: Uint16Array,
  i16: Int16Array,
  u32: Uint32Array,
  f32: Float32Array,
};

/** The lowest and highest value that each depth holds. */
export const VALUE_RANGES: Readonly<Record<Depth, readonly [number, number]>> = {
  u8: [0, 255],
  u16: [0, 65535],
  i16: [-32768, 32767],
  u32: [0, 4294967295],
  f32: [-Infinity, Infinity],
};

/** The longest side of an image, in pixels. */
export const MAX_SIDE = 2 ** 24;

/** The most bytes in an image. */
export const MAX_BYTES = 2 ** 32 - 1;

// Unlike `instanceof`, the tag also knows an array from another realm, such as a notebook's.
const tagOf = (value: unknown): unknown =>
  ArrayBuffer.isView(value) ? Reflect.get(value, Symbol.toStringTag) : undefined;

const DEPTH_OF_TAG = new Map<unknown, Depth>([
  ["Uint8Array", "u8"],
  ["Uint16Array", "u16"],
  ["Int16Array", "i16"],
  ["Uint32Array", "u32"],
  ["Float32Array", "f32"],
]);

/** Whether a value is a typed array of any element type. */
export function isTypedArray(value: unknown): boolean {
  return ArrayBuffer.isView(value) && tagOf(value) !== "DataView";
}

/** Whether a value is the typed array of some depth. */
export function isPixelArray(data: unknown): data is PixelArray {
  return DEPTH_OF_TAG.has(tagOf(data));
}

/** The depth that a typed array holds. */
export function depthOf(data: PixelArray): Depth {
  return DEPTH_OF_TAG.get(tagOf(data)) ?? "f32";
}
