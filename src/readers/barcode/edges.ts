// The edges of bars on one scan line, from levels that may be blurred and unevenly lit.
import { at } from "../../checks/at.js";
import type { Pixels } from "../../native/pixels.js";

/** One way of looking at a line. */
export interface Pass {
  /** How strongly blur is undone: the weight of an unsharp mask. */
  readonly sharpen: number;
  /** The least swing that makes a bar, where black to white is 2. */
  readonly swing: number;
  /** Where an edge is put: 0 halfway between its own two extremes, 1 at the local mid-gray. */
  readonly level: number;
}

/** A line's levels and a blurred copy, both scaled so that nearby black is -1 and white is 1. */
export interface Profile {
  readonly levels: Float32Array;
  readonly blurred: Float32Array;
}

// A stretch with less than this share of the line's usual contrast, or of 255 levels, has no bars.
const LEAST_CONTRAST = { share: 0.4, levels: 3 };

/** Scales a line by its own extremes within `reach` samples. `polarity` is -1 for light bars. */
export function normalize(line: Profile, reach: number, polarity: number): Profile {
  const { length } = line.levels;
  const block = Math.ceil(reach / 2);
  const count = Math.ceil(length / block);
  const lows = new Float32Array(count);
  const highs = new Float32Array(count);
  for (let index = 0; index < count; index++) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = index * block, end = Math.min(i + block, length); i < end; i++) {
      const level = polarity * (line.levels[i] as number);
      if (level < low) low = level;
      if (level > high) high = level;
    }
    lows[index] = low;
    highs[index] = high;
  }
  const nearby = (values: Float32Array, pick: typeof Math.max) =>
    values.map((own, i) =>
      pick(
        own,
        values[i - 2] ?? own,
        values[i - 1] ?? own,
        values[i + 1] ?? own,
        values[i + 2] ?? own,
      ),
    );
  const blacks = nearby(lows, Math.min);
  const whites = nearby(highs, Math.max);
  const ranges = whites.map((white, i) => white - (blacks[i] as number));
  // Where there is next to no contrast, it is a quiet zone, and so white.
  const quarter = count >> 2;
  const usual = at(ranges.slice(quarter, count - quarter).sort(), quarter);
  const least = Math.max(LEAST_CONTRAST.share * usual, LEAST_CONTRAST.levels);
  const levels = new Float32Array(length);
  const blurred = line.blurred === line.levels ? levels : new Float32Array(length);
  for (let i = 0; i < length; i++) {
    const place = Math.min(Math.max((i + 0.5) / block - 0.5, 0), count - 1);
    const index = place | 0;
    const share = place - index;
    const next = Math.min(index + 1, count - 1);
    const white = (whites[index] as number) * (1 - share) + (whites[next] as number) * share;
    const gain =
      2 /
      Math.max((ranges[index] as number) * (1 - share) + (ranges[next] as number) * share, least);
    levels[i] = 1 + (polarity * (line.levels[i] as number) - white) * gain;
    blurred[i] = 1 + (polarity * (line.blurred[i] as number) - white) * gain;
  }
  return { levels, blurred };
}

// Where sharpened levels are clipped, and how far from halfway an edge may be put, in half swings.
const CLIP = 0.9;
const MOST_BIAS = 0.7;

/** Positions along the line, alternately of a bar's start and of its end. */
export function findBarEdges(
  { levels, blurred }: Profile,
  { sharpen, swing, level }: Pass,
): number[] {
  const sharp = new Float32Array(levels.length);
  for (let i = 0; i < sharp.length; i++) {
    const own = levels[i] as number;
    // Clipping keeps the overshoot beside an edge from becoming a bar.
    sharp[i] = Math.min(Math.max(own + sharpen * (own - (blurred[i] as number)), -CLIP), CLIP);
  }
  const sharpAt = (i: number): number => sharp[i] as number;
  const edgeBetween = (from: number, to: number): number => {
    const middle = (sharpAt(from) + sharpAt(to)) / 2;
    const half = (sharpAt(to) - sharpAt(from)) / 2;
    const room = MOST_BIAS * Math.abs(half);
    const cut = middle + Math.min(Math.max(-level * middle, -room), room);
    let i = from + 1;
    while (i < to && (sharpAt(i) - cut) * half < 0) i++;
    return i - (sharpAt(i) - cut) / (sharpAt(i) - sharpAt(i - 1));
  };
  // An extreme counts once the line has swung back from it, and an edge lies between two extremes.
  const edges: number[] = [];
  let previous = -1;
  let extreme = 0;
  let sign = 1;
  for (let i = 1; i < sharp.length; i++) {
    const rise = sign * (sharpAt(i) - sharpAt(extreme));
    if (rise > 0) extreme = i;
    if (rise > -swing) continue;
    if (previous >= 0) edges.push(edgeBetween(previous, extreme));
    previous = extreme;
    extreme = i;
    sign = -sign;
  }
  if (sign > 0 && previous >= 0) edges.push(edgeBetween(previous, extreme));
  return edges;
}

/** The pixels that {@link drawLines} gives to each sample, so that edges keep half a sample. */
export const ENLARGEMENT = 2;

/** A picture with one row of black bars for each line of edges. `length` is in samples. */
export function drawLines(lines: readonly (readonly number[])[], length: number): Pixels {
  const width = ENLARGEMENT * length;
  const data = new Uint8Array(width * lines.length).fill(255);
  lines.forEach((edges, y) => {
    const indexOf = (x: number): number => y * width + Math.round(ENLARGEMENT * x);
    // The last bar may run off the line.
    for (let i = 0; i < edges.length; i += 2)
      data.fill(0, indexOf(at(edges, i)), indexOf(edges[i + 1] ?? length));
  });
  return { width, height: lines.length, channels: 1, data };
}
