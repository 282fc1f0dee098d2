import { checkOptions } from "../checks/check.js";
import { type AreaOptions, areaRules } from "../image/area.js";
import { anImage } from "../image/checks.js";
import type { Image } from "../image/image.js";
import { type IntoOptions, outputImage } from "../image/output.js";
import { particleKernels } from "../native/particles.js";
import {
  aConnectivity,
  borderContacts,
  checkBinary,
  checkSegmented,
  findSet,
  paintSet,
  subset,
} from "./set.js";
import type { ConnectivityOptions } from "./types.js";

/** The options of functions that redraw the particles of an image. */
export interface ComponentOptions extends ConnectivityOptions, IntoOptions {}

/** The rules for {@link ComponentOptions}. */
export const componentRules = { connectivity: aConnectivity, into: anImage };

const placedRules = { ...componentRules, ...areaRules };

/**
 * Numbers the particles 1, 2, 3... in raster order of their first pixels. Given a label image, it
 * numbers each connected part of each label afresh. What lies outside `roi` becomes 0.
 *
 * @returns A `labels` image of depth `u32`, in which the background is 0.
 */
export function label(image: Image, options: ComponentOptions & AreaOptions = {}): Image {
  checkSegmented("label", image);
  checkOptions("label", options, placedRules);
  const set = findSet("label", image, options);
  const target = outputImage("label", { ...image, kind: "labels", depth: "u32" }, options.into);
  const numbers = image.kind === "labels" ? set.labels.map((_, i) => i + 1) : set.labels;
  particleKernels.paintParticles(set, target, numbers);
  return target;
}

/**
 * Fills the holes of particles: all background that cannot reach the edge of the image.
 * `connectivity` is that of the particles, and the background takes the other.
 */
export function fillHoles(image: Image, options: ComponentOptions = {}): Image {
  checkBinary("fillHoles", image);
  checkOptions("fillHoles", options, componentRules);
  const target = outputImage("fillHoles", image, options.into);
  particleKernels.fillParticleHoles(image, options.connectivity !== 4, target);
  return target;
}

/**
 * Removes the particles that have a pixel in an outermost row or column of a binary or label
 * image. With `roi`, only those that lie inside it and clear of its edge are kept. The rim of
 * the fill around a turned, shifted or corrected picture counts as the edge.
 */
export function rejectBorder(image: Image, options: ComponentOptions & AreaOptions = {}): Image {
  checkSegmented("rejectBorder", image);
  checkOptions("rejectBorder", options, placedRules);
  const set = findSet("rejectBorder", image, options);
  const touches = borderContacts(set);
  const clear = subset(set, (i) => !touches[i]);
  return paintSet("rejectBorder", clear, options.into);
}

/**
 * Replaces each particle by its convex hull: the pixels in or on the hull of its pixel centres.
 *
 * @returns A binary image, in which hulls may have merged.
 */
export function convexHull(image: Image, options: ComponentOptions = {}): Image {
  checkSegmented("convexHull", image);
  checkOptions("convexHull", options, componentRules);
  const set = findSet("convexHull", image, options);
  const target = outputImage("convexHull", { ...image, kind: "binary", depth: "u8" }, options.into);
  particleKernels.paintHulls(set, target);
  return target;
}
