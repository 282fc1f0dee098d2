import { bind } from "./addon.js";
import type { Pixels } from "./pixels.js";

/** The colour spaces that have a hue. */
export type HueSpace = "hsl" | "hsv" | "hsi";

interface ColorKernels {
  rgbToHueSpace(rgb: Pixels, target: Pixels, space: HueSpace, hueOffset: number): void;
  hueSpaceToRgb(source: Pixels, rgb: Pixels, space: HueSpace, hueOffset: number): void;
}

/** The functions of `native/binding/color.cc`. */
export const colorKernels: ColorKernels = bind();
