import { bind } from "./addon.js";
import type { Pixels } from "./pixels.js";

/** Target pixel `i` reads the source at `origin + i * step`. */
export interface Axis {
  readonly origin: number;
  readonly step: number;
}

/**
 * How values between pixels are found. `quadratic` is three-point Lagrange, `cubic` is Catmull-Rom,
 * and `area` averages all that a pixel covers, which shrinks without aliasing.
 */
export type Interpolation = "nearest" | "bilinear" | "quadratic" | "cubic" | "area";

/** `fill` is a 1x1 image. The maps are laid out as in `native/kernels/pixels/warp.h`. */
interface WarpKernels {
  warpAffine(from: Pixels, to: Pixels, map: Float64Array, bilinear: boolean, fill: Pixels): void;
  warpPolar(from: Pixels, to: Pixels, map: Float64Array, bilinear: boolean, fill: Pixels): void;
  resample(from: Pixels, to: Pixels, x: Axis, y: Axis, method: Interpolation): void;
}

/** The functions of `native/binding/warp.cc`. */
export const warpKernels: WarpKernels = bind();
