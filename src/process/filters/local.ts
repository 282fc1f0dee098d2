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
import { aWindowSize, type OneOrTwo, windowOf } from "./window.js";

/** Options of {@link boxFilter}. */
export interface BoxFilterOptions extends NumericFilterOptions {
  /** The window's odd side, or `[across, down]`. @defaultValue 3 */
  readonly size?: OneOrTwo;
}

/** Options of {@link localMean} and {@link localDeviation}. */
export interface LocalStatisticOptions extends BoxFilterOptions {
  /** The result's depth. @defaultValue "f32" */
  readonly depth?: "u8" | "u16" | "i16" | "f32";
}

/** Options of {@link removeOutliers}. */
export interface RemoveOutliersOptions extends BoxFilterOptions {
  /** How far a pixel may be from its neighbours' mean, in percent of that. @defaultValue 40 */
  readonly tolerance?: number;
}

const rules = { size: aWindowSize, ...numericRules };
const outlierRules = { tolerance: number(0, 1e9), ...rules };

function localStatistic(
  caller: string,
  statistic: "localMean" | "localDeviation",
  image: Image,
  options: BoxFilterOptions,
  defaultDepth?: "f32",
): Image {
  checkNumeric(caller, image);
  checkOptions(caller, options, rules);
  const window = windowOf(options.size);
  return applyFilter(caller, image, options, {
    window,
    format: numericFormat(caller, image, options.depth ?? defaultDepth),
    run: (source, target) => filterKernels[statistic](source, target, window),
  });
}

/**
 * Blurs each channel by the mean of a rectangle. A large one takes little longer than a small one.
 *
 * @example
 * const background = boxFilter(image, { size: 101 });
 */
export function boxFilter(image: Image, options: BoxFilterOptions = {}): Image {
  return localStatistic("boxFilter", "localMean", image, options);
}

/** The mean of the rectangle around each pixel: `boxFilter` with a result that is not rounded. */
export function localMean(image: Image, options: LocalStatisticOptions = {}): Image {
  return localStatistic("localMean", "localMean", image, options, "f32");
}

/**
 * The standard deviation of the rectangle around each pixel, dividing by its area. It is high on
 * texture and edges and low on smooth surfaces.
 *
 * @example
 * const rough = threshold(localDeviation(image, { size: 9 }), { min: 12 });
 */
export function localDeviation(image: Image, options: LocalStatisticOptions = {}): Image {
  return localStatistic("localDeviation", "localDeviation", image, options, "f32");
}

/**
 * Replaces the pixels that differ from the mean of their neighbours by more than `tolerance` with
 * that mean, and leaves all others as they are. It mends hot pixels without blurring.
 */
export function removeOutliers(image: Image, options: RemoveOutliersOptions = {}): Image {
  const caller = "removeOutliers";
  checkNumeric(caller, image);
  checkOptions(caller, options, outlierRules);
  const { size, tolerance = 40, depth } = options;
  const window = windowOf(size);
  return applyFilter(caller, image, options, {
    window,
    format: numericFormat(caller, image, depth),
    run: (source, target) => filterKernels.replaceOutliers(source, target, window, tolerance),
  });
}
