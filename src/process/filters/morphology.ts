import { check, checkOptions } from "../../checks/check.js";
import { integer, oneOf } from "../../checks/rules.js";
import type { Image } from "../../image/image.js";
import { allocateImage } from "../../image/output.js";
import { type Element, type Extreme, filterKernels } from "../../native/filters.js";
import { applyFilter, checkOrdered, type FilterOptions, filterRules } from "./apply.js";
import { type ElementOptions, elementRules, reflectElement, resolveElement } from "./element.js";
import { windowOf } from "./window.js";

/** Options of {@link erode}, {@link dilate} and {@link morphology}. */
export interface MorphologyOptions extends ElementOptions, FilterOptions {
  /** How many times each erosion and dilation is done, 1 to 1000. @defaultValue 1 */
  readonly iterations?: number;
}

/**
 * - "open" removes bright details that the element does not fit in; "close" removes dark ones.
 * - "topHat" and "blackHat" give just those bright or dark details, on a level background.
 * - "properOpen" and "properClose" remove less: they spare details that lie close together.
 * - "autoMedian" smooths bright and dark details alike.
 * - "gradient" is the dilation less the erosion, which outlines shapes. "innerGradient" and
 *   "outerGradient" are its parts inside and outside bright shapes.
 */
export type MorphologyOperation =
  | "open"
  | "close"
  | "topHat"
  | "blackHat"
  | "properOpen"
  | "properClose"
  | "autoMedian"
  | "gradient"
  | "innerGradient"
  | "outerGradient";

const rules = { ...elementRules, iterations: integer(1, 1000), ...filterRules };

/** Writes a result that is computed from an image. The two share no pixels. */
type Step = (source: Image, target: Image) => void;

const spareLike = (image: Image): Image => allocateImage("morphology", image);

/** One step after another. They take turns at two images, so that the last one writes the target. */
function chain(...steps: Step[]): Step {
  return (source, target) => {
    const spare = steps.length > 1 ? spareLike(target) : target;
    steps.reduce((from, step, i) => {
      const to = (steps.length - i) % 2 === 1 ? target : spare;
      step(from, to);
      return to;
    }, source);
  };
}

function both(join: (a: Image, b: Image, target: Image) => void, first: Step, second: Step): Step {
  return (source, target) => {
    const spare = spareLike(target);
    first(source, target);
    second(source, spare);
    join(target, spare, target);
  };
}

function extremeUnder(element: Element, extreme: Extreme, iterations = 1): Step {
  const step: Step = (source, target) =>
    filterKernels.extremeUnder(source, target, element, extreme, source.kind === "binary");
  return iterations === 1 ? step : chain(...Array<Step>(iterations).fill(step));
}

// Unlike a copy, this turns a binary image's foreground into 1.
const original = extremeUnder(windowOf(1), "least");

const difference = (a: Step, b: Step): Step => both(filterKernels.subtractSaturated, a, b);

function extremeOf(extreme: Extreme, first: Step, second: Step): Step {
  return both((a, b, target) => filterKernels.extremeOfTwo(a, b, target, extreme), first, second);
}

/** How an operation is made of erosion and dilation, and the longest chain of those in it. */
interface Recipe {
  readonly passes: number;
  readonly compose: (erode: Step, dilate: Step) => Step;
}

const openCloseOpen: Recipe["compose"] = (e, d) => chain(e, d, d, e, e, d);
const properOpen: Recipe["compose"] = (e, d) => extremeOf("least", original, openCloseOpen(d, e));

const RECIPES: Readonly<Record<MorphologyOperation, Recipe>> = {
  open: { passes: 2, compose: (e, d) => chain(e, d) },
  close: { passes: 2, compose: (e, d) => chain(d, e) },
  topHat: { passes: 2, compose: (e, d) => difference(original, chain(e, d)) },
  blackHat: { passes: 2, compose: (e, d) => difference(chain(d, e), original) },
  properOpen: { passes: 6, compose: properOpen },
  properClose: {
    passes: 6,
    compose: (e, d) => extremeOf("greatest", original, openCloseOpen(e, d)),
  },
  autoMedian: {
    passes: 6,
    compose: (e, d) => extremeOf("greatest", openCloseOpen(e, d), properOpen(e, d)),
  },
  gradient: { passes: 1, compose: (e, d) => difference(d, e) },
  innerGradient: { passes: 1, compose: (e) => difference(original, e) },
  outerGradient: { passes: 1, compose: (_, d) => difference(d, original) },
};

function applyRecipe(
  caller: string,
  image: Image,
  recipe: Recipe,
  options: MorphologyOptions,
): Image {
  checkOrdered(caller, image);
  checkOptions(caller, options, rules);
  const { iterations = 1 } = options;
  const element = resolveElement(caller, options);
  const reachOf = (side: number): number => (side - 1) * iterations * recipe.passes + 1;
  return applyFilter(caller, image, options, {
    window: { width: reachOf(element.width), height: reachOf(element.height) },
    run: recipe.compose(
      extremeUnder(element, "least", iterations),
      extremeUnder(reflectElement(element), "greatest", iterations),
    ),
  });
}

/**
 * Shrinks bright shapes: each sample becomes the lowest under the element. NaN and cells off the
 * image are ignored. A binary image gives 0 and 1.
 *
 * @example
 * erode(binary, { size: 7, shape: "disc" });
 */
export function erode(image: Image, options: MorphologyOptions = {}): Image {
  return applyRecipe("erode", image, { passes: 1, compose: (e) => e }, options);
}

/**
 * Grows bright shapes: each sample spreads over the element wherever it is the highest. NaN and
 * cells off the image are ignored. A binary image gives 0 and 1.
 */
export function dilate(image: Image, options: MorphologyOptions = {}): Image {
  return applyRecipe("dilate", image, { passes: 1, compose: (_, d) => d }, options);
}

/**
 * Combines erosions and dilations of a gray, colour or binary image.
 *
 * @example
 * morphology(binary, "open", { size: 5 }); // removes specks
 * morphology(image, "blackHat", { size: 31 }); // dark marks, whatever the lighting
 */
export function morphology(
  image: Image,
  operation: MorphologyOperation,
  options: MorphologyOptions = {},
): Image {
  check("morphology", "operation", operation, oneOf(Object.keys(RECIPES)));
  return applyRecipe("morphology", image, RECIPES[operation], options);
}
