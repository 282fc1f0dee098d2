import { checkOptions } from "../checks/check.js";
import { flag, number, oneOf } from "../checks/rules.js";
import { type AreaOptions, areaRules, resolveArea } from "../image/area.js";
import { anImage, checkImage, checkSameSize } from "../image/checks.js";
import type { Image } from "../image/image.js";
import { luminanceOf } from "../image/luminance.js";
import { allocateImage, apartFrom, type IntoOptions, outputImage } from "../image/output.js";
import { binaryKernels } from "../native/binary.js";
import { imageKernels } from "../native/image.js";
import { thresholdKernels } from "../native/threshold.js";
import { boundsOfRuns } from "../roi/raster.js";
import { type ComponentOptions, componentRules } from "./components.js";
import { distanceMap, openDistanceMap } from "./distance.js";
import { checkBinary, checkSegmented, copyLabels } from "./set.js";

/** Where a flood starts and how it spreads. Pixels outside `roi` become 0. */
export interface WatershedOptions extends ComponentOptions, AreaOptions {
  /**
   * Where the basins start: a label image, whose labels they keep, or a binary one, whose particles
   * are numbered. @defaultValue every regional minimum, numbered in raster order
   */
  readonly markers?: Image;
  /**
   * Without `markers`: the gray levels by which a basin must rise before it spills into a deeper
   * one, or it is merged. Set it above the noise. @defaultValue 0
   */
  readonly minDepth?: number;
  /** Whether basins grow round dark spots or bright ones. @defaultValue "dark" */
  readonly objects?: "bright" | "dark";
  /** Whether a line of 0 parts basins that meet. @defaultValue true */
  readonly lines?: boolean;
}

/** How readily touching particles are split. */
export interface SplitParticlesOptions extends IntoOptions {
  /**
   * By how many pixels a part's radius must exceed half the width of the neck that joins it.
   * Raise it if ragged particles are cut up. @defaultValue 1
   */
  readonly minDepth?: number;
}

const rules = {
  markers: anImage,
  minDepth: number(0),
  objects: oneOf(["bright", "dark"]),
  lines: flag,
  ...componentRules,
  ...areaRules,
};

/**
 * Floods a gray image as a landscape, from its lowest points or from `markers`, and labels the
 * basins. Colour is judged by its luminance, and NaN stays dry.
 *
 * @returns A `labels` image of depth `u32`.
 * @example
 * watershed(edgeStrength, { markers: multiThreshold(coins, [{ max: 29 }, { min: 151 }]) });
 */
export function watershed(image: Image, options: WatershedOptions = {}): Image {
  checkImage("watershed", image);
  checkOptions("watershed", options, rules);
  const { markers, minDepth, objects, lines = true, connectivity, into } = options;
  if (markers) {
    checkSegmented("watershed", markers, "markers");
    checkSameSize("watershed", image, markers, "the image and markers");
    if (minDepth !== undefined) {
      throw new TypeError("watershed: minDepth chooses the markers, so pass only one of them");
    }
  }
  const { runs } = resolveArea("watershed", image, options);
  const blueprint = { ...image, kind: "labels", depth: "u32", alpha: undefined } as const;
  const target = outputImage("watershed", blueprint, into);
  const heights = apartFrom(luminanceOf("watershed", image), target);
  if (markers) copyLabels("watershed", markers, target, options);
  const flooding = {
    diagonal: connectivity !== 4,
    lines,
    fromPeaks: objects === "bright",
    hasMarkers: markers !== undefined,
    minDepth: minDepth ?? 0,
  };
  binaryKernels.floodBasins(heights, runs, flooding, target);
  return target;
}

/**
 * Cuts touching, roughly convex particles apart at their necks, by a watershed of the distance
 * map. Unlike `separate`, it needs no one size that suits them all. A cut is one pixel wide.
 *
 * @example
 * findParticles(splitParticles(fillHoles(binary))).length;
 */
export function splitParticles(image: Image, options: SplitParticlesOptions = {}): Image {
  const caller = "splitParticles";
  checkBinary(caller, image);
  checkOptions(caller, options, { minDepth: rules.minDepth, into: anImage });
  const { minDepth = 1, into } = options;
  const target = outputImage(caller, image, into);
  const basins = allocateImage(caller, { ...image, kind: "labels", depth: "u32" });
  const flooding = { diagonal: true, lines: true, fromPeaks: true, hasMarkers: false, minDepth };
  const runs = imageKernels.findRuns(image);
  const { x, y, width, height } = boundsOfRuns(runs);
  const isClear = x > 0 && y > 0 && x + width < image.width && y + height < image.height;
  const distances = isClear ? distanceMap(image) : openDistanceMap(caller, image);
  binaryKernels.floodBasins(distances, runs, flooding, basins);
  thresholdKernels.thresholdRange(basins, target, 1, Infinity, 1);
  return target;
}
