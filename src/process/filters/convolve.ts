import { checkOptions } from "../../checks/check.js";
import { number, refined } from "../../checks/rules.js";
import type { Image } from "../../image/image.js";
import { filterKernels } from "../../native/filters.js";
import {
  applyFilter,
  checkNumeric,
  type NumericFilterOptions,
  numericFormat,
  numericRules,
} from "./apply.js";
import { type Matrix, readMatrix } from "./matrix.js";

/** Options of {@link convolve}. */
export interface ConvolveOptions extends NumericFilterOptions {
  /** What each sum is divided by. @defaultValue the sum of the weights, or 1 if that is 0 */
  readonly divisor?: number;
}

const divisorRule = refined(
  number(-1e37, 1e37),
  "a number other than 0 (leave it out for the sum of the weights)",
  (value) => Math.fround(value) !== 0,
);
const rules = { divisor: divisorRule, ...numericRules };

// Weights such as 0.1, 0.2 and -0.3 are meant to cancel, but leave their rounding.
function sumOrOne(weights: Float64Array): number {
  const sum = weights.reduce((total, weight) => total + weight);
  const size = weights.reduce((total, weight) => total + Math.abs(weight), 0);
  return Math.abs(sum) > 1e-6 * size ? sum : 1;
}

/**
 * Replaces each pixel with a weighted sum of its neighbourhood. The weights lie on the image as
 * they are written, not flipped. A `u8` result clips negative sums: pass `depth` to keep them.
 *
 * @param rows The weights, with odd sides. `stockKernel` has the usual ones.
 * @example
 * convolve(image, [[0, -1, 0], [-1, 5, -1], [0, -1, 0]]); // sharpens
 * convolve(image, [[-1, 0, 1]], { depth: "i16" }); // the signed slope to the right
 */
export function convolve(image: Image, rows: Matrix, options: ConvolveOptions = {}): Image {
  checkNumeric("convolve", image);
  const window = readMatrix("convolve", "rows", rows);
  checkOptions("convolve", options, rules);
  const { divisor = sumOrOne(window.cells) } = options;
  const weights = new Float32Array(window.cells);
  return applyFilter("convolve", image, options, {
    window,
    format: numericFormat("convolve", image, options.depth),
    run: (source, target) => filterKernels.convolve(source, target, window, weights, divisor),
  });
}
