import { bind } from "./addon.js";
import type { Pixels, Runs } from "./pixels.js";

/** Without runs, each of these looks at the whole image. */
interface MeasureKernels {
  /** The count, mean, sum of squared deviations, least and greatest of the values in a range. */
  summarizeSamples(image: Pixels, runs: Runs | undefined, low: number, high: number): Float64Array;
  countByteValues(image: Pixels, runs: Runs | undefined, counts: Uint32Array): void;
  countInBins(
    image: Pixels,
    runs: Runs | undefined,
    counts: Uint32Array,
    low: number,
    high: number,
    span: number,
  ): void;
}

/** The functions of `native/binding/measure.cc`. */
export const measureKernels: MeasureKernels = bind();
