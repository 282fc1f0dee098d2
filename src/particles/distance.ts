import { checkOptions } from "../checks/check.js";
import { anImage } from "../image/checks.js";
import { cropPixels } from "../image/extract.js";
import type { Image } from "../image/image.js";
import { allocateImage, apartFrom, type IntoOptions, outputImage } from "../image/output.js";
import { binaryKernels } from "../native/binary.js";
import { imageKernels } from "../native/image.js";
import { checkBinary, checkSegmented, copyLabels } from "./set.js";

/**
 * The exact Euclidean distance, in pixels, from each particle pixel to the nearest background
 * pixel. Holes and all that lies off the image are background, so a particle's outline is 1.
 *
 * @returns A gray image of depth `f32`, in which the background is 0.
 */
export function distanceMap(image: Image, options: IntoOptions = {}): Image {
  checkBinary("distanceMap", image);
  checkOptions("distanceMap", options, { into: anImage });
  const target = outputImage("distanceMap", { ...image, kind: "gray", depth: "f32" }, options.into);
  binaryKernels.euclideanDistance(apartFrom(image, target), target);
  return target;
}

/**
 * Divides the whole image among its particles: every pixel takes the label of the nearest one, and
 * the lower label in a tie. The particles of a binary image are numbered as by `label`.
 *
 * @returns A `labels` image of depth `u32`; all 0 if there is no particle.
 */
export function influenceZones(image: Image, options: IntoOptions = {}): Image {
  const caller = "influenceZones";
  checkSegmented(caller, image);
  checkOptions(caller, options, { into: anImage });
  const target = outputImage(caller, { ...image, kind: "labels", depth: "u32" }, options.into);
  copyLabels(caller, image, target);
  binaryKernels.spreadLabels(target);
  return target;
}

// What is off the image is taken to go on for this many pixels, or an eighth of the image.
const LEAST_MARGIN = 64;

/** A distance map for which the edge of the image is no outline: a particle may go on beyond it. */
export function openDistanceMap(caller: string, image: Image): Image {
  const { width, height } = image;
  const shorter = Math.min(width, height);
  const margin = Math.min(shorter, Math.max(LEAST_MARGIN, shorter >> 3));
  const size = { width: width + 2 * margin, height: height + 2 * margin };
  const padded = allocateImage(caller, { ...size, kind: "binary", depth: "u8" });
  padded.data.fill(1);
  imageKernels.copyShifted(image, padded, margin, margin);
  return cropPixels(caller, distanceMap(padded), { x: margin, y: margin, width, height });
}
