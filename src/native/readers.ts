import { bind } from "./addon.js";
import type { Pixels } from "./pixels.js";

/** Where a patch's pixels are read; see `native/kernels/readers/patch.h`. */
export interface PatchMap {
  readonly origin: { readonly x: number; readonly y: number };
  readonly matrix: Float64Array;
  readonly polar: boolean;
  /** How many samples are averaged each way, from 1 to 64. */
  readonly across: number;
  readonly down: number;
}

interface ReaderKernels {
  samplePatch(source: Pixels, map: PatchMap, target: Pixels): void;
  /** See `native/kernels/readers/stripes.h`. */
  findStripes(gray: Pixels, directions: Pixels): void;
  stretchToBytes(levels: Pixels, low: number, high: number, bytes: Pixels): void;
}

/** The functions of `native/binding/readers.cc`. */
export const readerKernels: ReaderKernels = bind();
