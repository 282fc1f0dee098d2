import { bind } from "./addon.js";
import type { Pixels } from "./pixels.js";

/** The colour spaces that have a hue. */
export type HueSpace = "hsl" | "hsv" | "hsi";

/** The CIE's colour differences, from the plain distance in Lab to the closest to what people see. */
export type DeltaEFormula = "cie76" | "cie94" | "ciede2000";

interface ColorKernels {
  rgbToHueSpace(rgb: Pixels, target: Pixels, space: HueSpace, hueOffset: number): void;
  hueSpaceToRgb(source: Pixels, rgb: Pixels, space: HueSpace, hueOffset: number): void;
  /** Three channels of `f32` are Lab, and of `u8` or `u16` sRGB. */
  convertLab(source: Pixels, target: Pixels): void;
  /** The same formats. `reference` may be one pixel. */
  colorDifference(sample: Pixels, reference: Pixels, formula: DeltaEFormula, target: Pixels): void;
}

/** The functions of `native/binding/color.cc`. */
export const colorKernels: ColorKernels = bind();
