import { bind } from "./addon.js";
import type { Pixels, Runs } from "./pixels.js";

interface ImageKernels {
  castDepth(source: Pixels, target: Pixels): void;
  luminance(rgb: Pixels, gray: Pixels): void;
  findRuns(mask: Pixels): Runs;
  /** `pixel` is a 1x1 image of the same format. */
  fillRuns(image: Pixels, runs: Runs, pixel: Pixels): void;
  copyOutsideRuns(source: Pixels, target: Pixels, runs: Runs): void;
}

/** The functions of `native/binding/image.cc`. */
export const imageKernels: ImageKernels = bind();
