import { check } from "../checks/check.js";
import { anyOf } from "../checks/rules.js";
import { sizeText } from "../checks/wording.js";
import { notice } from "../host/notice.js";
import { anImage, checkImage } from "../image/checks.js";
import { Image, withParts } from "../image/image.js";
import { aCalibration, Calibration } from "./calibration.js";

/** The calibration that an image carries, or an error that says how to give it one. */
export function requireCalibration(caller: string, image: Image, name = "image"): Calibration {
  if (image.calibration instanceof Calibration) return image.calibration;
  throw new TypeError(
    `${caller}: ${name} is not calibrated; use calibrate(${name}, calibration). ` +
      "Cropping, turning or resizing an image drops its calibration",
  );
}

/**
 * Gives the same pixels, not copied, with a calibration, or with that of another image. What is
 * measured on them then also has `world`. A camera's frame keeps its `number` and timestamps.
 *
 * @throws RangeError if the calibration is for another image size.
 * @example
 * findCircularEdge(calibrate(frame, calibration), hole)?.world?.diameter;
 */
export function calibrate<T extends Image>(
  image: T,
  source: Calibration | Image,
): Image & Partial<T> {
  checkImage("calibrate", image);
  check("calibrate", "source", source, anyOf(aCalibration, anImage));
  const calibration =
    source instanceof Image ? requireCalibration("calibrate", source, "source") : source;
  if (calibration.width !== image.width || calibration.height !== image.height) {
    throw new RangeError(
      `calibrate: the calibration is for ${sizeText(calibration)} images, and this one is ` +
        `${sizeText(image)}; calibrate the whole frame and measure with roi, or learn again at this size`,
    );
  }
  if (calibrationOf(image)?.corrected && !calibration.corrected && calibration.model !== "simple") {
    notice(
      "calibrate: the image is already corrected, so this calibration would undo tilt and lens a " +
        "second time; keep the calibration that correctImage gave it",
    );
  }
  return withParts(image, { calibration });
}

/** The calibration that an image carries, with its score, points and axes; or `undefined`. */
export function calibrationOf(image: Image): Calibration | undefined {
  checkImage("calibrationOf", image);
  return image.calibration instanceof Calibration ? image.calibration : undefined;
}
