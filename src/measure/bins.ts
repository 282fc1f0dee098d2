import type { ValueRange } from "../checks/limits.js";
import { VALUE_RANGES } from "../image/formats.js";
import type { Image } from "../image/image.js";
import { measureKernels } from "../native/measure.js";
import type { Runs } from "../native/pixels.js";
import { countPixels } from "../roi/runs.js";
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

const tallies = { bytes: new Uint32Array(256), words: new Uint32Array(65536) };

// Below this, reading 65,536 counts takes longer than a second pass over the pixels.
const MANY_PIXELS = 200_000;

function usedRange(tally: Uint32Array, [lowest, highest]: ValueRange): ValueRange {
  let [low, high] = [lowest, highest];
  while (low <= high && tally[low & 0xffff] === 0) low++;
  while (high > low && tally[high & 0xffff] === 0) high--;
  return low > high ? [0, 0] : [low, high];
}

// One pass over the pixels counts every value, and the statistics follow from those counts.
function binByTally(
  image: Image,
  runs: Runs | undefined,
  bins: number,
  given?: ValueRange,
): Histogram {
  const tally = (image.depth === "u8" ? tallies.bytes : tallies.words).fill(0);
  measureKernels.countValues(image, runs, tally);
  const possible = VALUE_RANGES[image.depth];
  const range = given ?? (image.depth === "u8" ? possible : usedRange(tally, possible));
  const [start, end] = [Math.ceil(range[0]), Math.floor(range[1])];
  const span = Math.max(end - start + 1, 1);
  const last = Math.min(end, possible[1]);
  const counts = new Array<number>(bins).fill(0);
  let [count, sum, scatter, min, max] = [0, 0, 0, Infinity, -Infinity];
  for (let value = Math.max(start, possible[0]); value <= last; value++) {
    const pixels = tally[value & 0xffff] ?? 0;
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
    scatter += (tally[value & 0xffff] ?? 0) * (value - mean) ** 2;
  }
  const statistics = toStatistics([count, mean, scatter, min, max]);
  return { counts, start, binWidth: span / bins, ...statistics };
}

/** Bins a one-channel image. The range is 0 to 255 for `u8`, and otherwise that of its values. */
export function binValues(
  image: Image,
  runs: Runs | undefined,
  bins: number,
  range?: ValueRange,
): Histogram {
  const bytes = image.data.BYTES_PER_ELEMENT;
  const isTallied =
    bytes === 1 || (bytes === 2 && (runs ? countPixels(runs) : image.data.length) > MANY_PIXELS);
  if (isTallied) return binByTally(image, runs, bins, range);
  const statistics = statisticsOf(image, runs, ...(range ?? []));
  const [low, high] = range ?? (statistics.count ? [statistics.min, statistics.max] : [0, 0]);
  const isFloat = image.depth === "f32";
  const [start, end] = isFloat ? [low, high] : [Math.ceil(low), Math.floor(high)];
  const span = isFloat ? end - start : Math.max(end - start + 1, 1);
  const counts = new Uint32Array(bins);
  measureKernels.countInBins(image, runs, counts, start, end, Math.max(span, 1e-100));
  return { counts: Array.from(counts), start, binWidth: span / bins, ...statistics };
}
