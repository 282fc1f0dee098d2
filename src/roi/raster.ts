import type { Runs } from "../native/pixels.js";
import { direction } from "./angles.js";
import { asRotatedRect, extentOf, outlineOf, type Path } from "./outline.js";
import { contoursOf } from "./shapes.js";
import type { Annulus, Box, Contour, Oval, Point, Region, RotatedRect } from "./types.js";

/** The closed stretch of x, relative to a shape's centre, that the shape covers in one row. */
type Stretch = readonly [number, number];
/** Marks the pixels `first <= x <= last` of a row. */
type Cover = (y: number, first: number, last: number) => void;

const EVERYWHERE: Stretch = [-Infinity, Infinity];
const NOWHERE: Stretch = [Infinity, -Infinity];
// Absorbs rounding, so that a pixel centre on a curve counts as inside.
const SLACK = 1e-9;

const overlap = (a: Stretch, b: Stretch): Stretch => [Math.max(a[0], b[0]), Math.min(a[1], b[1])];

/** Where `slope * x + offset >= 0`. */
function halfLine(slope: number, offset: number): Stretch {
  if (slope === 0) return offset >= -SLACK ? EVERYWHERE : NOWHERE;
  return slope > 0 ? [-offset / slope, Infinity] : [-Infinity, -offset / slope];
}

function rectRow(box: RotatedRect, dy: number): Stretch[] {
  const u = direction(box.angle);
  // Open at its far sides, so that a width of n never covers n + 1 pixels.
  const slab = (slope: number, offset: number, size: number): Stretch =>
    overlap(halfLine(slope, size / 2 + offset), halfLine(-slope, size / 2 - offset - 1e-7));
  return [overlap(slab(u.x, dy * u.y, box.width), slab(-u.y, dy * u.x, box.height))];
}

function ovalRow(shape: Oval, dy: number): Stretch[] {
  const u = direction(shape.angle);
  const [a2, b2] = [(shape.width / 2) ** 2, (shape.height / 2) ** 2];
  const reach2 = a2 * u.y ** 2 + b2 * u.x ** 2;
  if (dy * dy > reach2 + SLACK) return [];
  const middle = (dy * u.x * u.y * (a2 - b2)) / reach2;
  const half = Math.sqrt(a2 * b2 * Math.max(0, reach2 - dy * dy)) / reach2;
  return [[middle - half, middle + half]];
}

function annulusRow({ inner, outer, start, end }: Annulus, dy: number): Stretch[] {
  if (Math.abs(dy) > outer) return [];
  const far = Math.sqrt(outer ** 2 - dy ** 2);
  const near = Math.sqrt(Math.max(0, inner ** 2 - dy ** 2));
  const ring: Stretch[] = [
    [-far, -near],
    [near, far],
  ];
  if (end - start >= 360) return ring;
  const [from, to] = [direction(start), direction(end)];
  const sides = [halfLine(from.y, -from.x * dy), halfLine(-to.y, to.x * dy)];
  const sector = end - start <= 180 ? [sides.reduce(overlap)] : sides;
  return ring.flatMap((part) => sector.map((side) => overlap(part, side)));
}

function segmentsOf({ points, closed }: Path): [Point, Point][] {
  const ends = closed || points.length === 1 ? [...points, ...points.slice(0, 1)] : points;
  return ends.slice(1).map((end, i) => [ends[i] ?? end, end]);
}

/** Covers the digital line between the pixels nearest to both ends. */
function coverSegment([from, to]: [Point, Point], window: Box, cover: Cover): void {
  const [x0, y0] = [Math.round(from.x), Math.round(from.y)];
  const [dx, dy] = [Math.round(to.x) - x0, Math.round(to.y) - y0];
  const [left, right] = [Math.min(x0, x0 + dx), Math.max(x0, x0 + dx)];
  const last = Math.min(Math.max(y0, y0 + dy), window.y + window.height - 1);
  for (let y = Math.max(Math.min(y0, y0 + dy), window.y); y <= last; y++) {
    const xAt = (row: number): number => x0 + ((row - y0) * dx) / dy;
    if (dy === 0) cover(y, left, right);
    else if (Math.abs(dy) >= Math.abs(dx)) cover(y, Math.round(xAt(y)), Math.round(xAt(y)));
    else {
      const [a, b] = [xAt(y - 0.5), xAt(y + 0.5)];
      const [first, after] = [Math.ceil(Math.min(a, b)), Math.ceil(Math.max(a, b))];
      cover(y, Math.max(left, first), Math.min(right, after - 1));
    }
  }
}

function coverInterior(segments: [Point, Point][], window: Box, cover: Cover): void {
  const crossings = new Map<number, number[]>();
  for (const [a, b] of segments) {
    const after = Math.min(Math.max(a.y, b.y), window.y + window.height);
    for (let y = Math.max(Math.ceil(Math.min(a.y, b.y)), window.y); y < after; y++) {
      const row = crossings.get(y) ?? [];
      row.push(a.x + ((y - a.y) * (b.x - a.x)) / (b.y - a.y));
      crossings.set(y, row);
    }
  }
  for (const [y, row] of crossings) {
    row.sort((a, b) => a - b);
    for (let i = 0; i + 1 < row.length; i += 2) cover(y, row[i] ?? 0, row[i + 1] ?? 0);
  }
}

function coverContour(contour: Contour, window: Box, cover: Cover): void {
  const shape = contour.type === "rect" ? asRotatedRect(contour) : contour;
  const coverRows = (centre: Point, row: (dy: number) => Stretch[]): void => {
    const { top, bottom } = extentOf(shape);
    const last = Math.min(bottom + 1, window.y + window.height - 1);
    for (let y = Math.max(Math.floor(top), window.y); y <= last; y++) {
      for (const [first, end] of row(y - centre.y)) cover(y, centre.x + first, centre.x + end);
    }
  };
  if (shape.type === "rotatedRect") coverRows(shape, (dy) => rectRow(shape, dy));
  else if (shape.type === "oval") coverRows(shape, (dy) => ovalRow(shape, dy));
  else if (shape.type === "annulus") coverRows(shape, (dy) => annulusRow(shape, dy));
  else {
    const segments = outlineOf(shape).flatMap(segmentsOf);
    for (const segment of segments) coverSegment(segment, window, cover);
    if (shape.type === "polygon") coverInterior(segments, window, cover);
  }
}

/** One run for each row of a box. */
export function runsOfBox({ x, y, width, height }: Box): Runs {
  const runs = new Int32Array(width > 0 ? 3 * Math.max(height, 0) : 0);
  for (let row = 0; 3 * row < runs.length; row++) {
    runs[3 * row] = y + row;
    runs[3 * row + 1] = x;
    runs[3 * row + 2] = x + width;
  }
  return runs;
}

/** The box around some runs, which is empty if there are none. */
export function boundsOfRuns(runs: Runs): Box {
  if (runs.length === 0) return { x: 0, y: 0, width: 0, height: 0 };
  let [left, right] = [Infinity, -Infinity];
  for (let i = 0; i < runs.length; i += 3) {
    left = Math.min(left, runs[i + 1] ?? 0);
    right = Math.max(right, runs[i + 2] ?? 0);
  }
  const [top, bottom] = [runs[0] ?? 0, (runs.at(-3) ?? 0) + 1];
  return { x: left, y: top, width: right - left, height: bottom - top };
}

function clipBox(box: Box, window: Box): Box {
  const [x, y] = [Math.max(box.x, window.x), Math.max(box.y, window.y)];
  const right = Math.min(box.x + box.width, window.x + window.width);
  const bottom = Math.min(box.y + box.height, window.y + window.height);
  return { x, y, width: right - x, height: bottom - y };
}

// A stretch of a row is one number, so that a row sorts quickly. No window is this wide.
const PACKING = 2 ** 26;

function mergeRows(rows: readonly (number[] | undefined)[], window: Box): Runs {
  const runs: number[] = [];
  rows.forEach((row = [], index) => {
    let reached = -1;
    for (const piece of row.length > 1 ? Float64Array.from(row).sort() : row) {
      const begin = Math.floor(piece / PACKING);
      const end = Math.max(piece - begin * PACKING, reached);
      if (begin <= reached) runs[runs.length - 1] = window.x + end;
      else runs.push(window.y + index, window.x + begin, window.x + end);
      reached = end;
    }
  });
  return new Int32Array(runs);
}

/** The pixels of `window` whose centres a region covers. Open contours give their digital line. */
export function rasterize(region: Region, window: Box): Runs {
  if (region.type === "rect") {
    const { x, y, width, height } = region;
    if ([x, y, width, height].every(Number.isInteger)) return runsOfBox(clipBox(region, window));
  }
  const rows = new Array<number[] | undefined>(window.height);
  const cover: Cover = (y, first, last) => {
    const begin = Math.max(Math.ceil(first - SLACK) - window.x, 0);
    const end = Math.min(Math.floor(last + SLACK) + 1 - window.x, window.width);
    if (!(begin < end)) return;
    const row = rows[y - window.y] ?? [];
    row.push(begin * PACKING + end);
    rows[y - window.y] = row;
  };
  for (const contour of contoursOf(region)) coverContour(contour, window, cover);
  return mergeRows(rows, window);
}
