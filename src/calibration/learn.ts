// From pairs of positions to a calibration. Grids and given points share it.

import { isCollinear, scatterOf } from "../geometry/figures.js";
import { Image } from "../image/image.js";
import { Doubts } from "../result/doubts.js";
import { rasterize } from "../roi/raster.js";
import { transformRegion } from "../roi/transform.js";
import type { Point, Region } from "../roi/types.js";
import { Calibration } from "./calibration.js";
import { MIN_NONLINEAR_POINTS } from "./distortion.js";
import type { Pair } from "./homography.js";
import type { ImageSize, LearnCalibrationOptions } from "./options.js";
import { fitPlane, PlaneMap } from "./plane.js";
import type { CalibrationRecord } from "./record.js";

// In pixels: a score of 800.
const POOR_RMS = 1;

/** The learning region after its transform. */
export function learningRegion(
  caller: string,
  { roi, transform }: Pick<LearnCalibrationOptions, "roi" | "transform">,
): Region | undefined {
  if (transform && !roi)
    throw new TypeError(`${caller}: transform moves a region, so pass one as roi`);
  return roi && transform ? transformRegion(roi, transform) : roi;
}

/** A test of whether a position is on a pixel of a region. Without one, every position is. */
export function membership(
  { width, height }: ImageSize,
  region?: Region,
): (point: Point) => boolean {
  if (region === undefined) return () => true;
  const runs = rasterize(region, { x: 0, y: 0, width, height });
  const rows = new Map<number, [number, number][]>();
  for (let i = 0; i < runs.length; i += 3) {
    const [y = 0, begin = 0, end = 0] = runs.subarray(i, i + 3);
    rows.set(y, [...(rows.get(y) ?? []), [begin, end]]);
  }
  return ({ x, y }) =>
    rows.get(Math.round(y))?.some(([begin, end]) => x >= begin - 0.5 && x < end - 0.5) ?? false;
}

function checkSpread(caller: string, pairs: readonly Pair[], model: string): void {
  const least = model === "nonlinear" ? MIN_NONLINEAR_POINTS : 4;
  if (pairs.length < least) {
    const remedy =
      pairs.length < 4
        ? "add points, or use simpleCalibration"
        : 'add points, or use model: "perspective"';
    throw new RangeError(
      `${caller}: a ${model} calibration needs at least ${least} points, got ${pairs.length}; ${remedy}`,
    );
  }
  if (
    [pairs, pairs.map((pair) => pair.plane)].some((points) => isCollinear(scatterOf(points), 1e-3))
  ) {
    throw new RangeError(`${caller}: the points are collinear; spread them over the working area`);
  }
}

/** Fits checked pairs. `origin` is the point of the plane that is 0, 0 unless the options name one. */
export function learnCalibration(
  caller: string,
  image: ImageSize,
  pairs: readonly Pair[],
  origin: Point,
  options: LearnCalibrationOptions,
  details: Pick<CalibrationRecord, "pitch" | "roi" | "range">,
): Calibration {
  const { model = "perspective", unit = "mm", angle = 0, yAxis = "down" } = options;
  checkSpread(caller, pairs, model);
  const fit = fitPlane(pairs, model === "nonlinear");
  if (fit === undefined) {
    throw new RangeError(
      `${caller}: no camera could see the points like this; check that each pixel has the right ` +
        "world position, and that no line holds all but one of them",
    );
  }
  const frame = {
    origin: options.origin ? new PlaneMap(fit).toPlane(options.origin) : origin,
    angle,
    yAxis,
    step: { x: 1, y: 1 },
  };
  const { width, height } = image;
  const packed = pairs.flatMap(({ x, y, plane }) => [x, y, plane.x, plane.y]);
  const calibration = new Calibration(
    { model, unit, width, height, frame, ...structuredClone(details), ...fit, pairs: packed },
    image instanceof Image ? image : undefined,
  );
  if (calibration.rmsPixels > POOR_RMS) {
    const lens = model === "perspective" && pairs.length >= MIN_NONLINEAR_POINTS;
    new Doubts(caller, options).add(
      "poor fit",
      `the fit is poor, with ${calibration.rmsPixels.toFixed(1)} px rms; check that the target is ` +
        `flat and its points right${lens ? ', or try model: "nonlinear"' : ""}`,
    );
  }
  return calibration;
}
