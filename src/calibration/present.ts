// How a calibration shows itself.
import { axesMarks } from "../geometry/axes.js";
import { advance, gap, xy } from "../geometry/vectors.js";
import { pixelSizeAt } from "../geometry/world.js";
import type { WorldMapping } from "../image/calibration.js";
import { createImage } from "../image/create.js";
import type { Image } from "../image/image.js";
import type { Mark } from "../result/marks.js";
import type { Panel } from "../result/panels.js";
import type { Point, Polygon } from "../roi/types.js";
import type { ImageSize } from "./options.js";

/** A point that a calibration was fitted to, at `x, y` in pixels. */
export interface CalibrationPoint extends Point {
  /** Where it is known to be. */
  readonly world: Point;
  /** From where the model puts it to where it was seen, in pixels. */
  readonly residual: Point;
  /** How far the model misplaces it, in the world's unit. */
  readonly error: number;
}

interface Shown extends WorldMapping, ImageSize {
  readonly model: string;
  readonly origin: Point;
  readonly points: readonly CalibrationPoint[];
  readonly region: Polygon;
  readonly rmsPixels: number;
}

const lengthOf = ({ x, y }: Point): number => Math.hypot(x, y);

// Smaller for more points, so that the dots themselves stay visible.
function symbolFor(count: number): "pixel" | "dot" | "cross" {
  if (count > 3000) return "pixel";
  return count > 200 ? "dot" : "cross";
}

function worldAxes(calibration: Shown): Mark[] {
  const { origin, width, height } = calibration;
  const length = (pixelSizeAt(calibration, origin) * Math.min(width, height)) / 6;
  const end = (x: number, y: number): Point => xy(calibration.toPixel({ x, y }));
  return axesMarks(origin, end(length, 0), end(0, length)).map((mark) => ({
    ...mark,
    color: "#00b7ff",
  }));
}

// One arrow to a cell, the longest, so that a dense grid stays legible and hides no bad dot.
function residualArrows({ points, width, height, rmsPixels }: Shown) {
  const cell = Math.max(width, height) / 36;
  const longest = new Map<string, CalibrationPoint>();
  for (const point of points) {
    const key = `${Math.floor(point.x / cell)},${Math.floor(point.y / cell)}`;
    const rival = longest.get(key);
    if (!rival || lengthOf(point.residual) > lengthOf(rival.residual)) longest.set(key, point);
  }
  const gain = Math.max(1, Number(((0.6 * cell) / Math.max(rmsPixels, 0.01)).toPrecision(1)));
  const arrows = [...longest.values()]
    .map((point) => ({ start: xy(point), end: advance(point, point.residual, gain) }))
    .filter(({ start, end }) => gap(start, end) > cell / 4)
    .map((span): Mark => ({ type: "arrow", ...span, lineWidth: 1 }));
  return { arrows, gain };
}

function advice({ model, points, rmsPixels }: Shown): string[] {
  if (model === "perspective" && rmsPixels > 0.3 && points.length >= 20) {
    return ['Arrows that form a pattern are the lens, or a bent target: try model: "nonlinear".'];
  }
  return rmsPixels > 1
    ? ["The fit is poor. Check that the target is flat and sharp, and its points right."]
    : [];
}

/** The points with their residuals, the calibrated region and the axes; and a table of the fit. */
export function calibrationPanels(calibration: Shown, picture?: Image): Panel[] {
  const { points, region, width, height, unit, rmsPixels } = calibration;
  const image = picture ?? (width * height <= 2 ** 27 ? createImage({ width, height }) : undefined);
  const { arrows, gain } = residualArrows(calibration);
  const marks: Mark[] = [
    { type: "shape", shape: region, role: "area", lineWidth: 1 },
    {
      type: "points",
      points: points.map(xy),
      role: "edge",
      symbol: symbolFor(points.length),
      lineWidth: 1,
    },
    ...arrows,
    ...worldAxes(calibration),
  ];
  const caption = points.length > 0 ? `Residuals are drawn ${gain} times as long` : undefined;
  const panels: Panel[] = image ? [{ type: "picture", image, marks, caption }] : [];
  if (points.length === 0) return panels;
  const worst = (size: (point: CalibrationPoint) => number): number =>
    points.reduce((top, point) => Math.max(top, size(point)), 0);
  const cells = [
    rmsPixels,
    worst((point) => lengthOf(point.residual)),
    worst((point) => point.error),
    pixelSizeAt(calibration, { x: width / 2, y: height / 2 }),
  ].map((value) => +value.toPrecision(3));
  const columns = [
    { name: "rms residual", unit: "px" },
    { name: "worst residual", unit: "px" },
    { name: "worst error", unit },
    { name: "central pixel", unit },
  ];
  panels.push({ type: "table", columns, length: 1, row: () => cells });
  const lines = advice(calibration);
  return lines.length > 0 ? [...panels, { type: "text", lines }] : panels;
}
