import { bind } from "./addon.js";
import type { Pixels, Runs } from "./pixels.js";

interface Size {
  readonly width: number;
  readonly height: number;
}

/** A flat structuring element. */
export interface Element extends Size {
  /** Row by row for even image rows, then again for odd ones. Absent for the whole rectangle. */
  readonly cells?: Uint8Array;
}

/** Which end of the values to take. */
export type Extreme = "least" | "greatest";

interface CannyLimits {
  readonly low: number;
  readonly high: number;
  /** `high` is a quantile, and `low` a share of the gradient there. */
  readonly areRelative: boolean;
}

interface FilterKernels {
  /** The weights run from the centre outwards. */
  smoothSeparably(source: Pixels, target: Pixels, across: Float32Array, down: Float32Array): void;
  convolve(
    source: Pixels,
    target: Pixels,
    window: Size,
    weights: Float32Array,
    divisor: number,
  ): void;
  localMean(source: Pixels, target: Pixels, window: Size): void;
  localDeviation(source: Pixels, target: Pixels, window: Size): void;
  replaceOutliers(source: Pixels, target: Pixels, window: Size, percent: number): void;
  rankInWindow(source: Pixels, target: Pixels, window: Size, rank: number): void;
  edgeFilter(source: Pixels, target: Pixels, method: string): void;
  canny(
    source: Pixels,
    target: Pixels,
    weights: Float32Array,
    limits: CannyLimits,
    runs: Runs,
  ): void;
  extremeUnder(
    source: Pixels,
    target: Pixels,
    element: Element,
    extreme: Extreme,
    isBinary: boolean,
  ): void;
  extremeOfTwo(a: Pixels, b: Pixels, target: Pixels, extreme: Extreme): void;
  subtractSaturated(a: Pixels, b: Pixels, target: Pixels): void;
}

/** The functions of `native/binding/filters.cc`. */
export const filterKernels: FilterKernels = bind();
