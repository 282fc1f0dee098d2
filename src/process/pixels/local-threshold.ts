import { checkOptions } from "../../checks/check.js";
import { number, oneOf, positive } from "../../checks/rules.js";
import { notice } from "../../host/notice.js";
import { type Area, optionalArea } from "../../image/area.js";
import { checkImage } from "../../image/checks.js";
import type { Image } from "../../image/image.js";
import { atDepth, luminanceOf } from "../../image/luminance.js";
import { allocateImage } from "../../image/output.js";
import { binValues } from "../../measure/bins.js";
import { statisticsOf } from "../../measure/statistics.js";
import { findStrays, straysText, withoutStrays } from "../../measure/strays.js";
import { pointKernels } from "../../native/point.js";
import { type LocalLevel, thresholdKernels } from "../../native/threshold.js";
import { localDeviation, localMean } from "../filters/local.js";
import { aWindowSize, type OneOrTwo } from "../filters/window.js";
import { aPolarity, classRanges } from "./auto-threshold.js";
import { pointRules } from "./point.js";
import { clearOutside, type MultiThresholdOptions, thresholdOutput } from "./threshold.js";

/** Options of {@link localThreshold}. Pixels outside `roi` become 0, but still count as neighbours. */
export interface LocalThresholdOptions extends MultiThresholdOptions {
  /**
   * - "background" estimates the background in each window, takes it away, and splits what is left
   *   as `autoThreshold` does. It leaves empty areas empty.
   * - "mean" takes what differs from the window's mean by more than `offset`.
   * - "niblack" asks for `k` deviations more. It also finds the noise in empty areas.
   * - "sauvola" asks for less where the window has contrast, and suits print.
   * @defaultValue "background"
   */
  readonly method?: "background" | "mean" | "niblack" | "sauvola";
  /** The window's odd side, or `[across, down]`. Make it wider than the objects. @defaultValue 31 */
  readonly size?: OneOrTwo;
  /** @defaultValue "bright" */
  readonly objects?: "bright" | "dark";
  /** Gray levels of further contrast that a pixel needs; for "background", the least. @defaultValue 0 */
  readonly offset?: number;
  /** For "niblack" and "sauvola": higher takes fewer pixels. @defaultValue 0.2 */
  readonly k?: number;
  /** For "sauvola": the value of white. @defaultValue 255 for `u8`, otherwise the highest found */
  readonly white?: number;
}

const CALLER = "localThreshold";
const rules = {
  ...pointRules,
  method: oneOf(["background", "mean", "niblack", "sauvola"]),
  size: aWindowSize,
  objects: aPolarity,
  offset: number(-1e30, 1e30),
  k: number(-10, 10),
  white: positive(1e30),
};

/** The level for dark objects is `mean (1 + k (2 deviation / white - 1))`. For bright ones it is mirrored. */
function sauvolaLevel(
  gray: Image,
  sign: number,
  offset: number,
  k: number,
  given?: number,
): LocalLevel {
  const white = given ?? (gray.depth === "u8" ? 255 : statisticsOf(gray).max);
  const slope = white > 1e-30 ? (2 * k) / white : 0;
  if (sign < 0 || slope === 0) return { sign, constant: offset, perMean: k, perProduct: -slope };
  return {
    sign,
    constant: offset + k * white,
    perMean: -k,
    perDeviation: -2 * k,
    perProduct: slope,
  };
}

/** How far each pixel stands out from the mean of the background pixels around it. */
function contrastOf(gray: Image, mean: Image, sign: number, size: OneOrTwo): Image {
  const isBackground = allocateImage(CALLER, { ...gray, depth: "u8" });
  thresholdKernels.thresholdLocally(gray, isBackground, mean, mean, { sign });
  pointKernels.combineSamples("xor", isBackground, Float64Array.of(1), isBackground);
  const background = allocateImage(CALLER, gray);
  pointKernels.combineSamples("multiply", gray, isBackground, background);
  const level = localMean(background, { size, into: mean });
  pointKernels.combineSamples("divide", level, localMean(isBackground, { size }), level);
  pointKernels.combineSamples("subtract", sign > 0 ? gray : level, sign > 0 ? level : gray, level);
  return level;
}

function writeContrasting(
  contrast: Image,
  area: Area | undefined,
  least: number,
  target: Image,
): void {
  const counted = binValues(contrast, area?.runs, 256);
  const [, objects = { min: Infinity }] = classRanges(contrast, counted, "interclass", 2);
  thresholdKernels.thresholdRange(contrast, target, Math.max(objects.min, least), Infinity, 1);
}

// One hot pixel would lift the mean of every window that holds it, and set the scale of all contrast.
function mended(gray: Image): Image {
  if (gray.depth === "u8") return gray;
  const { min, max } = statisticsOf(gray);
  const strays = findStrays(gray, undefined, [min, max]);
  if (!strays) return gray;
  notice(
    `${CALLER}: ${straysText(strays)} took the level of the pixels around`,
    `${CALLER}: strays`,
  );
  return withoutStrays(gray, strays);
}

/**
 * Makes a binary image under uneven light, by comparing each pixel with those around it. Colour is
 * judged by its luminance. A pixel whose window holds a NaN becomes 0. Beyond 8 bits, hot and dead
 * pixels count as having the level around them.
 *
 * @example
 * const print = localThreshold(carton, { objects: "dark", size: 41 });
 */
export function localThreshold(image: Image, options: LocalThresholdOptions = {}): Image {
  checkImage(CALLER, image, { kinds: ["gray", "rgb"] });
  checkOptions(CALLER, options, rules);
  const { method = "background", size = 31, offset = 0, k = 0.2, white } = options;
  const sign = options.objects === "dark" ? -1 : 1;
  const area = optionalArea(CALLER, image, options);
  const gray = mended(
    image.depth === "u32" ? atDepth(CALLER, image, "f32") : luminanceOf(CALLER, image),
  );
  const target = thresholdOutput(CALLER, gray, options.into);
  const mean = localMean(gray, { size });
  if (method === "background")
    writeContrasting(contrastOf(gray, mean, sign, size), area, offset, target);
  else {
    const deviation = method === "mean" ? mean : localDeviation(gray, { size });
    const level =
      method === "sauvola"
        ? sauvolaLevel(gray, sign, offset, k, white)
        : { sign, constant: offset, perDeviation: method === "niblack" ? k : 0 };
    thresholdKernels.thresholdLocally(gray, target, mean, deviation, level);
  }
  return clearOutside(target, area);
}
