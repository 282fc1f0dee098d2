import { check, checkOptions } from "../checks/check.js";
import { flag, oneOf } from "../checks/rules.js";
import { notice } from "../host/notice.js";
import { warpKernels } from "../native/warp.js";
import { DEGREE, direction } from "../roi/angles.js";
import { aPoint, aRegionOf, aTransform, degrees } from "../roi/rules.js";
import { transformRegion } from "../roi/transform.js";
import type { Annulus, Point, Transform } from "../roi/types.js";
import { anImage, checkImage } from "./checks.js";
import { isPartlyOff } from "./coverage.js";
import type { Image } from "./image.js";
import { centerOf, defaultInterpolation, type Move, moveImage } from "./move.js";
import type { IntoOptions } from "./output.js";
import { aPixelValue, type PixelValue } from "./value.js";

/** What {@link rotate} and {@link unwrap} share. */
export interface WarpOptions extends IntoOptions {
  /** @defaultValue "bilinear"; "nearest" for binary, labels and hsl */
  readonly interpolation?: "nearest" | "bilinear";
  /** For pixels that come from outside the image. @defaultValue 0 */
  readonly fill?: PixelValue;
}

/** Options of {@link rotate}. */
export interface RotateOptions extends WarpOptions {
  /** Makes the result just large enough to hold all of the image. @defaultValue false */
  readonly expand?: boolean;
  /** The point that stays in place, unless `expand` is set. @defaultValue the image's centre */
  readonly center?: Point;
}

/** Options of {@link unwrap}. */
export interface UnwrapOptions extends WarpOptions {
  /**
   * The rim that becomes the bottom row. With "inner" the strip runs clockwise, and with "outer"
   * counter-clockwise, so that text standing on that rim reads normally. @defaultValue "inner"
   */
  readonly base?: "inner" | "outer";
  /** Moves the annulus with the part. @defaultValue no movement */
  readonly transform?: Transform;
}

const warpRules = {
  interpolation: oneOf(["nearest", "bilinear"]),
  fill: aPixelValue,
  into: anImage,
};
const rotateRules = { ...warpRules, expand: flag, center: aPoint };
const unwrapRules = { ...warpRules, base: oneOf(["inner", "outer"]), transform: aTransform };
const anAnnulus = aRegionOf("annulus");

/** Pixel `x, y` of a new image lies at `xx x + xy y + x0, yx x + yy y + y0` in its source. */
export type PixelMap = readonly [
  xx: number,
  xy: number,
  x0: number,
  yx: number,
  yy: number,
  y0: number,
];

/** The move that reads each pixel through a map. */
export function affineMove(width: number, height: number, map: PixelMap, bilinear: boolean): Move {
  const write: Move["write"] = (source, target, fill) =>
    warpKernels.warpAffine(source, target, new Float64Array(map), bilinear, fill());
  return { width, height, write };
}

// Whether a map reads beyond the image for some pixel of a new one.
function leaves(image: Image, size: Pick<Image, "width" | "height">, map: PixelMap): boolean {
  const [xx, xy, x0, yx, yy, y0] = map;
  const isOff = (place: number, length: number): boolean => place < -0.5 || place > length - 0.5;
  return [0, size.width - 1].some((x) =>
    [0, size.height - 1].some(
      (y) => isOff(xx * x + xy * y + x0, image.width) || isOff(yx * x + yy * y + y0, image.height),
    ),
  );
}

/**
 * Turns an image counter-clockwise by an angle in degrees. The result has the same size, unless
 * `expand` is set.
 *
 * @example
 * const level = rotate(image, -match.angle, { center: match });
 */
export function rotate(image: Image, angle: number, options: RotateOptions = {}): Image {
  checkImage("rotate", image);
  check("rotate", "angle", angle, degrees);
  checkOptions("rotate", options, rotateRules);
  const { expand = false, interpolation = defaultInterpolation(image) } = options;
  const u = direction(angle);
  const reach = (along: number, across: number): number =>
    expand ? Math.ceil(along * Math.abs(u.x) + across * Math.abs(u.y) - 1e-6) : along;
  const size = {
    width: reach(image.width, image.height),
    height: reach(image.height, image.width),
  };
  const from = expand ? centerOf(image) : (options.center ?? centerOf(image));
  const to = expand ? centerOf(size) : from;
  const x0 = from.x - u.x * to.x - u.y * to.y;
  const y0 = from.y + u.y * to.x - u.x * to.y;
  const map: PixelMap = [u.x, u.y, x0, -u.y, u.x, y0];
  const blends = interpolation === "bilinear" && !map.every(Number.isInteger);
  const move = affineMove(size.width, size.height, map, blends);
  return moveImage("rotate", image, { ...move, fills: leaves(image, size, map) }, options);
}

/**
 * Unrolls an annulus into a strip, with a row for each pixel of radius from rim to rim and a column
 * for each pixel of the outer arc.
 *
 * @example
 * const lettering = unwrap(cap, annulus({ x: 320, y: 240, inner: 150, outer: 200 }));
 */
export function unwrap(image: Image, annulus: Annulus, options: UnwrapOptions = {}): Image {
  checkImage("unwrap", image);
  check("unwrap", "annulus", annulus, anAnnulus);
  checkOptions("unwrap", options, unwrapRules);
  const { base = "inner", interpolation = defaultInterpolation(image), transform } = options;
  const moved = transform ? (transformRegion(annulus, transform) as Annulus) : annulus;
  const { x, y, inner, outer, start, end } = moved;
  const sweep = (end - start) * DEGREE;
  const width = Math.max(1, Math.round(sweep * outer));
  const height = Math.floor(outer - inner + 1e-9) + 1;
  const map =
    base === "inner"
      ? Float64Array.of(x, y, outer, -1, end * DEGREE, -sweep / width)
      : Float64Array.of(x, y, inner, 1, start * DEGREE, sweep / width);
  const write: Move["write"] = (source, target, fill) =>
    warpKernels.warpPolar(source, target, map, interpolation === "bilinear", fill());
  const fills = isPartlyOff(image, moved);
  if (fills) {
    notice(
      "unwrap: the annulus is partly off the image, so part of the strip is fill; move it onto the image",
    );
  }
  return moveImage("unwrap", image, { width, height, write, fills }, options);
}
