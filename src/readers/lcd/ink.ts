// A straightened display as ink: how far each place stands out from its own surroundings.
import { at } from "../../checks/at.js";
import { medianOf } from "../../geometry/vectors.js";
import { type Image, imageFrom } from "../../image/image.js";
import { gaussian } from "../../process/filters/gaussian.js";
import { morphology } from "../../process/filters/morphology.js";

/** Whether segments are darker than the display, as on most LCDs, or lit. */
export type SegmentLook = "dark" | "bright";

/** The columns that each digit gets in the straightened display, and its rows. */
export const CELL = 40;
export const HEIGHT = 64;
/** What is kept around the region. Positions of digits do not count it. */
export const MARGIN = { x: 14, y: 4 };

/** The ink with one slant taken out, as a summed-area table (Crow, 1984), for quick sums over boxes. */
export class Sums {
  private readonly table: Float64Array;
  private readonly stride: number;

  constructor(ink: Image, slant: number, power = 1) {
    const { width, height, data } = ink;
    this.stride = width + 1;
    this.table = new Float64Array(this.stride * (height + 1));
    for (let y = 0; y < height; y++) {
      const shift = Math.round(leanAt(y + 0.5 - MARGIN.y, slant));
      for (let x = 0, sum = 0, index = (y + 1) * this.stride + 1; x < width; x++, index++) {
        const level =
          x + shift >= 0 && x + shift < width ? (data[y * width + x + shift] as number) : 0;
        sum += power === 1 ? level : level * level;
        this.table[index] = (this.table[index - this.stride] as number) + sum;
      }
    }
  }

  /** Over `left <= x < right` and `top <= y < bottom`, all integers. Beyond the margin is no ink. */
  sum(left: number, top: number, right: number, bottom: number): number {
    const { table, stride } = this;
    const x0 = Math.min(Math.max(left + MARGIN.x, 0), stride - 1);
    const x1 = Math.min(Math.max(right + MARGIN.x, 0), stride - 1);
    const y0 = Math.min(Math.max(top + MARGIN.y, 0), HEIGHT + 2 * MARGIN.y) * stride;
    const y1 = Math.min(Math.max(bottom + MARGIN.y, 0), HEIGHT + 2 * MARGIN.y) * stride;
    return (
      (table[y1 + x1] as number) -
      (table[y1 + x0] as number) -
      (table[y0 + x1] as number) +
      (table[y0 + x0] as number)
    );
  }

  mean(left: number, top: number, right: number, bottom: number): number {
    return this.sum(left, top, right, bottom) / Math.max((right - left) * (bottom - top), 1);
  }
}

/** How many columns a row is shifted, if the top is `slant` columns right of the bottom. */
export const leanAt = (y: number, slant: number): number => slant * (0.5 - y / HEIGHT);

// Segments that are off still show a little. One that is on differs from the display by this share
// of its brightness, and a lit one also by this many of 255 levels.
const FAINTEST = { share: 0.06, levels: 12 };

// The quantiles of darkness that count as bare display: in one column, and over the whole region.
const PAPER_SHARE = { column: 0.15, region: 0.25 };
// In columns. It takes out noise, and leaves the thinnest stroke of 2.
const SMOOTHING = 0.8;
// Added before the logarithm, as a share of white, so that noise in black does not become ink.
const BLACK_FLOOR = 0.05;

// The level of the display itself in some columns of the region, where most of it may be ink.
function paperLevel({ width, data }: Image, from: number, to: number, share: number): number {
  const levels: number[] = [];
  for (let y = MARGIN.y + 2; y < MARGIN.y + HEIGHT - 2; y += 2) {
    for (let x = from; x < to; x += 2) levels.push(at(data, y * width + x));
  }
  return at(Float32Array.from(levels).sort(), Math.floor(share * levels.length));
}

// Light that falls off towards one end would count as ink there. Its slope is the median
// of those between all pairs of columns (the Theil-Sen estimator), which ignores stems.
function levelled(darkness: Image): Image {
  const { width, data } = darkness;
  const step = Math.ceil((width - 2 * MARGIN.x) / 20);
  const papers: number[] = [];
  for (let x = MARGIN.x + 1; x < width - MARGIN.x - 1; x += step)
    papers.push(paperLevel(darkness, x, x + 1, PAPER_SHARE.column));
  const slope =
    medianOf(
      papers.flatMap((paper, i) => papers.slice(0, i).map((other, j) => (paper - other) / (i - j))),
    ) / step;
  return imageFrom({ ...darkness, data: data.map((level, i) => level - slope * (i % width)) });
}

function inkOf(
  gray: Image,
  look: SegmentLook,
  isBytes: boolean,
): { image: Image; faintest: number } {
  const smooth = gaussian(gray, { sigma: SMOOTHING });
  const levels = smooth.data as Float32Array;
  let low = 0;
  let high = -Infinity;
  for (const level of levels) {
    low = Math.min(low, level);
    high = Math.max(high, level);
  }
  const like = (data: Float32Array): Image => imageFrom({ ...smooth, data });
  // On a logarithmic scale, shade does not change a dark segment's contrast.
  const darkness = like(
    look === "dark"
      ? levels.map((level) => -Math.log((level - low) / (high - low || 1) + BLACK_FLOOR))
      : levels.map((level) => (level - low) / (high - low || 1)),
  );
  const hat = (image: Image, size: [number, number]) => morphology(image, "topHat", { size });
  // One digit may fill its region from side to side; among several there are gaps to go by.
  const isShort = gray.width < 3 * CELL;
  const wide: [number, number] = [(isShort ? 1.5 : 1) * CELL + 1, 1];
  // Ink is narrower than a digit, or else thin; but a thin line along the whole display is its frame.
  const level = isShort ? levelled(darkness) : darkness;
  const narrow = hat(level, wide);
  const thin = hat(hat(level, [1, HEIGHT / 4 + 1]), wide);
  const floorOf = (image: Image): number =>
    paperLevel(image, MARGIN.x, image.width - MARGIN.x, PAPER_SHARE.region);
  const narrowFloor = floorOf(narrow);
  const thinFloor = floorOf(thin);
  const ink = (narrow.data as Float32Array).map((own, i) =>
    Math.max(own - narrowFloor, (thin.data[i] as number) - thinFloor),
  );
  const faintest = Math.max(
    FAINTEST.share,
    look === "bright" && isBytes ? FAINTEST.levels / (high - low) : 0,
  );
  return { image: like(ink), faintest };
}

/** The ink of a display, at any slant. */
export class Ink {
  /** The least ink that a segment which is on can have. */
  readonly faintest: number;
  private readonly image: Image;
  private readonly bySlant = new Map<number, Sums>();

  constructor(
    { gray, isBytes }: { readonly gray: Image; readonly isBytes: boolean },
    readonly look: SegmentLook,
  ) {
    const { image, faintest } = inkOf(gray, look, isBytes);
    this.image = image;
    this.faintest = faintest;
  }

  at(slant: number): Sums {
    const sums = this.bySlant.get(slant) ?? new Sums(this.image, slant);
    this.bySlant.set(slant, sums);
    return sums;
  }

  /** Sums of the ink's square. */
  energy(slant: number): Sums {
    return new Sums(this.image, slant, 2);
  }
}
