import { check, checkOptions } from "../checks/check.js";
import { oneOf } from "../checks/rules.js";
import { anImage, checkImage } from "../image/checks.js";
import { Footprint } from "../image/footprint.js";
import type { Image } from "../image/image.js";
import { defaultInterpolation } from "../image/move.js";
import { allocateImage, apartFrom, type IntoOptions, outputImage } from "../image/output.js";
import { aPixelValue, type PixelValue, pixelOf } from "../image/value.js";
import { calibrationKernels } from "../native/calibration.js";
import { imageKernels } from "../native/image.js";
import type { Runs } from "../native/pixels.js";
import { rasterize } from "../roi/raster.js";
import { aRegion, aTransform } from "../roi/rules.js";
import type { Region, Transform } from "../roi/types.js";
import { requireCalibration } from "./attach.js";
import { aCalibration, type Calibration } from "./calibration.js";
import { learningRegion } from "./learn.js";
import { type CorrectedRegion, type CorrectedScaling, correctionTable } from "./table.js";

/** The options of `correctImage`. */
export interface CorrectImageOptions extends IntoOptions {
  /**
   * `"fit"` keeps the image's size and scales the region to fit it. `"preserveArea"` keeps the
   * region's area in pixels, so the size changes. @defaultValue "fit"
   */
  readonly scaling?: CorrectedScaling;
  /**
   * What to correct: the `"roi"` that the calibration was learned in, the whole `"image"`, the
   * `"calibrated"` region around its points, or the `"intersection"` or `"union"` of the first and
   * the third. @defaultValue "roi", which is the whole image if none was given
   */
  readonly region?: CorrectedRegion;
  /** Corrects only this part of `region`. @defaultValue all of it */
  readonly roi?: Region;
  /** Moves `roi` with the part. @defaultValue no movement */
  readonly transform?: Transform;
  /** @defaultValue "bilinear", but "nearest" for binary, label and HSL images */
  readonly interpolation?: "nearest" | "bilinear";
  /** For pixels that have no source in the region. @defaultValue 0 */
  readonly fill?: PixelValue;
}

const footprintOf = ({ width, height }: Calibration, runs: Runs): Footprint =>
  new Footprint(width, height, () => runs);

/**
 * Resamples a calibrated image as if it were seen square on through a perfect lens, with the grid's
 * rows level. The result has a simple calibration that gives the same world positions. The look-up
 * table is kept with the calibration, so later frames are fast. Measuring needs no correction.
 *
 * @throws TypeError if the image is not calibrated, or already corrected.
 * @example
 * correctImage(calibrate(frame, calibration), { region: "calibrated" });
 */
export function correctImage(image: Image, options: CorrectImageOptions = {}): Image {
  const caller = "correctImage";
  checkImage(caller, image, { kinds: ["gray", "rgb", "hsl", "binary", "labels"] });
  checkOptions(caller, options, {
    scaling: oneOf(["fit", "preserveArea"]),
    region: oneOf(["roi", "image", "calibrated", "intersection", "union"]),
    roi: aRegion,
    transform: aTransform,
    interpolation: oneOf(["nearest", "bilinear"]),
    fill: aPixelValue,
    into: anImage,
  });
  const source = requireCalibration(caller, image);
  if (source.corrected)
    throw new TypeError(`${caller}: the image is already corrected; pass the original`);
  const { scaling = "fit", region = "roi", interpolation = defaultInterpolation(image) } = options;
  const fill = pixelOf(caller, "fill", image, options.fill);
  const { calibration, mesh, runs } = correctionTable(
    source,
    scaling,
    region,
    learningRegion(caller, options),
  );
  const warp = (from: Image, to: Image, outside: Image): Image => {
    calibrationKernels.warpMesh(
      apartFrom(from, to),
      to,
      mesh,
      interpolation === "bilinear",
      outside,
    );
    imageKernels.fillOutsideRuns(to, runs, outside);
    return to;
  };
  const { width, height } = calibration;
  const like = ({ kind, depth }: Image) => ({ width, height, kind, depth });
  const footprint = footprintOf(calibration, runs);
  const mask = image.alpha;
  const alpha =
    mask && warp(mask, allocateImage(caller, like(mask)), pixelOf(caller, "fill", mask));
  return warp(
    image,
    outputImage(caller, { ...like(image), alpha, calibration, footprint }, options.into),
    fill,
  );
}

/**
 * Maps how far a calibration can be off: an `f32` image that holds the largest `error` among the
 * four nearest points, in the world's unit, and -1 outside the calibrated region.
 */
export function errorMap(calibration: Calibration): Image {
  check("errorMap", "calibration", calibration, aCalibration);
  const { width, height, points, region } = calibration;
  const map = allocateImage("errorMap", { width, height, kind: "gray", depth: "f32", calibration });
  calibrationKernels.mapErrors(
    Float32Array.from(points.flatMap(({ x, y, error }) => [x, y, error])),
    map,
  );
  const runs = rasterize(region, { x: 0, y: 0, width, height });
  imageKernels.fillOutsideRuns(map, runs, pixelOf("errorMap", "fill", map, -1));
  return map;
}
