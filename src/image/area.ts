import { anyOf, guard, type Rule } from "../checks/rules.js";
import { sizeText } from "../checks/wording.js";
import { imageKernels } from "../native/image.js";
import type { Runs } from "../native/pixels.js";
import { extentOf } from "../roi/outline.js";
import { boundsOfRuns, rasterize, runsOfBox } from "../roi/raster.js";
import { aRegion, aTransform } from "../roi/rules.js";
import { countPixels } from "../roi/runs.js";
import { transformRegion } from "../roi/transform.js";
import type { Box, Point, Region, Transform } from "../roi/types.js";
import { checkImage } from "./checks.js";
import { Image } from "./image.js";

/** The part of an image that a tool looks at. */
export interface AreaOptions {
  /**
   * A region, or a one-channel `u8` mask whose non-zero pixels count. What lies off the image is
   * clipped. @defaultValue the whole image
   */
  readonly roi?: Region | Image;
  /** Moves a region `roi` with the part. @defaultValue no movement */
  readonly transform?: Transform;
}

/** The pixels that `roi` and `transform` select, clipped to the image. */
export interface Area {
  readonly runs: Runs;
  /** The box around the runs. */
  readonly bounds: Box;
  /** How many pixels the runs hold. */
  readonly pixels: number;
  /** The region after the transform, for drawing. Absent for a mask and for the whole image. */
  readonly region?: Region;
}

/** An image that can serve as a mask. */
export const aMask: Rule<Image> = guard(
  "a one-channel u8 mask, as threshold makes",
  (value) => value instanceof Image && value.channels === 1 && value.depth === "u8",
);

/** The rules for {@link AreaOptions}, to spread into a function's own. */
export const areaRules = { roi: anyOf(aRegion, aMask), transform: aTransform };

function maskRuns(mask: Image, { x, y }: Point, image: Image): Runs {
  const runs = imageKernels.findRuns(mask);
  let kept = 0;
  for (let i = 0; i < runs.length; i += 3) {
    const row = (runs[i] ?? 0) + y;
    const begin = Math.max((runs[i + 1] ?? 0) + x, 0);
    const end = Math.min((runs[i + 2] ?? 0) + x, image.width);
    if (row < 0 || row >= image.height || begin >= end) continue;
    runs[kept++] = row;
    runs[kept++] = begin;
    runs[kept++] = end;
  }
  return runs.subarray(0, kept);
}

function measureRuns(runs: Runs): Area {
  return { runs, bounds: boundsOfRuns(runs), pixels: countPixels(runs) };
}

/** Where a mask's top-left pixel lies. Throws if all of the mask is off the image. */
export function checkMaskPlace(caller: string, image: Image, mask: Image): Point {
  checkImage(caller, mask, { name: "the mask" });
  const { x, y } = mask.offset ?? { x: 0, y: 0 };
  if (x >= image.width || y >= image.height || x + mask.width <= 0 || y + mask.height <= 0) {
    throw new RangeError(
      `${caller}: the ${sizeText(mask)} mask at ${x}, ${y} lies off the ${sizeText(image)} image; ` +
        "change its offset",
    );
  }
  return { x, y };
}

/** The error for a region that misses an image, with the extents of both. */
export function noPixelsError(
  caller: string,
  image: Image,
  region: Region,
  name = "roi",
): RangeError {
  const { left, top, right, bottom } = extentOf(region);
  if (left > right) return new RangeError(`${caller}: ${name} has no contours; add or draw one`);
  const span = (low: number, high: number): string => `${+low.toFixed(1)} to ${+high.toFixed(1)}`;
  return new RangeError(
    `${caller}: ${name} (x ${span(left, right)}, y ${span(top, bottom)}) covers no pixel of the ` +
      `${sizeText(image)} image (x ${span(0, image.width - 1)}, y ${span(0, image.height - 1)}); ` +
      "move it onto the image",
  );
}

/** Resolves checked options. A region that misses the image is an error; an empty mask is not. */
export function resolveArea(caller: string, image: Image, { roi, transform }: AreaOptions): Area {
  if (transform !== undefined && (roi === undefined || roi instanceof Image)) {
    throw new TypeError(`${caller}: transform moves a region, so pass one as roi`);
  }
  const whole = { x: 0, y: 0, width: image.width, height: image.height };
  if (roi === undefined) return measureRuns(runsOfBox(whole));
  if (roi instanceof Image)
    return measureRuns(maskRuns(roi, checkMaskPlace(caller, image, roi), image));
  const region = transform ? transformRegion(roi, transform) : roi;
  const runs = rasterize(region, whole);
  if (runs.length === 0) throw noPixelsError(caller, image, region);
  return { ...measureRuns(runs), region };
}

/** The same, or `undefined` for the whole image, which spares a fast kernel its list of runs. */
export function optionalArea(caller: string, image: Image, options: AreaOptions): Area | undefined {
  const isWhole = options.roi === undefined && options.transform === undefined;
  return isWhole ? undefined : resolveArea(caller, image, options);
}

/** The same runs, moved. */
export function shiftRuns(runs: Runs, dx: number, dy: number): Runs {
  return runs.map((value, i) => value + (i % 3 === 0 ? dy : dx));
}
