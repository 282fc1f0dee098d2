// Hot and dead pixels. In an image of more than 8 bits one of them can be the minimum or the maximum
// by far, and then everything else falls into one bin. A small, bright object can be so too, but it
// has neighbours like itself.
import { at } from "../checks/at.js";
import type { ValueRange } from "../checks/limits.js";
import { counted } from "../checks/wording.js";
import { medianOf } from "../geometry/vectors.js";
import { copyImage } from "../image/access.js";
import type { Image } from "../image/image.js";
import { allocateImage } from "../image/output.js";
import { particleKernels } from "../native/particles.js";
import type { Pixels, Runs } from "../native/pixels.js";
import { thresholdKernels } from "../native/threshold.js";
import { boundsOfRuns, runsOfBox } from "../roi/raster.js";
import { countPixels } from "../roi/runs.js";
import { brief, statisticsOf } from "./statistics.js";

/** Isolated samples whose values lie far outside all others. */
export interface Strays {
  /** Their places in the image's `data`. */
  readonly indices: readonly number[];
  /** The lowest and the highest of the other values. */
  readonly range: ValueRange;
}

// Sensor defects come singly, in clusters of up to 2 by 2, or as a whole column or row.
const LARGEST_DEFECT = 4;
const SAMPLES = 512;
// The share of the samples at either end that may be defects.
const TAIL = 0.02;
// Steps of this share never fall in with the period of a pattern.
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** An image's channels side by side as one, and the same runs of that. */
export function asSamples(
  { width, height, channels, data }: Image,
  runs?: Runs,
): [Pixels, Runs | undefined] {
  const wide = channels === 1 ? runs : runs?.map((value, i) => (i % 3 ? value * channels : value));
  return [{ width: width * channels, height, channels: 1, data }, wide];
}

// The range of all but the tails, from a sample.
function bulkOf({ data, width }: Pixels, runs: Runs | undefined): ValueRange {
  const total = runs ? countPixels(runs) : data.length;
  const count = Math.min(total, SAMPLES);
  const values = new Float64Array(count);
  let kept = 0;
  let run = 0;
  let passed = 0;
  for (let i = 0; i < count; i++) {
    let index = Math.floor(((i + ((i * GOLDEN) % 1)) * total) / count);
    if (runs) {
      for (; index - passed >= at(runs, run + 2) - at(runs, run + 1); run += 3) {
        passed += at(runs, run + 2) - at(runs, run + 1);
      }
      index += at(runs, run) * width + at(runs, run + 1) - passed;
    }
    if (Number.isFinite(data[index])) values[kept++] = at(data, index);
  }
  if (kept === 0) return [0, 0];
  const sorted = values.subarray(0, kept).sort();
  const tail = Math.floor(TAIL * kept);
  return [at(sorted, tail), at(sorted, kept - 1 - tail)];
}

// Far is more than the range's own width beyond it: for Gaussian noise, 6 deviations from the mean.
const widened = ([low, high]: ValueRange): ValueRange => [2 * low - high, 2 * high - low];

/** The values beyond which a sample might be a stray. It is quick, and may spare the search. */
export const likelyValues = (image: Image, runs?: Runs): ValueRange =>
  widened(bulkOf(...asSamples(image, runs)));

// The finite samples outside a range, in connected groups, and whether each is one straight line.
function groupsOutside(samples: Pixels, runs: Runs, [low, high]: ValueRange) {
  const { width, height, data } = samples;
  const mask = allocateImage("strays", { width, height, kind: "binary", depth: "u8" });
  thresholdKernels.thresholdRanges(
    samples,
    mask,
    Float64Array.of(low, high, 0, -3.5e38, 3.5e38, 1),
  );
  const found = particleKernels.findComponents(mask, runs, true, false);
  const whole = boundsOfRuns(runs);
  return Array.from(found.labels, (_, i) => {
    const own = found.runs.subarray(3 * at(found.spans, 2 * i), 3 * at(found.spans, 2 * i + 1));
    const indices: number[] = [];
    for (let k = 0; k < own.length; k += 3) {
      for (let x = at(own, k + 1); x < at(own, k + 2); x++) {
        if (Number.isFinite(data[at(own, k) * width + x])) indices.push(at(own, k) * width + x);
      }
    }
    const box = boundsOfRuns(own);
    const isColumn = box.width === 1 && box.height === whole.height;
    return { indices, isLine: isColumn || (box.height === 1 && box.width === whole.width) };
  });
}

/** The strays of a gray or colour image of more than 8 bits, whose values span `extremes`. */
export function findStrays(
  image: Image,
  area: Runs | undefined,
  extremes: ValueRange = [-Infinity, Infinity],
): Strays | undefined {
  if (image.depth === "u8" || image.kind === "labels") return undefined;
  const [samples, runs] = asSamples(image, area);
  let [low, high] = bulkOf(samples, runs);
  const isWithin = ([least, most]: ValueRange): boolean =>
    !(extremes[0] < least || extremes[1] > most);
  if (isWithin(widened([low, high]))) return undefined;
  const everything =
    runs ?? runsOfBox({ x: 0, y: 0, width: samples.width, height: samples.height });
  const groups = groupsOutside(samples, everything, widened([low, high]));
  for (const { indices, isLine } of groups) {
    if (isLine || indices.length <= LARGEST_DEFECT) continue;
    // An object, which may have a defect in it too.
    const values = Float64Array.from(indices, (i) => at(image.data, i)).sort();
    low = Math.min(low, at(values, LARGEST_DEFECT));
    high = Math.max(high, at(values, values.length - 1 - LARGEST_DEFECT));
  }
  const [least, most] = widened([low, high]);
  // On a perfectly flat ground, single pixels are all that there is to see.
  if (low === high || isWithin([least, most])) return undefined;
  const isStray = (i: number): boolean => at(image.data, i) < least || at(image.data, i) > most;
  const indices = groups.flatMap((group) => group.indices.filter(isStray));
  if (indices.length === 0) return undefined;
  const { min, max } = statisticsOf(samples, runs, least, most);
  return { indices, range: [min, max] };
}

/** A copy in which each stray has the median of the sound pixels around it. */
export function withoutStrays(image: Image, { indices, range: [low, high] }: Strays): Image {
  const { width, channels, data } = image;
  const copy = copyImage(image);
  const steps = [-1, 0, 1].flatMap((dy) => [-1, 0, 1].map((dx) => ({ dx, dy })));
  for (const index of indices) {
    const x = Math.floor(index / channels) % width;
    const around = steps
      .filter(({ dx }) => x + dx >= 0 && x + dx < width)
      .map(({ dx, dy }) => data[index + (dy * width + dx) * channels] ?? NaN)
      .filter((value) => value >= low && value <= high);
    copy.data[index] =
      around.length > 0 ? medianOf(around) : Math.min(Math.max(at(data, index), low), high);
  }
  return copy;
}

/** The start of a sentence, which counts the strays and gives the range of the rest. */
export function straysText({ indices, range: [low, high] }: Strays): string {
  return `${counted(indices.length, "isolated pixel")} (hot or dead?) far outside the others' ${brief(low)} to ${brief(high)}`;
}
