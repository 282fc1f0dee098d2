import { check, checkOptions } from "../checks/check.js";
import { required } from "../checks/rules.js";
import { xy } from "../geometry/vectors.js";
import { Image } from "../image/image.js";
import { cornersOf } from "../roi/outline.js";
import type { Point } from "../roi/types.js";
import { Calibration } from "./calibration.js";
import { IDENTITY } from "./homography.js";
import {
  aSize,
  aStep,
  aUnit,
  type CalibrationOptions,
  type ImageSize,
  stepOf,
  worldAxesRules,
} from "./options.js";

/** The options of `simpleCalibration`. */
export interface SimpleCalibrationOptions extends CalibrationOptions {
  /** The size of a pixel in `unit`: one number, or one along each of the world's axes. */
  readonly pixelSize: number | Point;
}

/**
 * Makes a calibration from a known pixel size, for a camera that looks straight down through a lens
 * with no distortion to speak of.
 *
 * @example
 * calibrate(image, simpleCalibration(image, { pixelSize: 0.65, unit: "µm" }));
 */
export function simpleCalibration(
  image: ImageSize,
  options: SimpleCalibrationOptions,
): Calibration {
  check("simpleCalibration", "image", image, aSize);
  checkOptions("simpleCalibration", options, {
    pixelSize: required(aStep),
    unit: aUnit,
    ...worldAxesRules,
  });
  const { width, height } = image;
  const { unit = "mm", origin = { x: 0, y: 0 }, angle = 0, yAxis = "down" } = options;
  const frame = { origin: xy(origin), angle, yAxis, step: stepOf(options.pixelSize) };
  const hull = cornersOf({ type: "rect", x: 0, y: 0, width, height });
  return new Calibration(
    { model: "simple", unit, width, height, frame, homography: IDENTITY, hull, pairs: [] },
    image instanceof Image ? image : undefined,
  );
}
