// The levels of a picture deeper than 8 bits, where one pixel can be far brighter than all the rest.
import { at } from "../checks/at.js";
import type { Image } from "../image/image.js";
import { atDepth } from "../image/luminance.js";
import { allocateImage } from "../image/output.js";
import { statisticsOf } from "../measure/statistics.js";
import { readerKernels } from "../native/readers.js";
import { median } from "../process/filters/rank.js";
import { maximum, minimum } from "../process/pixels/arithmetic.js";

/** The levels that become black and white. */
export interface LevelRange {
  readonly low: number;
  readonly high: number;
}

const LARGEST_FLOAT = 3e38;
// A median dims the thinnest strokes to about half, so they stay within one range of its extremes.
const HOT_RANGES = 1.5;
// A picture whose extremes lie within so many deviations of its mean has no hot pixel that matters.
const USUAL_DEVIATIONS = 5;

function finiteStatistics({ width, height, channels, data }: Image) {
  const samples = { width: width * channels, height, channels: 1, data };
  return statisticsOf(samples, undefined, -LARGEST_FLOAT, LARGEST_FLOAT);
}

/** The lowest and highest finite level. */
export function fullRange(image: Image): LevelRange {
  const { count, min, max } = finiteStatistics(image);
  return count ? { low: min, high: max } : { low: 0, high: 0 };
}

/** The range of the levels that neighbouring pixels share, if hot or dead pixels lie far outside it. */
export function rangeWithoutHotPixels(image: Image): LevelRange | undefined {
  const { mean, deviation, min, max } = finiteStatistics(image);
  if (!(Math.max(max - mean, mean - min) > USUAL_DEVIATIONS * deviation)) return undefined;
  const { low, high } = fullRange(median(image));
  const isFar = Math.max(max - high, low - min) > HOT_RANGES * (high - low);
  return isFar && high > low ? { low, high } : undefined;
}

/** The image with hot and dead pixels limited to the range of the others; itself if it has none. */
export function withoutHotPixels(image: Image): Image {
  const range = rangeWithoutHotPixels(image);
  return range ? maximum(minimum(image, range.high), range.low) : image;
}

// A glint or a lamp in view may fill up to this share of the picture.
const GLINT_SHARE = 0.02;
const QUANTILE_SAMPLES = 4001;

/** The range of a gray image without its darkest and its lightest 2%. */
export function rangeWithoutGlints({ data }: Image): LevelRange {
  // Steps of the golden ratio fall in with no row length or bar pitch.
  const step = (Math.sqrt(5) - 1) / 2;
  const levels = Float64Array.from(
    { length: QUANTILE_SAMPLES },
    (_, i) => data[Math.floor(((i * step) % 1) * data.length)] as number,
  )
    .filter(Number.isFinite)
    .sort();
  const skipped = Math.floor(GLINT_SHARE * levels.length);
  if (levels.length === 0) return { low: 0, high: 0 };
  return { low: at(levels, skipped), high: at(levels, levels.length - 1 - skipped) };
}

/** A gray image of any depth in `u8`, with a range of its levels as 0 to 255. */
export function stretched(gray: Image, { low, high } = fullRange(gray)): Image {
  const bytes = allocateImage("readBarcodes", { ...gray, depth: "u8" });
  readerKernels.stretchToBytes(atDepth("readBarcodes", gray, "f32"), low, high, bytes);
  return bytes;
}
