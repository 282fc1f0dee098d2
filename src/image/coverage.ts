// Whether an area holds all that it was meant to, and only the picture.
import { flag } from "../checks/rules.js";
import { sizeText } from "../checks/wording.js";
import { imageKernels } from "../native/image.js";
import { measureKernels } from "../native/measure.js";
import type { Runs } from "../native/pixels.js";
import { Doubts, type StrictOptions } from "../result/doubts.js";
import { extentOf } from "../roi/outline.js";
import { countPixels, intersectRuns } from "../roi/runs.js";
import type { Region } from "../roi/types.js";
import { type Area, type AreaOptions, areaRules } from "./area.js";
import { convert } from "./convert.js";
import { Image } from "./image.js";

/** The part of an image that a tool measures. */
export interface MeasureOptions extends AreaOptions, StrictOptions {}

/** The rules for {@link MeasureOptions}. */
export const measureRules = { ...areaRules, strict: flag };

/** The cause and the remedy, after "the region" or the like, for an area that holds fill. */
export const HOLDS_FILL =
  "takes in the fill that turning, shifting or correcting put around the picture; keep it within the picture";

/** Whether a region reaches more than a pixel past the outermost centres, as `x: width` does not. */
export function isPartlyOff({ width, height }: Image, region: Region): boolean {
  const { left, top, right, bottom } = extentOf(region);
  return left < -1 || top < -1 || right > width || bottom > height;
}

/** Those of some runs that are not fill. */
export function withoutFill({ footprint }: Image, runs: Runs): Runs {
  return footprint ? intersectRuns(runs, footprint.runs) : runs;
}

/** Whether a mask has non-zero pixels off the image, if `kept` of them are on it. */
export function isMaskPartlyOff(image: Image, mask: Image, kept: number): boolean {
  const { x, y } = mask.offset ?? { x: 0, y: 0 };
  if (x >= 0 && y >= 0 && x + mask.width <= image.width && y + mask.height <= image.height)
    return false;
  const everything = mask.depth === "u8" ? mask : convert(mask, { kind: "binary" });
  return countPixels(imageKernels.findRuns(everything)) > kept;
}

/** Says so if part of the area is off the image. */
export function clippingDoubts(
  caller: string,
  image: Image,
  area: Pick<Area, "region" | "pixels"> | undefined,
  options: MeasureOptions,
): Doubts {
  const doubts = new Doubts(caller, options);
  const { roi } = options;
  const isOff =
    roi instanceof Image
      ? area && isMaskPartlyOff(image, roi, area.pixels)
      : area?.region && isPartlyOff(image, area.region);
  if (isOff) {
    doubts.add(
      "clipped",
      `the ${roi instanceof Image ? "mask" : "region"} is partly off the ${sizeText(image)} image, ` +
        "so only the rest was measured; move it onto the image",
    );
  }
  return doubts;
}

function hasTransparency(alpha: Image): boolean {
  const [, , , least] = measureKernels.summarizeSamples(alpha, undefined, -Infinity, Infinity);
  return least === 0;
}

/** The same for a tool that weighs every pixel, which fill misleads as well. */
export function areaDoubts(
  caller: string,
  image: Image,
  area: Omit<Area, "bounds"> | undefined,
  options: MeasureOptions,
): Doubts {
  const doubts = clippingDoubts(caller, image, area, options);
  if (image.alpha && !options.roi && hasTransparency(image.alpha)) {
    doubts.add(
      "transparent pixels",
      "transparent pixels, such as those around what extract cut out, were measured too; " +
        "pass roi: image.alpha to leave them out",
    );
  }
  if (!image.footprint) return doubts;
  const real = area ? withoutFill(image, area.runs) : image.footprint.runs;
  if (countPixels(real) < (area?.pixels ?? image.width * image.height)) {
    doubts.add(
      "clipped",
      area ? `the region ${HOLDS_FILL}` : `the whole image ${HOLDS_FILL} by passing a roi`,
    );
  }
  return doubts;
}
