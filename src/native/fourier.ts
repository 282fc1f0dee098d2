import { bind } from "./addon.js";
import type { Pixels } from "./pixels.js";

/** A function of a frequency's distance from zero. */
export type Gain = "falling" | "rising" | "upTo" | "above";

interface FourierKernels {
  fourierForward(source: Pixels, spectrum: Pixels): void;
  /** A target with one channel gets the real part. */
  fourierInverse(spectrum: Pixels, target: Pixels): void;
  applyFrequencyGain(
    source: Pixels,
    target: Pixels,
    gain: Gain,
    limit: number,
    isCentred: boolean,
  ): void;
  conjugatePairs(source: Pixels, target: Pixels): void;
  phaseOfPairs(source: Pixels, phases: Pixels): void;
  pairsFromPolar(magnitudes: Pixels, phases: Pixels, target: Pixels): void;
  /** `pattern` has a mean of 0 and a sum of squares of 1. */
  correlateEverywhere(source: Pixels, pattern: Pixels, scores: Pixels): void;
}

/** The functions of `native/binding/fourier.cc`. */
export const fourierKernels: FourierKernels = bind();
