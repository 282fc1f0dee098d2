import { check, checkOptions } from "../../checks/check.js";
import { flag, oneOf } from "../../checks/rules.js";
import { either } from "../../checks/wording.js";

/** A family of convolution kernels. */
export type KernelFamily = "prewitt" | "sobel" | "laplacian" | "smoothing" | "gaussian";

/** Options of {@link stockKernel}. */
export interface StockKernelOptions {
  /** The side: 3, 5 or 7. "sobel" has only 3. @defaultValue 3 */
  readonly size?: number;
  /**
   * For "prewitt" and "sobel": the direction in which rising brightness gives a positive result,
   * a multiple of 45 degrees counter-clockwise from the right. @defaultValue 0
   */
  readonly angle?: number;
  /** For "prewitt", "sobel" and "laplacian": adds the image to its edges. @defaultValue false */
  readonly addImage?: boolean;
  /** For a "laplacian" of size 3: 4 leaves out the corners. @defaultValue 8 */
  readonly connectivity?: 4 | 8;
  /** For "smoothing": false leaves out the pixel itself. @defaultValue true */
  readonly center?: boolean;
}

const rules = {
  size: oneOf([3, 5, 7]),
  angle: oneOf([0, 45, 90, 135, 180, 225, 270, 315, -45, -90, -135, -180]),
  addImage: flag,
  connectivity: oneOf([4, 8]),
  center: flag,
};

const OPTIONS_OF_FAMILY: Readonly<Record<KernelFamily, readonly string[]>> = {
  prewitt: ["size", "angle", "addImage"],
  sobel: ["size", "angle", "addImage"],
  laplacian: ["size", "connectivity", "addImage"],
  smoothing: ["size", "center"],
  gaussian: ["size"],
};

function binomial(n: number, k: number): number {
  return k === 0 ? 1 : (binomial(n - 1, k - 1) * n) / k;
}

function gradientWeight(dx: number, dy: number, angle: number, isSobel: boolean): number {
  const radians = (angle * Math.PI) / 180;
  const [right, up] = [Math.round(Math.cos(radians)), Math.round(Math.sin(radians))];
  const isOnAxis = dx * up + dy * right === 0;
  return Math.sign(dx * right - dy * up) * (isSobel && isOnAxis ? 2 : 1) || 0;
}

function weightAt(
  family: KernelFamily,
  dx: number,
  dy: number,
  options: StockKernelOptions,
): number {
  const { size = 3, angle = 0, addImage = false, connectivity = 8, center = true } = options;
  const isCenter = dx === 0 && dy === 0;
  if (family === "smoothing") return isCenter && !center ? 0 : 1;
  if (family === "gaussian") {
    return binomial(size - 1, dx + (size - 1) / 2) * binomial(size - 1, dy + (size - 1) / 2);
  }
  if (family === "laplacian") {
    if (isCenter) return (connectivity === 4 ? 4 : size * size - 1) + Number(addImage);
    return connectivity === 4 && dx * dy !== 0 ? 0 : -1;
  }
  return isCenter ? Number(addImage) : gradientWeight(dx, dy, angle, family === "sobel");
}

function checkFits(family: KernelFamily, options: StockKernelOptions): void {
  const allowed = OPTIONS_OF_FAMILY[family];
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || allowed.includes(name)) continue;
    throw new TypeError(`stockKernel: a ${family} kernel has no ${name}; use ${either(allowed)}`);
  }
  if ((options.size ?? 3) > 3 && (family === "sobel" || options.connectivity === 4)) {
    const remedy = family === "sobel" ? 'use "prewitt"' : "use connectivity 8";
    throw new RangeError(`stockKernel: this ${family} kernel has only size 3; ${remedy}`);
  }
}

/**
 * The rows of a well-known kernel, for `convolve`.
 *
 * @example
 * convolve(image, stockKernel("laplacian", { addImage: true })); // sharpens
 */
export function stockKernel(family: KernelFamily, options: StockKernelOptions = {}): number[][] {
  check("stockKernel", "family", family, oneOf(Object.keys(OPTIONS_OF_FAMILY)));
  checkOptions("stockKernel", options, rules);
  checkFits(family, options);
  const { size = 3 } = options;
  const offsets = Array.from({ length: size }, (_, i) => i - (size - 1) / 2);
  return offsets.map((dy) => offsets.map((dx) => weightAt(family, dx, dy, options)));
}
