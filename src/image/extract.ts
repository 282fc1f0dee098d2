import { check, checkOptions } from "../checks/check.js";
import { sizeText } from "../checks/wording.js";
import { notice } from "../host/notice.js";
import { imageKernels } from "../native/image.js";
import { aTransform } from "../roi/rules.js";
import type { Box, Region, Transform } from "../roi/types.js";
import { type Area, areaRules, resolveArea, shiftRuns } from "./area.js";
import { anImage, checkImage } from "./checks.js";
import { isPartlyOff } from "./coverage.js";
import type { Image } from "./image.js";
import { type Move, movedFootprint } from "./move.js";
import { allocateImage, apartFrom, type IntoOptions, outputImage } from "./output.js";
import { pixelOf } from "./value.js";

/** Options of {@link extract}. */
export interface ExtractOptions extends IntoOptions {
  /** Moves the region with the part. @defaultValue no movement */
  readonly transform?: Transform;
}

/** A copy of the pixels in a box that lies inside the image, without attachments. */
export function cropPixels(caller: string, image: Image, { x, y, width, height }: Box): Image {
  const target = allocateImage(caller, { width, height, kind: image.kind, depth: image.depth });
  imageKernels.copyShifted(image, target, -x, -y);
  return target;
}

function alphaOfArea(image: Image, { bounds, pixels, runs }: Area): Image | undefined {
  const own = image.alpha && cropPixels("extract", image.alpha, bounds);
  const { x, y, width, height } = bounds;
  if (pixels === width * height) return own;
  const alpha = own ?? allocateImage("extract", { width, height, kind: "gray", depth: "u8" });
  if (!own) alpha.data.fill(255);
  imageKernels.fillOutsideRuns(alpha, shiftRuns(runs, -x, -y), pixelOf("extract", "alpha", alpha));
  return alpha;
}

/**
 * Copies the box around a region or mask, clipped to the image. Unless the region fills that box,
 * the copy's `alpha` is 0 outside it, and `learnPattern` takes that as its mask. The overlay
 * and the calibration are dropped.
 *
 * @throws RangeError if the region covers no pixel of the image.
 * @example
 * const template = extract(board, rect(212, 140, 96, 44));
 */
export function extract(image: Image, roi: Region | Image, options: ExtractOptions = {}): Image {
  checkImage("extract", image);
  check("extract", "roi", roi, areaRules.roi);
  checkOptions("extract", options, { transform: aTransform, into: anImage });
  const area = resolveArea("extract", image, { roi, transform: options.transform });
  if (area.pixels === 0) {
    throw new RangeError(
      "extract: the mask has no non-zero pixel on the image; widen its threshold",
    );
  }
  const { x, y, width, height } = area.bounds;
  const { kind, depth } = image;
  if (area.region && isPartlyOff(image, area.region)) {
    notice(
      `extract: the region is partly off the image, so the copy is only the ${sizeText(area.bounds)} ` +
        `pixels from ${x}, ${y}; move the region onto the image`,
      "extract: clipped",
    );
  }
  const write: Move["write"] = (from, to) => imageKernels.copyShifted(from, to, -x, -y);
  const footprint = movedFootprint(image, { width, height, write });
  const blueprint = { width, height, kind, depth, alpha: alphaOfArea(image, area), footprint };
  const target = outputImage("extract", blueprint, options.into);
  imageKernels.copyShifted(apartFrom(image, target), target, -x, -y);
  return target;
}
