import type { Image } from "../image/image.js";
import { measureKernels } from "../native/measure.js";
import type { Runs } from "../native/pixels.js";
import { type Statistics, statisticsOf, toStatistics } from "./statistics.js";

/** How often each value occurs, with the statistics of the pixels that were counted. */
export interface Histogram extends Statistics {
  /** Pixels in each bin. Value `v` falls in bin `floor((v - start) / binWidth)`. */
  readonly counts: readonly number[];
  /** The lowest value of the first bin. */
  readonly start: number;
  /** How wide a range of values each bin holds. */
  readonly binWidth: number;
}

/** The lowest and highest value of a range, both inclusive. */
export type ValueRange = readonly [low: number, high: number];

const byteCounts = new Uint32Array(256);

// One pass over the pixels gives all 256 counts, and the statistics follow from those.
function binBytes(
  image: Image,
  runs: Runs | undefined,
  bins: number,
  range: ValueRange,
): Histogram {
  measureKernels.countByteValues(image, runs, byteCounts.fill(0));
  const [start, end] = [Math.ceil(range[0]), Math.floor(range[1])];
  const span = Math.max(end - start + 1, 1);
  const counts = new Array<number>(bins).fill(0);
  let [count, sum, scatter, min, max] = [0, 0, 0, 255, 0];
  for (let value = Math.max(start, 0); value <= Math.min(end, 255); value++) {
    const pixels = byteCounts[value] ?? 0;
    if (pixels === 0) continue;
    const bin = Math.floor(((value - start) * bins) / span);
    counts[bin] = (counts[bin] ?? 0) + pixels;
    count += pixels;
    sum += pixels * value;
    min = Math.min(min, value);
    max = value;
  }
  const mean = sum / count;
  for (let value = min; value <= max; value++) {
    scatter += (byteCounts[value] ?? 0) * (value - mean) ** 2;
  }
  return {
    counts,
    start,
    binWidth: span / bins,
    ...toStatistics([count, mean, scatter, min, max]),
  };
}

/** Bins a one-channel image. The range is 0 to 255 for `u8`, and otherwise that of its values. */
export function binValues(
  image: Image,
  runs: Runs | undefined,
  bins: number,
  range?: ValueRange,
): Histogram {
  if (image.depth === "u8") return binBytes(image, runs, bins, range ?? [0, 255]);
  const statistics = statisticsOf(image, runs, ...(range ?? []));
  const [low, high] = range ?? (statistics.count ? [statistics.min, statistics.max] : [0, 0]);
  const isFloat = image.depth === "f32";
  const [start, end] = isFloat ? [low, high] : [Math.ceil(low), Math.floor(high)];
  const span = isFloat ? end - start : Math.max(end - start + 1, 1);
  const counts = new Uint32Array(bins);
  measureKernels.countInBins(image, runs, counts, start, end, Math.max(span, 1e-100));
  return { counts: Array.from(counts), start, binWidth: span / bins, ...statistics };
}
