// Finds a grid. A plain threshold only has to show a few dots; the lattice grows from those.
import { gap, medianOf } from "../geometry/vectors.js";
import type { Area } from "../image/area.js";
import type { Image } from "../image/image.js";
import { threshold } from "../process/pixels/threshold.js";
import { type Blob, type GridDot, measureDots, placed, roundBlobs, type Target } from "./dots.js";
import { growLattice, Lattice } from "./lattice.js";
import { basisAt, MOST_SKEW } from "./neighbours.js";

/** What the user knows about the dots. */
export interface DotOptions {
  /** Their shade against the ground. @defaultValue whichever gives a grid */
  readonly dots?: "bright" | "dark";
  /** Gray levels that hold the dots and not the ground, for a grid that is not found otherwise. */
  readonly range?: readonly [number, number];
}

const SEEDS_PER_LEVEL = 24;
// Where to cut, between the darkest level and the lightest.
const CUTS = [0.5, 0.3, 0.7, 0.15, 0.85, 0.4, 0.6, 0.07];

function extremes({ data, width }: Image, { runs, pixels }: Area): [number, number] {
  const stride = Math.ceil(pixels / 4000) | 1;
  const levels: number[] = [];
  for (let i = 0, skip = 0; i < runs.length; i += 3) {
    const [start, end] = [(runs[i] ?? 0) * width, runs[i + 2] ?? 0];
    let x = (runs[i + 1] ?? 0) + skip;
    for (; x < end; x += stride) levels.push(data[start + x] ?? NaN);
    skip = x - end;
  }
  const sorted = Float64Array.from(levels.filter(Number.isFinite)).sort();
  const spare = sorted.length >> 10;
  return [sorted[spare] ?? 0, sorted.at(-1 - spare) ?? 0];
}

function seedAt(blob: Blob, blobs: readonly Blob[]): GridDot | undefined {
  const basis = basisAt(blob, blobs);
  if (!basis?.isMirrored || basis.cosine > MOST_SKEW) return undefined;
  return placed(blob, { column: 0, row: 0, across: basis.across, down: basis.down });
}

// Blobs of the commonest size, by area so that specks do not count, from the middle outwards.
function likelyDots(blobs: readonly Blob[]): Blob[] {
  const sizeClass = (blob: Blob): number => Math.round(Math.log2(blob.xx + blob.yy));
  const weights = new Map<number, number>();
  for (const blob of blobs) {
    weights.set(
      sizeClass(blob),
      (weights.get(sizeClass(blob)) ?? 0) + Math.sqrt(blob.xx + blob.yy),
    );
  }
  const [[commonest] = [0]] = [...weights].sort((a, b) => b[1] - a[1]);
  const typical = blobs.filter((blob) => Math.abs(sizeClass(blob) - commonest) <= 1);
  const middle = {
    x: medianOf(typical.map((blob) => blob.x)),
    y: medianOf(typical.map((blob) => blob.y)),
  };
  return typical.sort((a, b) => gap(a, middle) - gap(b, middle));
}

function* gridsAmong(target: Target, blobs: readonly Blob[]): Generator<GridDot[]> {
  let grown = 0;
  for (let i = 0; i < SEEDS_PER_LEVEL && grown < 3; i++) {
    // The first few are central, and the rest spread out in case the middle is spoiled.
    const blob = blobs[Math.max(i, Math.floor(blobs.length * (i / SEEDS_PER_LEVEL) ** 3))];
    const seed = blob && seedAt(blob, blobs);
    const [dot] = seed ? measureDots(target, [seed]) : [];
    if (!seed || !dot) continue;
    grown++;
    yield growLattice(target, dot);
  }
}

// Chance lines up a few specks, but never into a block of three by three.
function hasBlock(dots: readonly GridDot[]): boolean {
  const lattice = new Lattice(dots);
  return dots.some((dot) => lattice.around(dot).length >= (dots.length < 30 ? 8 : 6));
}

/** The dots of the grid in an area, or none; and the round blobs that each threshold showed. */
export function searchGrid(
  gray: Image,
  area: Area,
  contains: Target["contains"],
  { dots, range }: DotOptions,
) {
  const [low, high] = extremes(gray, area);
  const shades = dots ? [dots === "dark"] : [true, false];
  const sightings: Blob[][] = [];
  let best: GridDot[] = [];
  let mask: Image | undefined;
  for (const cut of range ? [0] : CUTS) {
    for (const isDark of shades) {
      const level = low + (high - low) * (isDark ? cut : 1 - cut);
      const cutRange = isDark ? { max: level } : { min: level };
      mask = threshold(gray, {
        ...(range ? { min: range[0], max: range[1] } : cutRange),
        into: mask,
      });
      const blobs = likelyDots(roundBlobs(mask, area.runs));
      sightings.push(blobs);
      for (const grid of gridsAmong({ gray, isDark, contains }, blobs)) {
        if (grid.length > best.length && hasBlock(grid)) best = grid;
        // A lattice along the diagonals would hold only half of them.
        if (best.length > 0.7 * blobs.length) return { dots: best, sightings };
      }
    }
  }
  return { dots: best, sightings };
}
