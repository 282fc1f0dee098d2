/** The typed array behind each depth: `u8`, `u16`, `i16`, `u32` and `f32`. */
export type PixelArray = Uint8Array | Uint16Array | Int16Array | Uint32Array | Float32Array;

/** What the addon reads of an image. An `Image` is one. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly channels: number;
  readonly data: PixelArray;
}

/** Triples of `y, begin, end` in raster order, each the pixels `begin <= x < end` of one row. */
export type Runs = Int32Array;
