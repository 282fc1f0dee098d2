import { check, checkOptions } from "../../checks/check.js";
import type { ValueRange } from "../../checks/limits.js";
import { number, oneOf } from "../../checks/rules.js";
import { notice } from "../../host/notice.js";
import { type Area, optionalArea } from "../../image/area.js";
import { channelOf } from "../../image/channels.js";
import { checkImage } from "../../image/checks.js";
import type { Depth } from "../../image/formats.js";
import type { Image } from "../../image/image.js";
import { binValues } from "../../measure/bins.js";
import { aValueRange } from "../../measure/histogram.js";
import { statisticsOf } from "../../measure/statistics.js";
import { asSamples, findStrays, straysText } from "../../measure/strays.js";
import { imageKernels } from "../../native/image.js";
import type { Runs } from "../../native/pixels.js";
import { type Curve, type CurveShape, pointKernels } from "../../native/point.js";
import { thresholdKernels } from "../../native/threshold.js";
import { DEGREE } from "../../roi/angles.js";
import { aDepth, mapPoints, type PixelOptions, pointRules, writeCurve } from "./point.js";

/**
 * How `t`, from 0 to 1, is bent. "sqrt", "root" (`t ** (1 / power)`) and "log" open up the shadows;
 * "square", "power" (`t ** power`) and "exp" the highlights.
 */
export type ToneCurve = "linear" | "square" | "sqrt" | "power" | "root" | "log" | "exp";

/** Options of {@link equalize}. */
export interface EqualizeOptions extends PixelOptions {
  /**
   * The values to spread out. Those below become the darkest, and those above the brightest.
   * @defaultValue 0 to 255 for `u8`, otherwise the lowest to the highest value found, hot and dead
   * pixels apart
   */
  readonly range?: ValueRange;
}

/** Options of {@link toneCurve}. */
export interface ToneCurveOptions extends EqualizeOptions {
  /** For "power" and "root". @defaultValue 1.5 */
  readonly power?: number;
  /** What the ends of `range` become. @defaultValue 0 to 255 for a `u8` result, otherwise the image's extremes */
  readonly to?: ValueRange;
  /** Of the result. @defaultValue the image's */
  readonly depth?: Depth;
}

/** Options of {@link adjustTone}. The defaults change nothing. */
export interface AdjustToneOptions extends PixelOptions {
  /** What level 128 becomes before gamma, 0 to 255. @defaultValue 128 */
  readonly brightness?: number;
  /** The slope in degrees, from 0 (flat) to 90 (a threshold). @defaultValue 45 */
  readonly contrast?: number;
  /** Above 1 brightens the shadows. @defaultValue 1 */
  readonly gamma?: number;
}

const TONAL = { kinds: ["gray", "rgb"] } as const;
const SHAPES: Readonly<Record<ToneCurve, (power: number) => CurveShape>> = {
  linear: () => ({ shape: "power", power: 1 }),
  square: () => ({ shape: "power", power: 2 }),
  sqrt: () => ({ shape: "power", power: 0.5 }),
  power: (power) => ({ shape: "power", power }),
  root: (power) => ({ shape: "power", power: 1 / power }),
  log: () => ({ shape: "log" }),
  exp: () => ({ shape: "exp" }),
};
const aCurve = oneOf(Object.keys(SHAPES));
const aPower = number(0.001, 1000);
const equalizeRules = { ...pointRules, range: aValueRange };
const curveRules = { ...equalizeRules, power: aPower, to: aValueRange, depth: aDepth };
const adjustRules = {
  ...pointRules,
  brightness: number(0, 255),
  contrast: number(0, 90),
  gamma: aPower,
};

/** The darkest and brightest value: 0 and 255 for `u8`, otherwise those of any channel, strays apart. */
function extremesOf(caller: string, image: Image, area: Area | undefined): ValueRange {
  if (image.depth === "u8") return [0, 255];
  const { count, min, max } = statisticsOf(...asSamples(image, area?.runs));
  if (count === 0) return [0, 0];
  const strays = findStrays(image, area?.runs, [min, max]);
  if (!strays) return [min, max];
  notice(`${caller}: the scale leaves out ${straysText(strays)}`, `${caller}: strays`);
  return strays.range;
}

/**
 * Stretches a range of values over the whole scale, along a curve. It works on each channel, and
 * NaN stays NaN.
 *
 * @example
 * toneCurve(image, "linear", { range: [40, 160] });
 * toneCurve(twelveBit, "sqrt", { depth: "u8" });
 */
export function toneCurve(image: Image, curve: ToneCurve, options: ToneCurveOptions = {}): Image {
  checkImage("toneCurve", image, TONAL);
  check("toneCurve", "curve", curve, aCurve);
  checkOptions("toneCurve", options, curveRules);
  const { power = 1.5, depth = image.depth, into } = options;
  const area = optionalArea("toneCurve", image, options);
  const to = options.to ?? (depth === "u8" ? ([0, 255] as const) : undefined);
  const extremes = options.range && to ? to : extremesOf("toneCurve", image, area);
  const [[low, high], [first, last]] = [options.range ?? extremes, to ?? extremes];
  return mapPoints("toneCurve", image, { area, into, depth }, (source, target) =>
    writeCurve(source, target, { ...SHAPES[curve](power), low, high, first, last }),
  );
}

/** Sets the brightness, contrast and gamma of an 8-bit image, in every channel. */
export function adjustTone(image: Image, options: AdjustToneOptions = {}): Image {
  checkImage("adjustTone", image, { ...TONAL, depths: ["u8"] });
  checkOptions("adjustTone", options, adjustRules);
  const { brightness = 128, contrast = 45, gamma = 1, into } = options;
  const slope = Math.min(Math.max(Math.tan(contrast * DEGREE), 1e-6), 1e6);
  const [low, high] = [128 - brightness / slope, 128 + (255 - brightness) / slope];
  const area = optionalArea("adjustTone", image, options);
  return mapPoints("adjustTone", image, { area, into }, (source, target) =>
    writeCurve(source, target, {
      shape: "power",
      power: 1 / gamma,
      low,
      high,
      first: 0,
      last: 255,
    }),
  );
}

/**
 * The negative: `255 - v` for `u8`, and otherwise the image's own lowest plus highest value less
 * `v`. In a binary image foreground and background swap.
 */
export function invert(image: Image, options: PixelOptions = {}): Image {
  checkImage("invert", image, { kinds: ["gray", "rgb", "binary"] });
  checkOptions("invert", options, pointRules);
  const area = optionalArea("invert", image, options);
  const [low, high] = extremesOf("invert", image, area);
  const sum = new Float64Array(image.channels).fill(low + high);
  return mapPoints("invert", image, { area, into: options.into }, (source, target) => {
    if (image.kind === "binary") thresholdKernels.thresholdRange(source, target, 0, 0, 1);
    else pointKernels.combineSamples("subtract", sum, source, target);
  });
}

/** The curve that flattens a plane's histogram, or `undefined` if it has under two values in range. */
function flatteningCurve(
  plane: Image,
  runs: Runs | undefined,
  [first, last]: ValueRange,
  range: ValueRange = [first, last],
): Curve | undefined {
  const isFloat = plane.depth === "f32";
  const values = isFloat ? Infinity : Math.floor(range[1]) - Math.ceil(range[0]) + 1;
  const bins = Math.min(Math.max(values, 1), 65536);
  const { counts, count, start, binWidth } = binValues(plane, runs, bins, range);
  const darkest = counts.find((pixels) => pixels > 0) ?? 0;
  if (darkest === count) return undefined;
  const steps = new Float64Array(bins);
  for (let bin = 0, passed = -darkest; bin < bins; bin++) {
    passed += counts[bin] ?? 0;
    steps[bin] = Math.max(passed, 0) / (count - darkest);
  }
  return { shape: "steps", steps, low: start, high: start + bins * binWidth, first, last };
}

/** Equalizes one channel into `target`, which may be the plane itself, from the histogram of an area. */
export function writeEqualized(
  caller: string,
  plane: Image,
  target: Image,
  area: Area | undefined,
  range?: ValueRange,
  scale: ValueRange = extremesOf(caller, plane, area),
): void {
  const curve = flatteningCurve(plane, area?.runs, scale, range);
  if (curve) writeCurve(plane, target, curve);
  else target.data.set(plane.data);
}

/**
 * Spreads the values so that each level holds about as many pixels. It works on each channel, which
 * shifts colours; `colorEqualize` does not. A flat image stays as it is, and NaN stays NaN.
 */
export function equalize(image: Image, options: EqualizeOptions = {}): Image {
  checkImage("equalize", image, TONAL);
  checkOptions("equalize", options, equalizeRules);
  const area = optionalArea("equalize", image, options);
  return mapPoints("equalize", image, { area, into: options.into }, (source, target) => {
    if (image.channels === 1)
      return writeEqualized("equalize", source, target, area, options.range);
    const planes = [0, 1, 2].map((channel) => channelOf("equalize", source, channel));
    for (const plane of planes) writeEqualized("equalize", plane, plane, area, options.range);
    imageKernels.interleavePlanes(planes, target);
  });
}
