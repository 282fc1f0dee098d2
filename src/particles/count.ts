import { checkOptions } from "../checks/check.js";
import { flag, listOf, number, oneOf, text } from "../checks/rules.js";
import { resolveArea } from "../image/area.js";
import { checkImage } from "../image/checks.js";
import type { MeasureOptions } from "../image/coverage.js";
import type { Depth } from "../image/formats.js";
import type { Image } from "../image/image.js";
import { luminanceOf } from "../image/luminance.js";
import { particleKernels } from "../native/particles.js";
import { clearOutside, threshold } from "../process/pixels/threshold.js";
import { pixelColumns } from "./columns.js";
import { findRules, surveyOf } from "./find.js";
import { particleList } from "./list.js";
import { measureRows } from "./rows.js";
import { subset } from "./set.js";
import type { ConnectivityOptions, Measurement, Particle } from "./types.js";

/** What counts as an object. */
export interface CountObjectsOptions<M extends Measurement = Measurement>
  extends MeasureOptions,
    ConnectivityOptions {
  /** Bright objects are at or above `threshold`, dark ones below it. @defaultValue "bright" */
  readonly objects?: "bright" | "dark";
  /** A gray level. @defaultValue 128 for a `u8` image; other depths have to give one */
  readonly threshold?: number;
  /** Fills holes before measuring, which also takes in what lies in them. @defaultValue false */
  readonly fillHoles?: boolean;
  /** Leaves out objects that touch the edge of the image or of `roi`. @defaultValue false */
  readonly rejectBorder?: boolean;
  /** The fewest pixels that an object may have. @defaultValue no limit */
  readonly minArea?: number;
  /** The most pixels that an object may have. @defaultValue no limit */
  readonly maxArea?: number;
  /** Further measurements, as for `findParticles`. @defaultValue nothing more */
  readonly measure?: readonly M[];
}

const REPORTED = ["orientation", "aspectRatio", "holeCount"] as const;
const { source: _, ...sharedRules } = findRules;
const rules = {
  objects: oneOf(["bright", "dark"]),
  threshold: number(),
  fillHoles: flag,
  rejectBorder: flag,
  minArea: number(0),
  maxArea: number(0),
  ...sharedRules,
  measure: { ...listOf(text), expected: 'a list such as ["perimeter"]' },
};

/** The highest value of a depth that is less than `level`. */
function valueBelow(level: number, depth: Depth): number {
  if (depth !== "f32") return Math.ceil(level) - 1;
  const float = Math.fround(level);
  // More than half the step to the next float down, and less than one and a half.
  return Math.fround(float - Math.max(Math.abs(float) * 1.25 * 2 ** -24, 2 ** -149));
}

function objectMask(image: Image, options: CountObjectsOptions): Image {
  const { threshold: level = image.depth === "u8" ? 128 : undefined } = options;
  if (level === undefined) {
    throw new TypeError(`countObjects: give a threshold for a ${image}; autoThreshold finds one`);
  }
  const gray = luminanceOf("countObjects", image);
  const range =
    options.objects === "dark" ? { max: valueBelow(level, gray.depth) } : { min: level };
  const mask = threshold(gray, range);
  if (!options.fillHoles) return mask;
  clearOutside(mask, options.roi && resolveArea("countObjects", image, options));
  particleKernels.fillParticleHoles(mask, options.connectivity !== 4, mask);
  return mask;
}

/**
 * Thresholds a gray or colour image and lists the objects in it, in one step. Each has area, centre,
 * box, `orientation`, `aspectRatio` and `holeCount`; their count is the list's `length`.
 *
 * @returns The objects in raster order, labelled from 1.
 * @example
 * countObjects(photo, { objects: "dark", threshold: 120, minArea: 30, rejectBorder: true });
 */
export function countObjects<M extends Measurement = never>(
  image: Image,
  options: CountObjectsOptions<M> = {},
): Particle<M | "orientation" | "aspectRatio" | "holeCount">[] {
  const caller = "countObjects";
  checkImage(caller, image, { kinds: ["gray", "rgb"] });
  checkOptions(caller, options, rules);
  const { minArea = 0, maxArea = Infinity, rejectBorder, measure = [] } = options;
  if (minArea > maxArea) {
    throw new RangeError(
      `${caller}: minArea (${minArea}) is above maxArea (${maxArea}); swap them`,
    );
  }
  const wanted = { ...options, measure: [...REPORTED, ...measure], source: image };
  const all = surveyOf(caller, objectMask(image, options), wanted);
  const column = pixelColumns(caller, all.set);
  const [areas, touches] = [column("area"), rejectBorder ? column("touchesBorder") : []];
  const isSized = (area = 0): boolean => area >= minArea && area <= maxArea;
  const kept = subset(all.set, (i) => isSized(areas[i]) && !touches[i]);
  const survey = { ...all, set: { ...kept, labels: kept.labels.map((_, i) => i + 1) } };
  return particleList(survey, measureRows(survey), { noun: "object" });
}
