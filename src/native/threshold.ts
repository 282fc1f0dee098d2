import { bind } from "./addon.js";
import type { Pixels } from "./pixels.js";

interface ThresholdKernels {
  /** A `value` of NaN keeps the pixel's own. */
  thresholdRange(source: Pixels, target: Pixels, min: number, max: number, value: number): void;
  /** `ranges` holds triples of min, max and value. */
  thresholdRanges(source: Pixels, target: Pixels, ranges: Float64Array): void;
  thresholdChannels(source: Pixels, target: Pixels, ranges: Float64Array, value: number): void;
}

/** The functions of `native/binding/threshold.cc`. */
export const thresholdKernels: ThresholdKernels = bind();
