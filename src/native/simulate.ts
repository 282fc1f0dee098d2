import { bind } from "./addon.js";
import type { Pixels } from "./pixels.js";

/** See `native/kernels/simulate/expose.h`. */
interface Exposure {
  readonly view: readonly number[];
  readonly gain: number;
  readonly slope: number;
  readonly vignette: number;
  readonly noise: number;
  readonly seed: number;
}

interface SimulateKernels {
  exposeArtwork(artwork: Pixels, exposure: Exposure, picture: Pixels): void;
}

/** The functions of `native/binding/simulate.cc`. */
export const simulateKernels: SimulateKernels = bind();
