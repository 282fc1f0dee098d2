import { measureKernels } from "../native/measure.js";
import type { Pixels, Runs } from "../native/pixels.js";
import type { Clippable } from "../result/doubts.js";
import { significant } from "../result/numbers.js";

/** Statistics of pixel values. NaN and infinite pixels are left out; with none left, all are NaN. */
export interface Statistics extends Clippable {
  /** How many pixels were measured. */
  readonly count: number;
  readonly mean: number;
  /** The standard deviation, dividing by `count`. */
  readonly deviation: number;
  /** The lowest value found. */
  readonly min: number;
  /** The highest value found. */
  readonly max: number;
}

/** From a count, mean, sum of squared deviations, least and greatest value. */
export function toStatistics(summary: ArrayLike<number>): Statistics {
  const [count = 0, mean = NaN, scatter = NaN, min = NaN, max = NaN] = Array.from(summary);
  if (count === 0) return { count, mean: NaN, deviation: NaN, min: NaN, max: NaN };
  return { count, mean, deviation: Math.sqrt(scatter / count), min, max };
}

/** Of the values from `low` to `high` in a one-channel image, or in some runs of it. */
export function statisticsOf(
  image: Pixels,
  runs?: Runs,
  low = -Infinity,
  high = Infinity,
): Statistics {
  return toStatistics(measureKernels.summarizeSamples(image, runs, low, high));
}

/** A number as a summary shows it. */
export function brief(value: number): string {
  return significant(value, 5);
}

/** One line, such as "mean 12.5, deviation 3.1, from 4 to 20". */
export function statisticsText({ count, mean, deviation, min, max }: Statistics): string {
  if (count === 0) return "nothing to measure";
  return `mean ${brief(mean)}, deviation ${brief(deviation)}, from ${brief(min)} to ${brief(max)}`;
}
