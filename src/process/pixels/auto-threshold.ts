import { checkOptions } from "../../checks/check.js";
import { flag, integer, oneOf } from "../../checks/rules.js";
import { type Area, optionalArea } from "../../image/area.js";
import { checkImage } from "../../image/checks.js";
import { areaDoubts } from "../../image/coverage.js";
import type { Image } from "../../image/image.js";
import { luminanceOf } from "../../image/luminance.js";
import { binValues, type Histogram } from "../../measure/bins.js";
import { histogramSeries, valueLabel, whereMeasured } from "../../measure/charts.js";
import { brief, type Statistics } from "../../measure/statistics.js";
import { findStrays, straysText } from "../../measure/strays.js";
import type { Runs } from "../../native/pixels.js";
import { thresholdKernels } from "../../native/threshold.js";
import type { Clippable, StrictOptions } from "../../result/doubts.js";
import type { Presentation } from "../../result/presentation.js";
import { result } from "../../result/result.js";
import { chooseCuts, type ThresholdMethod } from "./levels.js";
import { pointRules, writeByValue } from "./point.js";
import { clearOutside, type MultiThresholdOptions, thresholdOutput } from "./threshold.js";

/** Options of {@link autoThreshold}. Only pixels in `roi` are counted, and the others become 0. */
export interface AutoThresholdOptions extends MultiThresholdOptions, StrictOptions {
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
export interface AutoThreshold extends Clippable {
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
  strict: flag,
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

const BINS = 256;
// With nearly all pixels this near to the fullest bin, a cut among them would be too coarse.
const BUSY_REACH = 8;
const BUSY_SHARE = 0.98;

// A small glint stretches the bins of a deep image until all else shares a few of them.
function fineEnough(gray: Image, runs: Runs | undefined, coarse: Histogram): Histogram {
  const { counts, count, min, max, binWidth } = coarse;
  if (gray.depth === "f32" ? !(binWidth > 0) : binWidth <= 1) return coarse;
  const mode = counts.indexOf(Math.max(...counts));
  const busy = counts.slice(Math.max(0, mode - BUSY_REACH), mode + BUSY_REACH + 1);
  if (busy.reduce((sum, pixels) => sum + pixels) < BUSY_SHARE * count) return coarse;
  const bins = gray.depth === "f32" ? BINS * BINS : Math.min(max - min + 1, BINS * BINS);
  return binValues(gray, runs, bins, [min, max]);
}

/** The classes of a histogram, darkest first. They span `extremes`, or all of `u8`. */
export function classRanges(
  gray: Image,
  counted: Histogram,
  method: ThresholdMethod,
  classes: number,
  extremes: Statistics = counted,
): ClassRange[] {
  const { counts, start, binWidth } = counted;
  let [min, end] = gray.depth === "u8" ? [0, 255] : [extremes.min, extremes.max];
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
 * Chooses a threshold from the histogram, and applies it. Colour is judged by its luminance. A flat
 * image and NaN pixels become 0. Beyond 8 bits, hot and dead pixels have no say in the level.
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
  const doubts = areaDoubts(caller, image, area, options);
  const all = binValues(gray, area?.runs, BINS);
  const strays = findStrays(gray, area?.runs, [all.min, all.max]);
  if (strays) {
    doubts.add(
      "stray pixels",
      `the level was chosen without ${straysText(strays)}; median(image) removes such pixels`,
    );
  }
  const counted = strays ? binValues(gray, area?.runs, BINS, strays.range) : all;
  // Given finer bins, the other methods would cut the noise instead of finding a small object.
  const binned = method === "interclass" ? fineEnough(gray, area?.runs, counted) : counted;
  const rising = classRanges(gray, binned, method, classes, all);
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
  const found = {
    image: clearOutside(target, area),
    level: rising[0]?.max ?? NaN,
    ranges,
    ...doubts.fields,
  };
  return result(found, () => doubts.shownWith(present(image, area, counted, method, found)));
}
