import { checkOptions } from "../../checks/check.js";
import { integer, oneOf } from "../../checks/rules.js";
import { type Area, optionalArea } from "../../image/area.js";
import { checkImage } from "../../image/checks.js";
import type { Image } from "../../image/image.js";
import { luminanceOf } from "../../image/luminance.js";
import { binValues, type Histogram } from "../../measure/bins.js";
import { histogramSeries, valueLabel, whereMeasured } from "../../measure/charts.js";
import { brief } from "../../measure/statistics.js";
import { thresholdKernels } from "../../native/threshold.js";
import type { Presentation } from "../../result/presentation.js";
import { result } from "../../result/result.js";
import { chooseCuts, type ThresholdMethod } from "./levels.js";
import { pointRules, writeByValue } from "./point.js";
import { clearOutside, type MultiThresholdOptions, thresholdOutput } from "./threshold.js";

/** Options of {@link autoThreshold}. Only pixels in `roi` are counted, and the others become 0. */
export interface AutoThresholdOptions extends MultiThresholdOptions {
  /** @defaultValue "interclass"; "clustering" for more than two classes */
  readonly method?: ThresholdMethod;
  /** Which side is foreground; with more classes, which end is numbered highest. @defaultValue "bright" */
  readonly objects?: "bright" | "dark";
  /** 2 to 256. @defaultValue 2 */
  readonly classes?: number;
}

/** The values of one class, both inclusive, as `threshold` takes them. */
export interface ClassRange {
  readonly min: number;
  readonly max: number;
}

/** A threshold that was chosen from the histogram. */
export interface AutoThreshold {
  /** Binary; with more than two classes, labels from 0. */
  readonly image: Image;
  /** The highest value of the darkest class. */
  readonly level: number;
  /** The values of each class, by its number. A flat image has only class 0. */
  readonly ranges: readonly ClassRange[];
}

/** Which side of a threshold is foreground. */
export const aPolarity = oneOf(["bright", "dark"]);

const rules = {
  ...pointRules,
  method: oneOf(["interclass", "clustering", "entropy", "metric", "moments"]),
  objects: aPolarity,
  classes: integer(2, 256),
};

/** The nearest 32-bit floats below a number, and at or above it. */
function floatsAround(value: number): [number, number] {
  const floats = Float32Array.of(value);
  const [bits, nearest = 0] = [new Int32Array(floats.buffer), floats[0]];
  if (nearest === 0) return value > 0 ? [0, 2 ** -149] : [-(2 ** -149), 0];
  bits[0] = (bits[0] ?? 0) + Math.sign(nearest) * (nearest < value ? 1 : -1);
  const [neighbour = 0] = floats;
  return nearest < value ? [nearest, neighbour] : [neighbour, nearest];
}

/** The classes of a histogram, darkest first. They span the values found, or all of `u8`. */
export function classRanges(
  gray: Image,
  counted: Histogram,
  method: ThresholdMethod,
  classes: number,
): ClassRange[] {
  const { counts, start, binWidth } = counted;
  let [min, end] = gray.depth === "u8" ? [0, 255] : [counted.min, counted.max];
  const ranges = chooseCuts(counts, method, classes).map((cut) => {
    const edge = start + cut * binWidth;
    const [max, next] =
      gray.depth === "f32" ? floatsAround(edge) : [Math.ceil(edge) - 1, Math.ceil(edge)];
    const range = { min, max };
    min = next;
    return range;
  });
  return [...ranges, { min, max: end }];
}

function present(
  source: Image,
  area: Area | undefined,
  counted: Histogram,
  method: string,
  found: AutoThreshold,
): Presentation {
  const levels = found.ranges
    .map(({ max }) => max)
    .sort((a, b) => a - b)
    .slice(0, -1);
  const summary =
    levels.length === 0
      ? "No threshold: the image is flat"
      : `Threshold at ${levels.slice(0, 8).map(brief).join(", ")}${levels.length > 8 ? ", …" : ""} (${method})`;
  const between = source.depth === "f32" ? 0 : 0.5;
  const guides = levels.map((level) => ({
    axis: "x" as const,
    value: level + between,
    label: levels.length > 8 ? "" : brief(level),
  }));
  return {
    summary,
    panels: [
      whereMeasured(found.image, area),
      {
        type: "chart",
        series: [histogramSeries(counted, source.depth)],
        guides,
        xLabel: valueLabel(source),
        yLabel: "Pixels",
      },
    ],
  };
}

/**
 * Chooses a threshold from a histogram of 256 bins, and applies it. Colour is judged by its
 * luminance. A flat image and NaN pixels become 0.
 *
 * @example
 * const { image: parts, level } = autoThreshold(backlit, { objects: "dark" });
 */
export function autoThreshold(image: Image, options: AutoThresholdOptions = {}): AutoThreshold {
  const caller = "autoThreshold";
  checkImage(caller, image);
  checkOptions(caller, options, rules);
  const {
    classes = 2,
    method = classes > 2 ? "clustering" : "interclass",
    objects,
    into,
  } = options;
  if (classes > 2 && method !== "clustering") {
    throw new RangeError(
      `${caller}: method "${method}" makes 2 classes; for ${classes} use "clustering"`,
    );
  }
  const area = optionalArea(caller, image, options);
  const gray = luminanceOf(caller, image);
  const counted = binValues(gray, area?.runs, 256);
  const rising = classRanges(gray, counted, method, classes);
  const ranges = objects === "dark" ? rising.toReversed() : rising;
  // The outer classes are left open, so that infinite pixels join them.
  const triples = Float64Array.from(
    ranges
      .slice(1)
      .flatMap((range, i) => [
        range === rising[0] ? -Infinity : range.min,
        range === rising.at(-1) ? Infinity : range.max,
        i + 1,
      ]),
  );
  const target = thresholdOutput(caller, gray, into, classes > 2 ? "labels" : "binary");
  const write = (from: Image, to: Image): void =>
    thresholdKernels.thresholdRanges(from, to, triples);
  if (classes > 4) writeByValue(gray, target, write);
  else write(gray, target);
  const found = { image: clearOutside(target, area), level: rising[0]?.max ?? NaN, ranges };
  return result(found, () => present(image, area, counted, method, found));
}
