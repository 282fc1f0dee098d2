import { bind } from "./addon.js";
import type { Pixels } from "./pixels.js";

/** Stored rows. The stride, in bytes, is negative when the bottom row comes first. */
export interface ByteRows {
  readonly bytes: Uint8Array;
  readonly stride: number;
}

/** How samples share bytes; see `native/kernels/io/unpack.h`. */
export type Packing = "highBitFirst" | "lowBitFirst" | "gige" | "mipi";

interface DemosaicSettings {
  readonly redX: number;
  readonly redY: number;
  readonly sharp: boolean;
  readonly maxValue: number;
}

interface Prediction {
  readonly sampleBytes: number;
  readonly samples: number;
  readonly bigEndian: boolean;
  readonly byBytes: boolean;
}

interface IoKernels {
  /** Byte `i` of each target pixel is byte `picks[i]` of a stored one. */
  pickBytes(rows: ByteRows, storedBytes: number, picks: Uint8Array, target: Pixels): void;
  /** Each sample becomes `(sample >> shift) ^ flip`. */
  shiftAndFlip(image: Pixels, shift: number, flip: number): void;
  decodeYuv422(rows: ByteRows, lumaFirst: boolean, rgb: Pixels): void;
  /** With a stride of 0, each row goes on where the last one ended. */
  unpackBits(rows: ByteRows, packing: Packing, bits: number, target: Pixels): void;
  demosaic(mosaic: Pixels, settings: DemosaicSettings, rgb: Pixels): void;
  /** False if an index is past the palette's end. */
  applyFilePalette(indices: Pixels, palette: Pixels, target: Pixels): boolean;
  decodeBitFields(rows: ByteRows, storedBytes: number, masks: Uint32Array, target: Pixels): void;
  /** False if the code ends early or draws off the image. */
  decodeRunLengths(code: Uint8Array, bits: number, indices: Pixels): boolean;
  encodeRunLengths(indices: Pixels): Uint8Array;
  /** Turns TIFF's differences back into samples, in place; see `native/kernels/io/tiff.h`. */
  undoPrediction(bytes: Uint8Array, rowBytes: number, prediction: Prediction): void;
  /** From floats of 2 or 8 bytes. False if one became an infinity or 0. */
  convertFloats(rows: ByteRows, sampleBytes: number, bigEndian: boolean, target: Pixels): boolean;
  appendPlane(image: Pixels, plane: Pixels, target: Pixels): void;
}

/** The functions of `native/binding/io.cc`. */
export const ioKernels: IoKernels = bind();
