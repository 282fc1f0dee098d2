import { checkOptions } from "../../checks/check.js";
import { oneOf } from "../../checks/rules.js";
import type { Image } from "../../image/image.js";
import { filterKernels } from "../../native/filters.js";
import {
  applyFilter,
  checkNumeric,
  type NumericFilterOptions,
  numericFormat,
  numericRules,
} from "./apply.js";
import { windowOf } from "./window.js";

/** Options of {@link edgeFilter}. */
export interface EdgeFilterOptions extends NumericFilterOptions {
  /**
   * - "sobel", "prewitt": the larger of the slopes across and down, undivided. A step of 10 gives
   *   40 and 30.
   * - "roberts": the larger of the two diagonal differences in a 2x2 block.
   * - "gradient": the larger of the top-left pixel's differences across and down in that block.
   * - "difference": the largest difference from the pixels to the left, top-left and above.
   * - "sigma": smooths a pixel only if it is within one deviation of its 3x3 mean, so that
   *   outlines stand out.
   *
   * @defaultValue "sobel"
   */
  readonly method?: "sobel" | "prewitt" | "roberts" | "gradient" | "difference" | "sigma";
}

const method = oneOf(["sobel", "prewitt", "roberts", "gradient", "difference", "sigma"]);
const rules = { method, ...numericRules };

/**
 * Makes edges of any direction bright, in each channel. Strong ones saturate a `u8` result: pass
 * `depth` to keep their values.
 *
 * @example
 * edgeFilter(image, { method: "prewitt", depth: "i16" });
 */
export function edgeFilter(image: Image, options: EdgeFilterOptions = {}): Image {
  checkNumeric("edgeFilter", image);
  checkOptions("edgeFilter", options, rules);
  return applyFilter("edgeFilter", image, options, {
    window: windowOf(3),
    format: numericFormat("edgeFilter", image, options.depth),
    run: (source, target) => filterKernels.edgeFilter(source, target, options.method ?? "sobel"),
  });
}
