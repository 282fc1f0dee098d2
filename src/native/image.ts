import { bind } from "./addon.js";
import type { Pixels, Runs } from "./pixels.js";

interface ImageKernels {
  castDepth(source: Pixels, target: Pixels): void;
  luminance(rgb: Pixels, gray: Pixels): void;
  findRuns(mask: Pixels): Runs;
  /** `pixel` is a 1x1 image of the same format. */
  fillRuns(image: Pixels, runs: Runs, pixel: Pixels): void;
  copyOutsideRuns(source: Pixels, target: Pixels, runs: Runs): void;
  fillOutsideRuns(image: Pixels, runs: Runs, pixel: Pixels): void;
  shiftDepth(source: Pixels, target: Pixels, bits: number): void;
  /** Copies `source`, clipped, so that its top-left pixel lands on `x, y` of `target`. */
  copyShifted(source: Pixels, target: Pixels, x: number, y: number): void;
  takeChannel(source: Pixels, channel: number, plane: Pixels): void;
  interleavePlanes(planes: readonly Pixels[], target: Pixels): void;
  magnitudeOfPairs(pairs: Pixels, magnitudes: Pixels): void;
}

/** The functions of `native/binding/image.cc`. */
export const imageKernels: ImageKernels = bind();
