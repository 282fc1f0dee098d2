import * as v from "valibot";
import { check, checkOptions } from "../checks/check.js";
import { anyOf, number, oneOf, rule } from "../checks/rules.js";
import { optionalArea } from "../image/area.js";
import { channelOf } from "../image/channels.js";
import { anImage, checkSameSize } from "../image/checks.js";
import { areaDoubts, type MeasureOptions, measureRules } from "../image/coverage.js";
import { Image } from "../image/image.js";
import type { IntoOptions } from "../image/output.js";
import { whereMeasured } from "../measure/charts.js";
import { partOf } from "../measure/part.js";
import { statisticsOf } from "../measure/statistics.js";
import { colorKernels, type DeltaEFormula } from "../native/color.js";
import type { PixelArray, Pixels } from "../native/pixels.js";
import { thresholdOutput } from "../process/pixels/threshold.js";
import type { Clippable } from "../result/doubts.js";
import { result } from "../result/result.js";
import { asRgb, checkColor } from "./spaces.js";

/** A colour in CIE L*a*b*, under D65. */
export interface Lab {
  /** From 0 for black to 100 for white. */
  readonly lightness: number;
  /** From green, negative, to red. */
  readonly a: number;
  /** From blue, negative, to yellow. */
  readonly b: number;
}

/** A Lab colour, or sRGB as `[red, green, blue]` from 0 to 255. */
export type Color = Lab | readonly number[];

/** The mean of each channel at the image's own depth, and that colour in Lab. */
export interface MeanColor extends Lab, Clippable {
  readonly red: number;
  readonly green: number;
  readonly blue: number;
  /** How many pixels were averaged. */
  readonly count: number;
}

/** Options of {@link deltaE}. */
export interface DeltaEOptions {
  /** @defaultValue "ciede2000" */
  readonly formula?: DeltaEFormula;
}

/** Options of {@link colorDifference}. */
export interface ColorDifferenceOptions extends DeltaEOptions, IntoOptions {}

const [level, axis] = [number(0, 255).schema, number(-1000, 1000).schema];
const aColor = rule(
  "[red, green, blue] from 0 to 255, or { lightness, a, b }",
  v.union([v.strictTuple([level, level, level]), v.object({ lightness: axis, a: axis, b: axis })]),
);
const aReference = anyOf(anImage, aColor);
const formulaRules = { formula: oneOf(["cie76", "cie94", "ciede2000"]) };

function onePixel(data: PixelArray): Pixels {
  return { width: 1, height: 1, channels: data.length, data };
}

/** Sixteen bits keep the fractions of a mean. */
function asPixel(color: Color): Pixels {
  if ("lightness" in color) return onePixel(Float32Array.of(color.lightness, color.a, color.b));
  return onePixel(Uint16Array.from(color, (value) => Math.round(257 * value)));
}

/** Converts `[red, green, blue]`, as sRGB from 0 to 255, to Lab. */
export function toLab(color: Color): Lab {
  check("toLab", "color", color, aColor);
  const lab = new Float32Array(3);
  colorKernels.convertLab(asPixel(color), onePixel(lab));
  const [lightness = 0, a = 0, b = 0] = lab;
  return { lightness, a, b };
}

/**
 * How different two colours look. About 1 is just visible side by side, and 5 is plain to see.
 *
 * @example
 * deltaE(meanColor(part, { roi }), meanColor(master, { roi })) < 3;
 */
export function deltaE(sample: Color, reference: Color, options: DeltaEOptions = {}): number {
  check("deltaE", "sample", sample, aColor);
  check("deltaE", "reference", reference, aColor);
  checkOptions("deltaE", options, formulaRules);
  const { formula = "ciede2000" } = options;
  const distance = new Float32Array(1);
  colorKernels.colorDifference(asPixel(sample), asPixel(reference), formula, onePixel(distance));
  return distance[0] ?? NaN;
}

/**
 * Makes a gray `f32` image of each pixel's {@link deltaE} from a colour, or from the same pixel of
 * another image. Images are taken as sRGB of 8 or 16 bits.
 *
 * @example
 * threshold(colorDifference(fabric, meanColor(fabric)), { min: 8 }); // stains
 */
export function colorDifference(
  image: Image,
  reference: Color | Image,
  options: ColorDifferenceOptions = {},
): Image {
  const caller = "colorDifference";
  checkColor(caller, image, "lab");
  check(caller, "reference", reference, aReference);
  checkOptions(caller, options, { ...formulaRules, into: anImage });
  if (reference instanceof Image) {
    checkColor(caller, reference, "lab", "reference");
    checkSameSize(caller, image, reference);
  }
  const other = reference instanceof Image ? asRgb(reference) : asPixel(reference);
  const target = thresholdOutput(caller, image, options.into, "gray", "f32");
  colorKernels.colorDifference(asRgb(image), other, options.formula ?? "ciede2000", target);
  return target;
}

/**
 * Averages the colour of an image or a region, of 8 or 16 bits. With an empty mask all is NaN.
 *
 * @example
 * const { red, lightness } = meanColor(photo, { roi: rect(10, 10, 20, 20) });
 */
export function meanColor(image: Image, options: MeasureOptions = {}): MeanColor {
  checkColor("meanColor", image, "lab");
  checkOptions("meanColor", options, measureRules);
  const area = optionalArea("meanColor", image, options);
  const doubts = areaDoubts("meanColor", image, area, options);
  const [part, runs] = partOf("meanColor", asRgb(image), area);
  const means = [0, 1, 2].map(
    (channel) => statisticsOf(channelOf("meanColor", part, channel), runs).mean,
  );
  const [red = NaN, green = NaN, blue = NaN] = means;
  const count = area?.pixels ?? image.width * image.height;
  const scaled = means.map((mean) => Math.min(image.depth === "u8" ? mean : mean / 257, 255));
  const lab = count > 0 ? toLab(scaled) : { lightness: NaN, a: NaN, b: NaN };
  return result({ red, green, blue, ...lab, count, ...doubts.fields }, () => {
    const listed = (values: number[]): string => values.map((value) => value.toFixed(1)).join(", ");
    return doubts.shownWith({
      summary: `Mean colour: RGB ${listed(means)}; Lab ${listed([lab.lightness, lab.a, lab.b])}`,
      panels: [whereMeasured(image, area)],
    });
  });
}
