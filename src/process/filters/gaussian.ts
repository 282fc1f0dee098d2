import { checkOptions } from "../../checks/check.js";
import { number } from "../../checks/rules.js";
import type { Image } from "../../image/image.js";
import { filterKernels } from "../../native/filters.js";
import {
  applyFilter,
  checkNumeric,
  type NumericFilterOptions,
  numericFormat,
  numericRules,
} from "./apply.js";
import { aWindowSize, bothOf, type OneOrTwo, oneOrTwo } from "./window.js";

/** Options of {@link gaussian}. Give `sigma`, `size` or both. */
export interface GaussianOptions extends NumericFilterOptions {
  /** The standard deviation in pixels, 0 to 300, or `[across, down]`. @defaultValue from `size` */
  readonly sigma?: OneOrTwo;
  /** The window's odd side, or `[across, down]`. @defaultValue 3 `sigma` each way, or else 3 */
  readonly size?: OneOrTwo;
}

/** A Gaussian's standard deviation. */
export const aSigma = number(0, 300);

const rules = { sigma: oneOrTwo(aSigma), size: aWindowSize, ...numericRules };

// The customary weights of small windows, which are exact in binary and match OpenCV's.
const SMALL_WINDOWS: Readonly<Record<number, readonly number[]>> = {
  3: [2, 1],
  5: [6, 4, 1],
  7: [18, 14, 7, 2],
  9: [60, 51, 30, 13, 4],
};

function bellCurve(sigma: number, size: number): number[] {
  const weights = [1];
  for (let i = 1; sigma > 0 && i < size / 2; i++) weights.push(Math.exp(-0.5 * (i / sigma) ** 2));
  return weights;
}

/** Weights from the centre outwards that sum to 1 when mirrored. */
export function gaussianWeights(sigma: number | undefined, size: number | undefined): Float32Array {
  const side = size ?? 2 * Math.ceil(3 * (sigma ?? 1 / 3)) + 1;
  const customary = sigma === undefined ? SMALL_WINDOWS[side] : undefined;
  const weights = customary ?? bellCurve(sigma ?? 0.15 * side + 0.35, side);
  const sum = weights.reduce((total, weight) => total + 2 * weight);
  return new Float32Array(weights.map((weight) => weight / sum));
}

/**
 * Blurs each channel with a Gaussian, the usual first step against sensor noise. With only `size`,
 * the weights are those of OpenCV's `GaussianBlur`: sigma is 0.15 `size` + 0.35, near enough.
 *
 * @example
 * gaussian(image, { sigma: 1.5 });
 */
export function gaussian(image: Image, options: GaussianOptions = {}): Image {
  checkNumeric("gaussian", image);
  checkOptions("gaussian", options, rules);
  const [sigmaX, sigmaY] = options.sigma === undefined ? [] : bothOf(options.sigma);
  const [width, height] = options.size === undefined ? [] : bothOf(options.size);
  const [across, down] = [gaussianWeights(sigmaX, width), gaussianWeights(sigmaY, height)];
  return applyFilter("gaussian", image, options, {
    window: { width: 2 * across.length - 1, height: 2 * down.length - 1 },
    format: numericFormat("gaussian", image, options.depth),
    run: (source, target) => filterKernels.smoothSeparably(source, target, across, down),
  });
}
