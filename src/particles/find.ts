import { checkOptions } from "../checks/check.js";
import { anyOf, listOf, oneOf, text } from "../checks/rules.js";
import { closestName, quote } from "../checks/wording.js";
import { anImage, checkImage, checkSameSize } from "../image/checks.js";
import { clippingDoubts, type MeasureOptions, measureRules } from "../image/coverage.js";
import type { Image } from "../image/image.js";
import { isGray, MEASUREMENTS } from "./catalog.js";
import { particleList } from "./list.js";
import { measureRows, type Survey } from "./rows.js";
import { aConnectivity, checkSegmented, findSet } from "./set.js";
import type { ConnectivityOptions, GrayMeasurements, Measurement, Particle } from "./types.js";

/** Which particles to find, and what to measure on them. */
export interface FindParticlesOptions<M extends Measurement = Measurement>
  extends MeasureOptions,
    ConnectivityOptions {
  /** What to measure beyond area, centre and box, or `"all"`. @defaultValue nothing more */
  readonly measure?: readonly M[] | "all";
  /**
   * The picture that the binary image was made from. Gray measurements are taken on it (on its
   * luminance if it has colour), and the particles are shown on it. @defaultValue none
   */
  readonly source?: Image;
}

/** The rules for {@link FindParticlesOptions}. */
export const findRules = {
  connectivity: aConnectivity,
  measure: anyOf(oneOf(["all"]), { ...listOf(text), expected: 'a list such as ["perimeter"]' }),
  source: anImage,
  ...measureRules,
};

/** Throws unless `name` is a measurement, suggesting the closest. */
export function checkMeasurement(caller: string, name: string): asserts name is Measurement {
  if (MEASUREMENTS.some((known) => known === name)) return;
  const alike = MEASUREMENTS.find((known) => known.toLowerCase().endsWith(name.toLowerCase()));
  const meant = closestName(name, MEASUREMENTS) ?? alike;
  const remedy = meant ? `did you mean "${meant}"?` : `use one of ${MEASUREMENTS.join(", ")}`;
  throw new TypeError(`${caller}: no measurement ${quote(name)}; ${remedy}`);
}

/** Throws if a gray measurement is wanted without an image to take it on. */
export function checkHasSource(caller: string, names: readonly string[], source?: Image): void {
  const gray = names.find(isGray);
  if (gray === undefined || source) return;
  throw new TypeError(`${caller}: ${gray} is measured on a gray image; pass that as source`);
}

/** Finds the particles, and settles what to measure. The options have passed {@link findRules}. */
export function surveyOf(caller: string, image: Image, options: FindParticlesOptions): Survey {
  const { measure = [], source } = options;
  if (source) {
    checkImage(caller, source, { name: "source", kinds: ["gray", "rgb", "hsl", "binary"] });
    checkSameSize(caller, image, source, "the image and source");
  }
  const names = measure === "all" ? MEASUREMENTS.filter((m) => source || !isGray(m)) : measure;
  for (const name of names) checkMeasurement(caller, name);
  checkHasSource(caller, names, source);
  const set = findSet(caller, image, options);
  return { caller, set, names, source, doubts: clippingDoubts(caller, image, set.area, options) };
}

/**
 * Finds the connected particles of a binary or label image, and takes every measurement on them.
 *
 * @returns The particles in raster order of their first pixels.
 */
export function findParticles(
  image: Image,
  options: FindParticlesOptions & { readonly measure: "all"; readonly source: Image },
): Particle<Measurement>[];
/**
 * Finds the connected particles of a binary or label image, and takes every measurement on them
 * but the gray ones, which need `source`.
 *
 * @returns The particles in raster order of their first pixels.
 */
export function findParticles(
  image: Image,
  options: FindParticlesOptions & { readonly measure: "all" },
): Particle<Exclude<Measurement, keyof GrayMeasurements>>[];
/**
 * Finds the connected particles of a binary or label image, and measures them in pixels: area,
 * centre, bounding box, and whatever `measure` lists. A calibrated image also gives `world`.
 *
 * @returns The particles in raster order of their first pixels; none for an empty image.
 * @example
 * findParticles(threshold(photo, { max: 119 }), { measure: ["perimeter", "maxFeret"] })
 *   .filter((particle) => particle.area >= 30);
 */
export function findParticles<M extends Measurement = never>(
  image: Image,
  options?: FindParticlesOptions<M>,
): Particle<M>[];
export function findParticles(image: Image, options: FindParticlesOptions = {}): Particle[] {
  checkSegmented("findParticles", image);
  checkOptions("findParticles", options, findRules);
  const survey = surveyOf("findParticles", image, options);
  return particleList(survey, measureRows(survey));
}
