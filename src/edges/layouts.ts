// Where the scans of each tool go.
import { check } from "../checks/check.js";
import type { PackedPaths } from "../native/edges.js";
import { DEGREE, offsetPoint } from "../roi/angles.js";
import { asRotatedRect, outlineOf } from "../roi/outline.js";
import { aRegionOf } from "../roi/rules.js";
import { transformRegion } from "../roi/transform.js";
import type {
  Annulus,
  Contour,
  Line,
  Oval,
  Point,
  Polygon,
  Polyline,
  Rect,
  RotatedRect,
  Transform,
} from "../roi/types.js";
import type { RakeDirection } from "./options.js";

/** Something to scan along. A closed shape is scanned once round its outline. */
export type ScanPath = Line | Polyline | Polygon | Oval | Rect | RotatedRect;

/** A search area, after its transform, and the scans that cover it. */
export interface Layout extends PackedPaths {
  readonly area: Contour;
}

const MAX_SCANS = 100_000;
const MAX_SCAN_LENGTH = 2 ** 20;
const MAX_SAMPLES = 2 ** 28;

const aPath = aRegionOf("line", "polyline", "polygon", "oval", "rect", "rotatedRect");
const aRectangle = aRegionOf("rect", "rotatedRect");
const anAnnulus = aRegionOf("annulus");

// A transform keeps a region's type, except that it turns a rect into a rotatedRect.
function moved<Shape extends Contour>(shape: Shape, transform?: Transform): Shape {
  return transform ? (transformRegion(shape, transform) as Shape) : shape;
}

/** A checked rectangle, moved with the part. */
export function placeRectangle(
  caller: string,
  area: Rect | RotatedRect,
  transform?: Transform,
): RotatedRect {
  check(caller, "area", area, aRectangle);
  return moved(asRotatedRect(area), transform);
}

/** A checked annulus, moved with the part. */
export function placeAnnulus(caller: string, area: Annulus, transform?: Transform): Annulus {
  check(caller, "area", area, anAnnulus);
  return moved(area, transform);
}

function checkWork(caller: string, scans: number, length: number): void {
  if (scans <= MAX_SCANS && length <= MAX_SCAN_LENGTH && scans * length <= MAX_SAMPLES) return;
  throw new RangeError(
    `${caller}: ${scans} scans of ${Math.round(length)} px are past the limit of ${MAX_SCANS} scans, ` +
      `${MAX_SCAN_LENGTH} px each and ${MAX_SAMPLES} px in all; use a smaller area or a wider spacing`,
  );
}

/** Packs chains of points. */
export function layoutOf(area: Contour, chains: readonly (readonly Point[])[]): Layout {
  let count = 0;
  const ends = new Uint32Array(chains.length);
  for (const [i, chain] of chains.entries()) {
    count += chain.length;
    ends[i] = count;
  }
  const vertices = new Float64Array(2 * count);
  let at = 0;
  for (const chain of chains) {
    for (const { x, y } of chain) {
      vertices[at++] = x;
      vertices[at++] = y;
    }
  }
  return { area, vertices, ends };
}

/** One scan of a layout, as a region. */
export function scanAt({ vertices, ends }: Layout, index: number): Line | Polyline {
  const points: Point[] = [];
  for (let i = ends[index - 1] ?? 0; i < (ends[index] ?? 0); i++) {
    points.push({ x: vertices[2 * i] ?? 0, y: vertices[2 * i + 1] ?? 0 });
  }
  const [start, end] = points;
  return start && end && points.length === 2
    ? { type: "line", start, end }
    : { type: "polyline", points };
}

/** The one scan along a path, after checking it and moving it with the part. */
export function pathLayout(caller: string, path: ScanPath, transform?: Transform): Layout {
  check(caller, "path", path, aPath);
  const area = moved(path, transform);
  const [{ points, closed } = { points: [], closed: false }] = outlineOf(area);
  const chain = closed ? [...points, ...points.slice(0, 1)] : points;
  const layout = layoutOf(area, [chain]);
  checkWork(caller, 1, scanLength(layout, 0));
  return layout;
}

/** The length of one scan of a layout, in pixels. */
export function scanLength({ vertices, ends }: Layout, index: number): number {
  const step = (i: number): number => (vertices[i + 2] ?? 0) - (vertices[i] ?? 0);
  let length = 0;
  for (let i = ends[index - 1] ?? 0; i + 1 < (ends[index] ?? 0); i++) {
    length += Math.hypot(step(2 * i), step(2 * i + 1));
  }
  return length;
}

/** Whether a rake's scans run along the rectangle's width. */
export const runsAcross = (direction: RakeDirection): boolean =>
  direction === "leftToRight" || direction === "rightToLeft";

/** Whether they run against the rectangle's own x or y. */
export const runsBackward = (direction: RakeDirection): boolean =>
  direction === "rightToLeft" || direction === "bottomToTop";

/** Parallel scans, top or left first. They end on the centres of the outermost pixels. */
export function rakeLayout(
  caller: string,
  area: RotatedRect,
  direction: RakeDirection,
  spacing: number,
): Layout {
  const across = runsAcross(direction);
  const length = Math.max(0, (across ? area.width : area.height) - 1);
  const breadth = Math.max(0, (across ? area.height : area.width) - 1);
  const count = Math.floor(breadth / spacing + 1e-9) + 1;
  checkWork(caller, count, length);
  // Whole pixels of margin keep an upright rake on the pixel rows.
  const first = Math.floor((breadth - (count - 1) * spacing) / 2 + 1e-9) - breadth / 2;
  const half = runsBackward(direction) ? -length / 2 : length / 2;
  const at = (along: number, offset: number): Point =>
    across
      ? offsetPoint(area, area.angle, along, offset)
      : offsetPoint(area, area.angle, offset, along);
  const chains: Point[][] = [];
  for (let i = 0; i < count; i++)
    chains.push([at(-half, first + i * spacing), at(half, first + i * spacing)]);
  return layoutOf(area, chains);
}

/** Radial scans, counter-clockwise from the start of the sector. */
export function spokeLayout(
  caller: string,
  area: Annulus,
  direction: "inward" | "outward",
  spacing: number,
): Layout {
  const steps = (area.end - area.start) / spacing;
  const isRing = area.end - area.start > 360 - 1e-6;
  const count = isRing ? Math.ceil(steps - 1e-6) : Math.floor(steps + 1e-6) + 1;
  checkWork(caller, count, area.outer - area.inner);
  const [from, to] = direction === "inward" ? [area.outer, area.inner] : [area.inner, area.outer];
  const [vertices, ends] = [new Float64Array(4 * count), new Uint32Array(count)];
  for (let i = 0; i < count; i++) {
    const angle = (area.start + i * spacing) * DEGREE;
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    vertices[4 * i] = area.x + from * cos;
    vertices[4 * i + 1] = area.y - from * sin;
    vertices[4 * i + 2] = area.x + to * cos;
    vertices[4 * i + 3] = area.y - to * sin;
    ends[i] = 2 * i + 2;
  }
  return { area, vertices, ends };
}

/** Arcs, innermost first. */
export function arcLayout(
  caller: string,
  area: Annulus,
  direction: "counterclockwise" | "clockwise",
  spacing: number,
): Layout {
  const sweep = area.end - area.start;
  const count = Math.floor((area.outer - area.inner) / spacing + 1e-9) + 1;
  checkWork(caller, count, sweep * DEGREE * area.outer);
  const chains: Point[][] = [];
  for (let i = area.inner > 0 ? 0 : 1; i < count; i++) {
    const radius = area.inner + i * spacing;
    // The chords stray at most 0.02 px from the arc.
    const chords = Math.max(8, Math.ceil(sweep * DEGREE * Math.sqrt(radius / 0.16)));
    const arc = Array.from({ length: chords + 1 }, (_, k) =>
      offsetPoint(area, area.start + (sweep * k) / chords, radius, 0),
    );
    chains.push(direction === "clockwise" ? arc.reverse() : arc);
  }
  return layoutOf(area, chains);
}
