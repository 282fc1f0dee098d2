import { checkOptions } from "../../checks/check.js";
import { number, odd, range } from "../../checks/rules.js";
import { type AreaOptions, resolveArea, shiftRuns } from "../../image/area.js";
import type { Image } from "../../image/image.js";
import { luminanceOf } from "../../image/luminance.js";
import { allocateImage, apartFrom, type IntoOptions } from "../../image/output.js";
import { filterKernels } from "../../native/filters.js";
import { imageKernels } from "../../native/image.js";
import { thresholdOutput } from "../pixels/threshold.js";
import { checkNumeric, cutOut, filterRules, surroundings } from "./apply.js";
import { aSigma, gaussianWeights } from "./gaussian.js";
import { MAX_WINDOW, windowOf } from "./window.js";

/** Options of {@link canny}. Pixels outside `roi` become 0. */
export interface CannyOptions extends AreaOptions, IntoOptions {
  /** Of the Gaussian that smooths first, in pixels; 0 for none. @defaultValue 1 */
  readonly sigma?: number;
  /** The odd side of that Gaussian's window. @defaultValue 4 `sigma` each way */
  readonly size?: number;
  /**
   * The share of the pixels, 0 to 1, whose gradient is too weak to start an edge. It adapts to the
   * contrast, but finds edges in a picture of mere noise too. @defaultValue 0.7
   */
  readonly quantile?: number;
  /** An edge goes on down to this share of the gradient that starts one. @defaultValue 0.2 */
  readonly lowRatio?: number;
  /**
   * Fixed limits instead of `quantile` and `lowRatio`: an edge starts above `high` and goes on above
   * `low`. They are lengths of the Sobel gradient, which is 8 on a slope of one level a pixel.
   */
  readonly thresholds?: readonly [low: number, high: number];
}

const rules = {
  sigma: aSigma,
  size: odd(1, MAX_WINDOW),
  quantile: number(0, 1),
  lowRatio: number(0, 1),
  thresholds: range(number(0, 1e18)),
  ...filterRules,
};

function limitsOf({
  thresholds,
  quantile,
  lowRatio,
}: CannyOptions): Parameters<typeof filterKernels.canny>[3] {
  if (thresholds === undefined) {
    return { low: lowRatio ?? 0.2, high: quantile ?? 0.7, areRelative: true };
  }
  if (quantile !== undefined || lowRatio !== undefined) {
    throw new TypeError("canny: thresholds replace quantile and lowRatio; give one or the other");
  }
  return { low: thresholds[0], high: thresholds[1], areRelative: false };
}

/**
 * Finds edges one pixel wide, as a binary image. Colour is judged by its luminance.
 *
 * @example
 * canny(image, { sigma: 2, thresholds: [20, 60] });
 */
export function canny(image: Image, options: CannyOptions = {}): Image {
  checkNumeric("canny", image);
  checkOptions("canny", options, rules);
  const { sigma = 1, size = 2 * Math.ceil(4 * sigma) + 1 } = options;
  const [weights, limits] = [gaussianWeights(sigma, size), limitsOf(options)];
  const area = resolveArea("canny", image, options);
  const target = thresholdOutput("canny", image, options.into);
  if (options.roi === undefined) {
    const gray = apartFrom(luminanceOf("canny", image), target);
    filterKernels.canny(gray, target, weights, limits, area.runs);
    return target;
  }
  const box = surroundings(image, area, windowOf(size + 4));
  const part = luminanceOf("canny", cutOut("canny", image, box));
  const edges = allocateImage("canny", { ...part, kind: "binary", depth: "u8" });
  filterKernels.canny(part, edges, weights, limits, shiftRuns(area.runs, -box.x, -box.y));
  target.data.fill(0);
  imageKernels.copyShifted(edges, target, box.x, box.y);
  return target;
}
