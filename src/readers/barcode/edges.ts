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

/** Scales a line by its own extremes within `reach` samples. `sign` is -1 for light bars. */
export function normalize(line: Profile, reach: number, sign: number): Profile {
  const { length } = line.levels;
  const block = Math.ceil(reach / 2);
  const count = Math.ceil(length / block);
  const [lows, highs] = [
    new Float32Array(count).fill(Infinity),
    new Float32Array(count).fill(-Infinity),
  ];
  for (let i = 0; i < length; i++) {
    const [at, level] = [(i / block) | 0, sign * (line.levels[i] ?? 0)];
    if (level < (lows[at] ?? 0)) lows[at] = level;
    if (level > (highs[at] ?? 0)) highs[at] = level;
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
  const [blacks, whites] = [nearby(lows, Math.min), nearby(highs, Math.max)];
  const ranges = whites.map((white, i) => white - (blacks[i] ?? 0));
  // Where there is next to no contrast, it is a quiet zone, and so white.
  const least = Math.max(
    0.4 * (ranges.slice(count >> 2, count - (count >> 2)).sort()[count >> 2] ?? 0),
    3,
  );
  const [levels, blurred] = [new Float32Array(length), new Float32Array(length)];
  for (let i = 0; i < length; i++) {
    const place = Math.min(Math.max((i + 0.5) / block - 0.5, 0), count - 1);
    const at = place | 0;
    const [share, next] = [place - at, Math.min(at + 1, count - 1)];
    const white = (whites[at] ?? 0) * (1 - share) + (whites[next] ?? 0) * share;
    const gain = 2 / Math.max((ranges[at] ?? 0) * (1 - share) + (ranges[next] ?? 0) * share, least);
    levels[i] = 1 + (sign * (line.levels[i] ?? 0) - white) * gain;
    blurred[i] = 1 + (sign * (line.blurred[i] ?? 0) - white) * gain;
  }
  return { levels, blurred };
}

/** Positions along the line, alternately of a bar's start and of its end. */
export function findBarEdges(
  { levels, blurred }: Profile,
  { sharpen, swing, level }: Pass,
): number[] {
  const sharp = new Float32Array(levels.length);
  for (let i = 0; i < sharp.length; i++) {
    const own = levels[i] ?? 0;
    // Clipping keeps the overshoot beside an edge from becoming a bar.
    sharp[i] = Math.min(Math.max(own + sharpen * (own - (blurred[i] ?? 0)), -0.9), 0.9);
  }
  const at = (i: number): number => sharp[i] ?? 0;
  const edgeBetween = (from: number, to: number): number => {
    const [middle, half] = [(at(from) + at(to)) / 2, (at(to) - at(from)) / 2];
    const room = 0.7 * Math.abs(half);
    const cut = middle + Math.min(Math.max(-level * middle, -room), room);
    let i = from + 1;
    while (i < to && (at(i) - cut) * half < 0) i++;
    return i - (at(i) - cut) / (at(i) - at(i - 1));
  };
  const edges: number[] = [];
  let [previous, extreme, sign] = [-1, 0, 1];
  for (let i = 1; i < sharp.length; i++) {
    const rise = sign * (at(i) - at(extreme));
    if (rise > 0) extreme = i;
    if (rise > -swing) continue;
    if (previous >= 0) edges.push(edgeBetween(previous, extreme));
    [previous, extreme, sign] = [extreme, i, -sign];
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
