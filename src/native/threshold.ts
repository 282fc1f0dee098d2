import { bind } from "./addon.js";
import type { Pixels } from "./pixels.js";

/** As in `native/kernels/pixels/local-threshold.h`. A term left out is 0. */
export interface LocalLevel {
  readonly sign: number;
  readonly constant?: number;
  readonly perMean?: number;
  readonly perDeviation?: number;
  readonly perProduct?: number;
}

interface ThresholdKernels {
  /** A `value` of NaN keeps the pixel's own. */
  thresholdRange(source: Pixels, target: Pixels, min: number, max: number, value: number): void;
  /** `ranges` holds triples of min, max and value. */
  thresholdRanges(source: Pixels, target: Pixels, ranges: Float64Array): void;
  thresholdChannels(source: Pixels, target: Pixels, ranges: Float64Array, value: number): void;
  thresholdLocally(
    source: Pixels,
    target: Pixels,
    mean: Pixels,
    deviation: Pixels,
    level: LocalLevel,
  ): void;
}

/** The functions of `native/binding/threshold.cc`. */
export const thresholdKernels: ThresholdKernels = bind();
