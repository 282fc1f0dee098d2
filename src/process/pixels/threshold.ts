import { check, checkOptions } from "../../checks/check.js";
import { anEnd } from "../../checks/limits.js";
import { anyOf, guard, integer, listOf, oneOf } from "../../checks/rules.js";
import { type Area, type AreaOptions, areaRules, optionalArea } from "../../image/area.js";
import { anImage, checkImage } from "../../image/checks.js";
import type { Depth, Kind } from "../../image/formats.js";
import type { Image } from "../../image/image.js";
import { luminanceOf } from "../../image/luminance.js";
import { type IntoOptions, outputImage } from "../../image/output.js";
import { pixelOf } from "../../image/value.js";
import { imageKernels } from "../../native/image.js";
import { thresholdKernels } from "../../native/threshold.js";

/** A range of values, and what its pixels become. */
export interface ThresholdRange {
  /** The lowest value inside, inclusive. @defaultValue no limit */
  readonly min?: number;
  /** The highest value inside, inclusive. @defaultValue no limit */
  readonly max?: number;
  /** 0 to 255, or "keep" for the pixel's own value. @defaultValue 1, or the range's number */
  readonly foreground?: number | "keep";
}

/** Options of {@link threshold}. Pixels outside `roi` become 0. */
export interface ThresholdOptions extends ThresholdRange, AreaOptions, IntoOptions {}

/** Options of {@link multiThreshold}. Pixels outside `roi` become 0. */
export interface MultiThresholdOptions extends AreaOptions, IntoOptions {}

const rangeRules = { min: anEnd, max: anEnd, foreground: anyOf(integer(0, 255), oneOf(["keep"])) };
const placeRules = { ...areaRules, into: anImage };
const rules = { ...rangeRules, ...placeRules };
const aRangeList = listOf(
  guard("a range such as { min: 0, max: 99 }", (value) => typeof value === "object"),
  1,
);

/** The image that a threshold writes: it keeps the calibration and overlay, but is opaque. */
export function thresholdOutput(
  caller: string,
  { width, height, calibration, overlay, offset, footprint }: Image,
  into: Image | undefined,
  kind: Kind = "binary",
  depth: Depth = "u8",
): Image {
  return outputImage(
    caller,
    { width, height, kind, depth, calibration, overlay, offset, footprint },
    into,
  );
}

/** Sets the pixels outside an area to 0. */
export function clearOutside(image: Image, area: Area | undefined): Image {
  if (area) imageKernels.fillOutsideRuns(image, area.runs, pixelOf("clear", "value", image));
  return image;
}

function checkOrder(caller: string, min: number, max: number): void {
  if (min > max) throw new RangeError(`${caller}: min (${min}) is above max (${max}); swap them`);
}

function defaultMin(image: Image, max: number | undefined): number {
  if (max !== undefined) return -Infinity;
  if (image.depth === "u8") return 128;
  throw new TypeError(
    `threshold: give min or max for a ${image}, or let autoThreshold(image) choose a level`,
  );
}

/**
 * Makes a binary image: 1 where `min <= value <= max`, and 0 elsewhere and for NaN. With neither
 * limit, a `u8` image is cut at 128. Colour is judged by its luminance. `foreground: "keep"` gives a
 * gray image instead, in which the pixels inside keep their values.
 *
 * @example
 * const dark = threshold(image, { max: 90 });
 */
export function threshold(image: Image, options: ThresholdOptions = {}): Image {
  checkImage("threshold", image);
  checkOptions("threshold", options, rules);
  const { min = defaultMin(image, options.max), max = Infinity, foreground = 1, into } = options;
  checkOrder("threshold", min, max);
  const area = optionalArea("threshold", image, options);
  const gray = luminanceOf("threshold", image);
  const keeps = foreground === "keep";
  const target = keeps
    ? thresholdOutput("threshold", gray, into, gray.kind, gray.depth)
    : thresholdOutput("threshold", gray, into);
  thresholdKernels.thresholdRange(gray, target, min, max, keeps ? NaN : foreground);
  return clearOutside(target, area);
}

/**
 * Makes a labels image: each pixel takes the `foreground` of the first range that holds it, by default
 * that range's number from 1, or else 0. If any range has `foreground: "keep"` the result is gray.
 *
 * @example
 * multiThreshold(image, [{ max: 60 }, { min: 61, max: 180 }, { min: 181 }]);
 */
export function multiThreshold(
  image: Image,
  ranges: readonly ThresholdRange[],
  options: MultiThresholdOptions = {},
): Image {
  const caller = "multiThreshold";
  checkImage(caller, image);
  check(caller, "ranges", ranges, aRangeList);
  checkOptions(caller, options, placeRules);
  if (ranges.length > 255) {
    throw new RangeError(`${caller}: at most 255 ranges fit, got ${ranges.length}; use lookup`);
  }
  const triples = ranges.flatMap((range, i) => {
    checkOptions(`${caller}: ranges[${i}]`, range, rangeRules);
    const { min = -Infinity, max = Infinity, foreground = i + 1 } = range;
    checkOrder(`${caller}: ranges[${i}]`, min, max);
    return [min, max, foreground === "keep" ? NaN : foreground];
  });
  const area = optionalArea(caller, image, options);
  const gray = luminanceOf(caller, image);
  const target = ranges.some(({ foreground }) => foreground === "keep")
    ? thresholdOutput(caller, gray, options.into, "gray", gray.depth)
    : thresholdOutput(caller, gray, options.into, "labels");
  thresholdKernels.thresholdRanges(gray, target, Float64Array.from(triples));
  return clearOutside(target, area);
}
