// Where each pixel of a corrected image comes from.
import { sizeText } from "../checks/wording.js";
import { pixelSizeAt } from "../geometry/world.js";
import { createImage } from "../image/create.js";
import { MAX_SIDE } from "../image/formats.js";
import { pixelOf } from "../image/value.js";
import { calibrationKernels, MESH_STEP, meshNodes } from "../native/calibration.js";
import { imageKernels } from "../native/image.js";
import type { Runs } from "../native/pixels.js";
import { extentOf } from "../roi/outline.js";
import { rasterize } from "../roi/raster.js";
import { group } from "../roi/shapes.js";
import type { Point, Region } from "../roi/types.js";
import { Calibration } from "./calibration.js";
import { IDENTITY } from "./homography.js";
import { convexHull } from "./hull.js";
import { planeToWorld, worldToPlane } from "./record.js";

/** How large the corrected image is. */
export type CorrectedScaling = "fit" | "preserveArea";

/** What to correct. */
export type CorrectedRegion = "roi" | "image" | "calibrated" | "intersection" | "union";

/** All that correcting a frame needs. */
export interface CorrectionTable {
  /** That of the corrected image, which also gives its size. */
  readonly calibration: Calibration;
  readonly mesh: Float64Array;
  /** The corrected pixels that have a source in the region. */
  readonly runs: Runs;
}

const CALLER = "correctImage";
const MAX_PIXELS = 2 ** 29;

// The runs of both lists, each in raster order.
function intersect(a: Runs, b: Runs): Runs {
  const both: number[] = [];
  for (let i = 0, k = 0; i < a.length && k < b.length; ) {
    const [rowA = 0, beginA = 0, endA = 0] = a.subarray(i, i + 3);
    const [rowB = 0, beginB = 0, endB = 0] = b.subarray(k, k + 3);
    const [begin, end] = [Math.max(beginA, beginB), Math.min(endA, endB)];
    if (rowA === rowB && begin < end) both.push(rowA, begin, end);
    if ((rowA - rowB || endA - endB) < 0) i += 3;
    else k += 3;
  }
  return Int32Array.from(both);
}

function sourceRuns(calibration: Calibration, which: CorrectedRegion, roi?: Region): Runs {
  const box = { x: 0, y: 0, width: calibration.width, height: calibration.height };
  const whole: Region = { type: "rect", ...box };
  const [user, learned] = [calibration.roi ?? whole, calibration.region];
  const shapes = {
    image: whole,
    roi: user,
    calibrated: learned,
    intersection: user,
    union: group([user, learned]),
  };
  let runs = rasterize(shapes[which], box);
  if (which === "intersection") runs = intersect(runs, rasterize(learned, box));
  if (roi) runs = intersect(runs, rasterize(roi, box));
  if (runs.length > 0) return runs;
  throw new RangeError(
    `${CALLER}: roi lies outside the region that the calibration covers; move it, or pass region: "image"`,
  );
}

// The outer corners of the runs' pixels along their outline, and of every 64th row throughout.
function outlinePoints(runs: Runs): Point[] {
  const points: Point[] = [];
  for (let i = 0; i < runs.length; i += 3) {
    const [y = 0, begin = 0, end = 0] = runs.subarray(i, i + 3);
    const isSampled = y % 64 === 0 || y === runs[0] || y === runs.at(-3);
    for (let x = begin; ; x = isSampled ? Math.min(end, x + 16) : end) {
      points.push({ x: x - 0.5, y: y - 0.5 }, { x: x - 0.5, y: y + 0.5 });
      if (x === end) break;
    }
  }
  return points;
}

function meanPixelSize(calibration: Calibration, runs: Runs): number {
  const stride = 3 * Math.ceil(runs.length / 300);
  let [area, pixels] = [0, 0];
  for (let i = 3 * Math.floor(stride / 6); i < runs.length; i += stride) {
    const [y = 0, begin = 0, end = 0] = runs.subarray(i, i + 3);
    for (let part = 0.5; part < 32; part++) {
      area +=
        (end - begin) *
        pixelSizeAt(calibration, { x: begin - 1 + ((end - begin) * part) / 32, y: y - 0.5 }) ** 2;
      pixels += end - begin;
    }
  }
  return Math.sqrt(area / pixels);
}

// The calibration of the corrected image: the same world, seen square on along the grid's rows.
function squareOn(calibration: Calibration, runs: Runs, scaling: CorrectedScaling): Calibration {
  const outline = outlinePoints(runs);
  if (
    !outline.every(
      (point) =>
        calibration.plane.distanceAt(point) > 0 && calibration.plane.distanceAt(point) < 50,
    )
  ) {
    throw new RangeError(
      `${CALLER}: the region reaches the plane's horizon, so it has no end; pass region: "calibrated"`,
    );
  }
  const { angle, yAxis, unit } = calibration;
  const turned = { origin: { x: 0, y: 0 }, angle, yAxis, step: { x: 1, y: 1 } };
  const points = calibration.toWorld(outline).map((point) => worldToPlane(turned, point));
  const { left, top, right, bottom } = extentOf({ type: "polyline", points });
  const isFit = scaling === "fit";
  const size = isFit
    ? Math.max((right - left) / calibration.width, (bottom - top) / calibration.height)
    : meanPixelSize(calibration, runs);
  const count = (length: number): number => Math.max(1, Math.ceil(length / size - 1e-6));
  const { width, height } = isFit
    ? calibration
    : { width: count(right - left), height: count(bottom - top) };
  if (!(width * height <= MAX_PIXELS && Math.max(width, height) <= MAX_SIDE)) {
    throw new RangeError(
      `${CALLER}: a ${sizeText({ width, height })} result is past the limit of ${MAX_PIXELS} pixels; pass a smaller roi`,
    );
  }
  const origin = {
    x: (width - 1 - (left + right) / size) / 2,
    y: (height - 1 - (top + bottom) / size) / 2,
  };
  const frame = { origin, angle, yAxis, step: { x: size, y: size } };
  // What was only estimated before stays flagged.
  const hull = convexHull(
    calibration.toWorld(calibration.region.points).map((point) => worldToPlane(frame, point)),
  );
  return new Calibration({
    model: "simple",
    unit,
    width,
    height,
    frame,
    homography: IDENTITY,
    hull,
    pairs: [],
    corrected: true,
  });
}

function meshOf(source: Calibration, target: Calibration): Float64Array {
  const [columns, rows] = [meshNodes(target.width), meshNodes(target.height)];
  const mesh = new Float64Array(2 * columns * rows);
  const bounded = (value: number): number => (Math.abs(value) < 1e9 ? value : 1e9);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const world = planeToWorld(target.record.frame, {
        x: (column - 1) * MESH_STEP,
        y: (row - 1) * MESH_STEP,
      });
      const { x, y } = source.plane.toPixel(worldToPlane(source.record.frame, world));
      mesh[at++] = bounded(x);
      mesh[at++] = bounded(y);
    }
  }
  return mesh;
}

function makeTable(
  source: Calibration,
  scaling: CorrectedScaling,
  which: CorrectedRegion,
  roi?: Region,
): CorrectionTable {
  const runs = sourceRuns(source, which, roi);
  const calibration = squareOn(source, runs, scaling);
  const mesh = meshOf(source, calibration);
  const blank = ({ width, height }: Calibration) => createImage({ width, height });
  const [inside, corrected] = [blank(source), blank(calibration)];
  imageKernels.fillRuns(inside, runs, pixelOf(CALLER, "fill", inside, 1));
  calibrationKernels.warpMesh(inside, corrected, mesh, false, pixelOf(CALLER, "fill", inside));
  return { calibration, mesh, runs: imageKernels.findRuns(corrected) };
}

const KEPT_TABLES = 8;
const tables = new WeakMap<Calibration, Map<string, CorrectionTable>>();

/** The table for some settings. A calibration keeps its last few, so only the first frame pays. */
export function correctionTable(
  source: Calibration,
  scaling: CorrectedScaling,
  which: CorrectedRegion,
  roi?: Region,
): CorrectionTable {
  const kept = tables.get(source) ?? new Map<string, CorrectionTable>();
  const key = JSON.stringify([scaling, which, roi]);
  const table = kept.get(key) ?? makeTable(source, scaling, which, roi);
  kept.delete(key);
  tables.set(source, new Map([...kept, [key, table] as const].slice(-KEPT_TABLES)));
  return table;
}
