// The range of an image's values without the few that lie far from all others, as hot pixels do.
import type { Image } from "../image/image.js";
import { measureKernels } from "../native/measure.js";

/** A range, and how many finite samples lie outside it. */
export interface Stretch {
  readonly low: number;
  readonly high: number;
  readonly outliers: number;
}

const PROBES = 512;
// Samples are outliers if all the others are at least this many times nearer to the median.
const FARTHER = 4;

// One in 10,000, as on a poor sensor; on a small image up to 8, but never over one in 100.
const mostOutliers = (samples: number): number =>
  Math.floor(Math.min(samples / 100, Math.max(8, samples / 10_000)));

/** The count, the lowest and the highest of an image's finite samples from `low` to `high`. */
export function samplesWithin(
  { width, height, channels, data }: Image,
  low = -Infinity,
  high = Infinity,
): { count: number; low: number; high: number } {
  const plane = { width: width * channels, height, channels: 1, data };
  const summary = measureKernels.summarizeSamples(plane, undefined, low, high);
  return { count: Number(summary[0]), low: Number(summary[3]), high: Number(summary[4]) };
}

function probesOf({ data }: Image): Float64Array {
  const step = data.length / PROBES;
  // An even step alone could fall in with a pattern in the image.
  const place = (i: number): number => Math.floor((i + ((i * 0.618034) % 1)) * step);
  const values = Float64Array.from({ length: PROBES }, (_, i) => data[place(i)] as number);
  return values.filter(Number.isFinite).sort();
}

/**
 * Narrows the extremes of a gray or colour image for as long as that leaves out only a few samples.
 * A few probes settle it for an ordinary image, which costs no pass over its pixels.
 */
export function withoutOutliers(image: Image, low: number, high: number): Stretch {
  const probes = probesOf(image);
  const median = probes[probes.length >> 1];
  let stretch: Stretch = { low, high, outliers: 0 };
  let total: number | undefined;
  while (median !== undefined) {
    const reach = Math.max(stretch.high - median, median - stretch.low) / FARTHER;
    const far = probes.filter((value) => Math.abs(value - median) > reach).length;
    if (reach === 0 || far > PROBES / 50) break;
    total ??= image.depth === "f32" ? samplesWithin(image).count : image.data.length;
    const near = samplesWithin(image, median - reach, median + reach);
    const outliers = total - near.count;
    // On a flat ground, the few samples that differ are all there is to see.
    if (outliers > mostOutliers(total) || near.low === near.high) break;
    stretch = { low: near.low, high: near.high, outliers };
  }
  return stretch;
}
