import { checkOptions } from "../checks/check.js";
import { cyclicLimits, endsOf, type Limits, limits } from "../checks/limits.js";
import { integer, number } from "../checks/rules.js";
import { optionalArea } from "../image/area.js";
import type { Image } from "../image/image.js";
import { thresholdKernels } from "../native/threshold.js";
import { clearOutside, thresholdOutput } from "../process/pixels/threshold.js";
import { type PlaneEditOptions, planeEditRules } from "./planes.js";
import {
  byPlane,
  checkColor,
  PLANE_NAMES,
  PLANES,
  type PlaneName,
  planesNamedIn,
  spaceWith,
  toSpace,
} from "./spaces.js";

/** Inclusive ranges for some planes of one space. A hue range such as `[245, 10]` wraps through red. */
export type PlaneRanges = { readonly [Name in PlaneName]?: Limits };

/** Options of {@link colorThreshold}. Pixels outside `roi` become 0. */
export interface ColorThresholdOptions extends PlaneRanges, PlaneEditOptions {
  /** What the pixels inside become, 1 to 255. @defaultValue 1 */
  readonly foreground?: number;
}

const aHue = { ...number(0, 255), expected: "from 0 to 255 (red 0, green 85, blue 171)" };
const rules = {
  ...byPlane(PLANE_NAMES, () => limits()),
  hue: cyclicLimits(aHue),
  ...planeEditRules,
  foreground: integer(1, 255),
};

/**
 * Makes a binary image of the pixels whose colour lies in all the ranges given. Grays have hue 0,
 * like red, so give a hue range a least saturation too.
 *
 * @example
 * const red = colorThreshold(photo, { hue: [245, 10], saturation: [90, 255] });
 */
export function colorThreshold(image: Image, options: ColorThresholdOptions): Image {
  const caller = "colorThreshold";
  checkColor(caller, image);
  checkOptions(caller, options, rules);
  const space = spaceWith(caller, planesNamedIn(options), options.space);
  checkColor(caller, image, space);
  const area = optionalArea(caller, image, options);
  const triples = PLANES[space].flatMap((name) => [...endsOf(options[name]), 0]);
  const planes = toSpace(caller, image, space, options.hueOffset);
  const target = thresholdOutput(caller, image, options.into);
  thresholdKernels.thresholdChannels(
    planes,
    target,
    Float64Array.from(triples),
    options.foreground ?? 1,
  );
  return clearOutside(target, area);
}
