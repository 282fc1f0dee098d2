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

/** The pixels of `window` whose centres a region covers. Open contours give their digital line. */
export function rasterize(region: Region, window: Box): Runs {
  const pieces: [y: number, begin: number, end: number][] = [];
  const cover: Cover = (y, first, last) => {
    const begin = Math.max(Math.ceil(first - SLACK), window.x);
    const end = Math.min(Math.floor(last + SLACK) + 1, window.x + window.width);
    if (begin < end) pieces.push([y, begin, end]);
  };
  for (const contour of contoursOf(region)) coverContour(contour, window, cover);
  pieces.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const runs: typeof pieces = [];
  for (const piece of pieces) {
    const previous = runs.at(-1);
    if (previous?.[0] === piece[0] && piece[1] <= previous[2]) {
      previous[2] = Math.max(previous[2], piece[2]);
    } else runs.push(piece);
  }
  return Int32Array.from(runs.flat());
}
