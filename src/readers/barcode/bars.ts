// The bars under a linear reading: their direction and size, and their edges on lines across them.
import { at } from "../../checks/at.js";
import type { Image } from "../../image/image.js";
import type { Pixels } from "../../native/pixels.js";
import { DEGREE, direction, wrapAngle } from "../../roi/angles.js";
import { cornersOf } from "../../roi/outline.js";
import type { Point, RotatedRect } from "../../roi/types.js";
import { frameOn, samplePatch } from "../patch.js";
import { boxAround } from "./boxes.js";
import { drawLines, findBarEdges, normalize, type Pass } from "./edges.js";

/** Parallel bars. */
export interface Bars {
  /** Its width runs straight across the bars, from the code's start to its end. */
  readonly box: RotatedRect;
  /** The narrowest bar's width, in pixels. */
  readonly module: number;
  /** In pixels. */
  readonly widestSpace: number;
  /** 1 for dark bars, and -1 for light ones. */
  readonly polarity: number;
}

/** As `offsetPoint` from a box's centre, for thousands of points: it finds the direction once. */
function axesOf(box: RotatedRect): (along: number, down: number) => Point {
  const { x, y } = box;
  const u = direction(box.angle);
  return (along, down) => ({ x: x + along * u.x - down * u.y, y: y + along * u.y + down * u.x });
}

const DIRECTION_SAMPLES = 1500;
// Steps that spread points evenly over a square: the plastic number's inverse and its square.
const EVEN_STEP = { x: 0.7548776662, y: 0.569840291 };

/**
 * The direction across the bars in a box: the main axis of the gradients there (the structure tensor,
 * with Scharr's weights). It is the one of the two ways that is nearer to the box's own angle.
 */
function angleAcrossBars({ width, height, data }: Image, box: RotatedRect): number {
  const pointAt = axesOf(box);
  let cosine = 0;
  let sine = 0;
  for (let i = 0; i < DIRECTION_SAMPLES; i++) {
    const along = (((i * EVEN_STEP.x) % 1) - 0.5) * box.width;
    const down = (((i * EVEN_STEP.y) % 1) - 0.5) * box.height;
    const point = pointAt(along, down);
    const x = Math.round(point.x);
    const y = Math.round(point.y);
    if (x < 1 || y < 1 || x > width - 2 || y > height - 2) continue;
    const center = y * width + x;
    const rise = (from: number, step: number): number =>
      (data[from + step] as number) - (data[from - step] as number);
    const dx = 10 * rise(center, 1) + 3 * (rise(center - width, 1) + rise(center + width, 1));
    const dy = 10 * rise(center, width) + 3 * (rise(center - 1, width) + rise(center + 1, width));
    cosine += dx * dx - dy * dy;
    sine += 2 * dx * dy;
  }
  if (cosine === 0 && sine === 0) return box.angle;
  const turn = wrapAngle(-Math.atan2(sine, cosine) / DEGREE - 2 * box.angle) / 2;
  // A scan line that is turned further leaves any code, so other edges than the bars' have won.
  return Math.abs(turn) < 45 ? box.angle + turn : box.angle;
}

/** The rows of a box, straightened. Each sample is the mean of at most 2x2. */
export function sampleRows(
  gray: Image,
  box: RotatedRect,
  width: number,
  height: number,
): Float32Array[] {
  const frame = frameOn(cornersOf(box), { width, height });
  const { across, down } = frame.map;
  const map = { ...frame.map, across: Math.min(across, 2), down: Math.min(down, 2) };
  const data = samplePatch("readBarcodes", gray, { ...frame, map }).data as Float32Array;
  return Array.from({ length: height }, (_, y) => data.subarray(y * width, (y + 1) * width));
}

const UNSHARPENED: Pass = { sharpen: 0, swing: 0.35, level: 0.2 };

/** Where bars start and end on a row. `reach` is about five modules, in samples. */
export function edgesOfRow(levels: Float32Array, reach: number, polarity: number): number[] {
  return findBarEdges(normalize({ levels, blurred: levels }, reach, polarity), UNSHARPENED);
}

const MEASURED_ROWS = 7;
const MOST_COLUMNS = 2400;
const FEWEST_EDGES = 16;
// For bars that are too blurred to be counted. Only EAN and UPC are read then, and they have 95.
const USUAL_MODULES = 95;
// In every symbology, at least this share of the pairs of neighbours are both one module wide.
const NARROW_PAIRS = 0.1;

/** Measures the bars between some points, which were read along roughly this angle. */
export function measureBars(
  gray: Image,
  points: readonly Point[],
  angle: number,
  polarity: number,
): Bars {
  const box = boxAround(points, angleAcrossBars(gray, boxAround(points, angle, 0.5)), 0.5);
  const columns = Math.min(Math.ceil(2 * box.width), MOST_COLUMNS);
  const rows = sampleRows(gray, box, columns, MEASURED_ROWS)
    .map((row) => edgesOfRow(row, columns / 20, polarity))
    .filter((edges) => edges.length >= FEWEST_EDGES)
    .sort((a, b) => a.length - b.length);
  if (rows.length === 0) {
    const module = box.width / USUAL_MODULES;
    return { box, module, widestSpace: 4 * module, polarity };
  }
  const edges = at(rows, rows.length >> 1).map((x) => (x * box.width) / columns);
  const pairs = edges.slice(2).map((x, i) => x - at(edges, i));
  pairs.sort((a, b) => a - b);
  const spaces = edges.flatMap((x, i) => (i > 0 && i % 2 === 0 ? [x - at(edges, i - 1)] : []));
  return {
    box,
    module: at(pairs, Math.floor(NARROW_PAIRS * pairs.length)) / 2,
    widestSpace: Math.max(...spaces),
    polarity,
  };
}

/** A line across the bars. Positions are pixels from the middle of their box. */
export interface Trace {
  /** Alternately of a bar's start and of its end. */
  readonly edges: readonly number[];
  /** The stretch that is in view. */
  readonly from: number;
  readonly to: number;
}

const TRACED_ROWS = 12;
const SAMPLES_PER_MODULE = 4;

/** Follows lines across the bars and on for `beyond` modules past each end, as far as can be seen. */
export function traceLines(
  gray: Image,
  isSeen: (point: Point) => boolean,
  { box, module, polarity }: Bars,
  beyond: number,
  most = TRACED_ROWS,
): Trace[] {
  const length = box.width + 2 * beyond * module;
  const columns = Math.min(Math.ceil((SAMPLES_PER_MODULE * length) / module), 4 * MOST_COLUMNS);
  const count = Math.min(Math.ceil(box.height), most);
  const positionOf = (column: number): number => ((column + 0.5) / columns - 0.5) * length;
  const pointAt = axesOf(box);
  return sampleRows(gray, { ...box, width: length }, columns, count).flatMap((row, y) => {
    const down = ((y + 0.5) / count - 0.5) * box.height;
    const sees = (column: number): boolean => isSeen(pointAt(positionOf(column), down));
    // A slanted code may have its middle out of view on this line, and still one of its ends in.
    const seed = [0.5, 0.3, 0.7, 0.2, 0.8].map((share) => Math.floor(share * columns)).find(sees);
    if (seed === undefined) return [];
    let first = seed;
    let last = seed;
    while (first > 0 && sees(first - 1)) first--;
    while (last < columns - 1 && sees(last + 1)) last++;
    // What is out of view becomes paper, so that a bar on the border has both of its edges.
    if (first > 0 || last < columns - 1) {
      const seen = row.subarray(first, last + 1);
      const paper = polarity * seen.reduce((most, level) => Math.max(most, polarity * level), -255);
      row.fill(paper, 0, first).fill(paper, last + 1);
    }
    const edges = edgesOfRow(row, (5 * module * columns) / length, polarity).map(positionOf);
    return [{ edges, from: positionOf(first - 0.5), to: positionOf(last + 0.5) }];
  });
}

/** Traced lines as a picture that the decoder can read. */
export function drawTraces(traces: readonly Trace[], { module }: Bars): Pixels {
  const reach = Math.max(...traces.flatMap(({ from, to }) => [-from, to]));
  const columnOf = (x: number): number => (SAMPLES_PER_MODULE * (x + reach)) / module + 1;
  const lines = traces.map(({ edges }) => edges.map(columnOf));
  return drawLines(lines, Math.ceil(columnOf(reach)) + 1);
}
