import { bind } from "./addon.js";
import type { Pixels } from "./pixels.js";

interface FilterKernels {
  /** The weights run from the centre outwards. */
  smoothSeparably(source: Pixels, target: Pixels, across: Float32Array, down: Float32Array): void;
}

/** The functions of `native/binding/filters.cc`. */
export const filterKernels: FilterKernels = bind();
