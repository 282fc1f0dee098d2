import { bind } from "./addon.js";
import type { Pixels } from "./pixels.js";

/** How the pixels under one screen pixel become its colour; `paint.h` defines each. */
export type Blend = "mean" | "coverage" | "spectrum" | "nearest" | "label";

interface Painting {
  readonly left: number;
  readonly top: number;
  readonly step: number;
  readonly low: number;
  readonly high: number;
  readonly blend: Blend;
}

interface DisplayKernels {
  paint(source: Pixels, rgba: Pixels, palette: Uint8Array, painting: Painting): void;
  /** Copies RGBA pixels, without their alpha, to a place in an RGB image. */
  pasteColors(rgba: Pixels, rgb: Pixels, left: number, top: number): void;
  /** The lowest and highest finite value, and 1 if there is a NaN. */
  finiteRange(source: Pixels): Float32Array;
}

/** The functions of `native/binding/display.cc`. */
export const displayKernels: DisplayKernels = bind();
