import { checkOptions } from "../checks/check.js";
import { integer, oneOf } from "../checks/rules.js";
import { anImage } from "../image/checks.js";
import type { Image } from "../image/image.js";
import { apartFrom, type IntoOptions, outputImage } from "../image/output.js";
import { binaryKernels } from "../native/binary.js";
import { type ElementOptions, elementRules, resolveElement } from "../process/filters/element.js";
import { erode } from "../process/filters/morphology.js";
import { pixelColumns } from "./columns.js";
import { type ComponentOptions, componentRules } from "./components.js";
import { cellsOf, checkPatternSize } from "./patterns.js";
import { checkBinary, findSet, paintSet, subset } from "./set.js";

/** How thick a particle must be, and whether those or the others are kept. */
export interface SizeFilterOptions extends ElementOptions, ComponentOptions {
  /** How many erosions a large particle survives, 0 to 1000. @defaultValue 2 */
  readonly erosions?: number;
  /** @defaultValue "large" */
  readonly keep?: "large" | "small";
}

/** How narrow a neck must be to be cut. */
export interface SeparateOptions extends ElementOptions, IntoOptions {
  /** How many erosions open the neck, 0 to 1000. By 3x3, each opens 2 pixels. @defaultValue 1 */
  readonly erosions?: number;
}

const rules = { erosions: integer(0, 1000), ...elementRules, into: anImage };

function cores(caller: string, image: Image, iterations: number, options: ElementOptions): Image {
  // Resolving it here words any error for the caller.
  resolveElement(caller, options);
  const { size, shape, element, grid } = options;
  return erode(image, iterations > 0 ? { size, shape, element, grid, iterations } : { size: 1 });
}

/**
 * Keeps particles by their thickness, and leaves their shapes alone: a particle is large if any of
 * it survives some erosions. To keep them by area, use `filterParticles`.
 */
export function sizeFilter(image: Image, options: SizeFilterOptions = {}): Image {
  const caller = "sizeFilter";
  checkBinary(caller, image);
  checkOptions(caller, options, { ...rules, keep: oneOf(["large", "small"]), ...componentRules });
  const { erosions = 2, keep = "large", into } = options;
  const set = findSet(caller, image, options);
  const survives = pixelColumns(caller, set, cores(caller, image, erosions, options))("grayMax");
  const kept = subset(set, (i) => Boolean(survives[i]) === (keep === "large"));
  return paintSet(caller, kept, into);
}

/**
 * Cuts the necks that some erosions open, and restores the rest of each shape. A particle that
 * erodes away stays whole. `splitParticles` needs no number of erosions.
 */
export function separate(image: Image, options: SeparateOptions = {}): Image {
  checkBinary("separate", image);
  checkOptions("separate", options, rules);
  const seeds = cores("separate", image, options.erosions ?? 1, options);
  const target = outputImage("separate", image, options.into);
  binaryKernels.separateCores(image, seeds, target);
  return target;
}

/**
 * How many erosions it takes to clear each pixel. Off the image is background, so an outline is 1.
 * The default 3x3 square gives the chessboard distance, and `shape: "cross"` the city-block one.
 *
 * @returns A gray image of depth `f32`: 0 on the background, and Infinity where no erosion reaches.
 */
export function erosionMap(image: Image, options: ElementOptions & IntoOptions = {}): Image {
  const caller = "erosionMap";
  checkBinary(caller, image);
  checkOptions(caller, options, { ...elementRules, into: anImage });
  const element = resolveElement(caller, options);
  checkPatternSize(caller, "element", element);
  const target = outputImage(caller, { ...image, kind: "gray", depth: "f32" }, options.into);
  binaryKernels.erosionCount(apartFrom(image, target), cellsOf(element), target);
  return target;
}
