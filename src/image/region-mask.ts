import { check, checkOptions } from "../checks/check.js";
import { guard, integer } from "../checks/rules.js";
import { sizeText } from "../checks/wording.js";
import { imageKernels } from "../native/image.js";
import { particleKernels } from "../native/particles.js";
import type { Runs } from "../native/pixels.js";
import { extentOf } from "../roi/outline.js";
import { boundsOfRuns, rasterize, runsOfBox } from "../roi/raster.js";
import { aRegion } from "../roi/rules.js";
import { tracePolygons } from "../roi/trace.js";
import type { Box, ContourGroup, Rect, Region } from "../roi/types.js";
import { resolveArea, shiftRuns } from "./area.js";
import { checkImage, side } from "./checks.js";
import { MAX_BYTES, MAX_SIDE } from "./formats.js";
import { Image } from "./image.js";
import { allocateImage } from "./output.js";
import { pixelOf } from "./value.js";

/** The size and value of a mask. */
export interface RegionToMaskOptions {
  /**
   * An image, or any `{ width, height }`, that the mask is to fit. The region is clipped to it.
   * @defaultValue the region's own box, whose place the mask keeps as `offset`
   */
  readonly size?: { readonly width: number; readonly height: number };
  /** What covered pixels hold, from 1 to 255. @defaultValue 1 */
  readonly foreground?: number;
}

const aSize = guard(
  "an image or { width, height }",
  (value) => typeof value === "object" && !!value,
);

/** All the pixels that a region covers, wherever they are. */
function unclippedRuns(caller: string, region: Region): Runs {
  const { left, top, right, bottom } = extentOf(region);
  if (left > right) throw new RangeError(`${caller}: the region has no contours; add or draw one`);
  const [x, y] = [Math.floor(left), Math.floor(top)];
  const box = { x, y, width: Math.ceil(right) - x + 1, height: Math.ceil(bottom) - y + 1 };
  if (box.width * box.height > MAX_BYTES || Math.max(box.width, box.height) > MAX_SIDE) {
    throw new RangeError(
      `${caller}: the region spans ${sizeText(box)} pixels, more than an image holds; shrink it`,
    );
  }
  const runs = rasterize(region, box);
  if (runs.length > 0) return runs;
  throw new RangeError(`${caller}: the region covers no pixel centre; make it larger`);
}

/** The smallest upright rectangle that holds every pixel of a region. */
export function boundingRect(region: Region): Rect {
  check("boundingRect", "region", region, aRegion);
  return { type: "rect", ...boundsOfRuns(unclippedRuns("boundingRect", region)) };
}

/**
 * Draws a region as a binary mask: the pixels whose centres it covers. Points, lines and polylines
 * give their digital line.
 *
 * @throws RangeError if it covers no pixel, or none within `size`.
 * @example
 * regionToMask(oval({ x: 80, y: 60, width: 90, height: 50 }), { size: photo });
 */
export function regionToMask(region: Region, options: RegionToMaskOptions = {}): Image {
  check("regionToMask", "region", region, aRegion);
  checkOptions("regionToMask", options, { size: aSize, foreground: integer(1, 255) });
  const { size, foreground = 1 } = options;
  const blank = ({ width, height }: Pick<Box, "width" | "height">, parts: object): Image => {
    const mask = allocateImage("regionToMask", {
      ...parts,
      width,
      height,
      kind: "binary",
      depth: "u8",
    });
    mask.data.fill(0);
    return mask;
  };
  const painted = (mask: Image, runs: Runs): Image => {
    imageKernels.fillRuns(mask, runs, pixelOf("regionToMask", "foreground", mask, foreground));
    return mask;
  };
  if (size === undefined) {
    const runs = unclippedRuns("regionToMask", region);
    const { x, y, ...bounds } = boundsOfRuns(runs);
    return painted(blank(bounds, { offset: { x, y } }), shiftRuns(runs, -x, -y));
  }
  check("regionToMask", "size.width", size.width, side);
  check("regionToMask", "size.height", size.height, side);
  const mask = blank(size, size instanceof Image ? { calibration: size.calibration } : {});
  return painted(mask, resolveArea("regionToMask", mask, { roi: region }).runs);
}

/**
 * Traces a binary or label image as a region that covers exactly its non-zero pixels, at the
 * mask's `offset`.
 *
 * @returns A polygon through the boundary pixels of each particle, with its holes, in raster order.
 */
export function maskToRegion(mask: Image): ContourGroup {
  checkImage("maskToRegion", mask, { name: "mask", kinds: ["binary", "labels"] });
  const { width, height } = mask;
  const whole = runsOfBox({ x: 0, y: 0, width, height });
  const found = particleKernels.findComponents(mask, whole, true, mask.kind === "labels");
  const particles = { ...found, width, height, diagonal: true };
  return {
    type: "group",
    contours: tracePolygons("maskToRegion", particles, "centers", mask.offset),
  };
}
