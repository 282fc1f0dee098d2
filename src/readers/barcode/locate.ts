// Finding patches of parallel bars, at any angle and size. Each small window gets the direction of
// its gradients, and neighbours that agree are joined by region growing, on each level of a pyramid.
import type { Image } from "../../image/image.js";
import { allocateImage } from "../../image/output.js";
import { readerKernels } from "../../native/readers.js";
import { warpKernels } from "../../native/warp.js";
import { DEGREE } from "../../roi/angles.js";
import type { Point, RotatedRect } from "../../roi/types.js";
import { boxAround } from "./boxes.js";

/** A box whose width runs across the bars, and the centres of the windows that showed them. */
export interface Candidate {
  readonly box: RotatedRect;
  readonly points: readonly Point[];
  /** The share of the box that those windows fill. */
  readonly density: number;
  /** The pixels from one window to the next. */
  readonly tile: number;
}

/** Print also has parallel strokes, but it fills less of its box than this. */
export const DENSE = 0.6;

/** Whether a patch is as dense and as large as the smallest code, of 8 by 2 windows. */
export function looksLikeCode({ density, points }: Candidate): boolean {
  return density > DENSE && points.length >= 16;
}

// The step between windows, in pixels: `kStripeTile` in the native kernel.
const TILE = 8;
const MIN_WINDOWS = 5;
// How far the bars of a curved or tilted label turn from their mean direction.
const MAX_BEND = 14 * DEGREE;
// A patch is at least so many tiles across its bars, and at most so many times as high as that.
const LEAST_TILES = 4.5;
const MOST_SLENDER = 4;
// Two windows away, so that one wide bar does not part a code.
const NEIGHBORS = [-2, -1, 0, 1, 2].flatMap((y) => [-2, -1, 0, 1, 2].map((x) => ({ x, y })));

function halve(gray: Image): Image {
  const width = gray.width >> 1;
  const height = gray.height >> 1;
  const half = allocateImage("readBarcodes", { width, height, kind: "gray", depth: "u8" });
  const axis = { origin: 0.5, step: 2 };
  warpKernels.resample(gray, half, axis, axis, "bilinear");
  return half;
}

// Takes out of `directions` the windows that join a seed and agree with their mean direction.
function growCluster(directions: Image, seed: number): { windows: number[]; angle: number } {
  const { width, height, data } = directions;
  const windows: number[] = [];
  let cosine = 0;
  let sine = 0;
  const take = (index: number): void => {
    cosine += Math.cos(2 * (data[index] as number));
    sine += Math.sin(2 * (data[index] as number));
    data[index] = NaN;
    windows.push(index);
  };
  take(seed);
  for (const index of windows) {
    const mean = Math.atan2(sine, cosine) / 2;
    for (const step of NEIGHBORS) {
      const x = (index % width) + step.x;
      const y = Math.floor(index / width) + step.y;
      if (x < 0 || y < 0 || x >= width || y >= height) continue;
      const bend = Math.abs((data[y * width + x] as number) - mean);
      if (bend < MAX_BEND || bend > Math.PI - MAX_BEND) take(y * width + x);
    }
  }
  return { windows, angle: -Math.atan2(sine, cosine) / 2 / DEGREE };
}

function candidatesAt(gray: Image, scale: number): Candidate[] {
  const windowsIn = (side: number): number => Math.floor((side - 2) / TILE) - 1;
  const width = windowsIn(gray.width);
  const height = windowsIn(gray.height);
  const directions = allocateImage("readBarcodes", { width, height, kind: "gray", depth: "f32" });
  readerKernels.findStripes(gray, directions);
  const found: Candidate[] = [];
  const centerOf = (index: number): number => (TILE * (index + 1) + 1) * scale - 0.5;
  for (let seed = 0; seed < directions.data.length; seed++) {
    if (Number.isNaN(directions.data[seed])) continue;
    const { windows, angle } = growCluster(directions, seed);
    if (windows.length < MIN_WINDOWS) continue;
    const points = windows.map((index) => ({
      x: centerOf(index % width),
      y: centerOf(Math.floor(index / width)),
    }));
    const box = boxAround(points, angle, (TILE * scale) / 2);
    const density = (points.length * (TILE * scale) ** 2) / (box.width * box.height);
    // One long line is parallel to itself, but it is no code.
    if (box.width >= LEAST_TILES * TILE * scale && box.width > box.height / MOST_SLENDER)
      found.push({ box, points, density, tile: TILE * scale });
  }
  return found;
}

/** A box around all of an image, whose width runs along its longer side. */
export function wholeBox({ width, height }: Image): RotatedRect {
  const corners = [
    { x: 0, y: 0 },
    { x: width - 1, y: height - 1 },
  ];
  return boxAround(corners, width >= height ? 0 : 90, 0.5);
}

/** Where a `u8` gray image may hold linear codes, best first. A code may be listed at several sizes. */
export function locateBars(gray: Image): Candidate[] {
  const found: Candidate[][] = [];
  const fits = ({ width, height }: Image, side: number): boolean => Math.min(width, height) >= side;
  // A thin strip can only hold a code along its length.
  if (!fits(gray, 3 * TILE + 2))
    return [{ box: wholeBox(gray), points: [wholeBox(gray)], density: 1, tile: TILE }];
  let level = gray;
  for (let scale = 1; fits(level, 2 * TILE + 2); scale *= 2) {
    found.push(candidatesAt(level, scale));
    if (!fits(level, 4 * TILE + 4)) break;
    level = halve(level);
  }
  return found.flat().sort((a, b) => b.points.length - a.points.length);
}
