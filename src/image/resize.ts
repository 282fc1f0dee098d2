import { check, checkOptions } from "../checks/check.js";
import { integer, oneOf, positive } from "../checks/rules.js";
import { type Axis, type Interpolation, warpKernels } from "../native/warp.js";
import { anImage, checkImage, side } from "./checks.js";
import type { Image } from "./image.js";
import { defaultInterpolation, type Move, moveImage } from "./move.js";
import type { IntoOptions } from "./output.js";

/** The new size: `scale`, or one or both sides. A side left out keeps the proportions. */
export interface ResizeOptions extends IntoOptions {
  /** In pixels. */
  readonly width?: number;
  /** In pixels. */
  readonly height?: number;
  /** A factor for both sides: 0.5 halves them. */
  readonly scale?: number;
  /** @defaultValue "bilinear"; "nearest" for binary, labels and hsl */
  readonly interpolation?: Interpolation;
}

/** Options of {@link zoom}. */
export interface ZoomOptions extends IntoOptions {
  /** "in" repeats each pixel; "out" keeps every nth, from the first. @defaultValue "in" */
  readonly direction?: "in" | "out";
  /** The factor for y. @defaultValue the same as for x */
  readonly vertical?: number;
}

const resizeRules = {
  width: side,
  height: side,
  scale: positive(65536),
  interpolation: oneOf(["nearest", "bilinear", "quadratic", "cubic", "area"]),
  into: anImage,
};
const aFactor = integer(1, 65536);
const zoomRules = { direction: oneOf(["in", "out"]), vertical: aFactor, into: anImage };

/** The move that scales each axis on its own. */
export function axisMove(
  width: number,
  height: number,
  x: Axis,
  y: Axis,
  method: Interpolation,
): Move {
  const write: Move["write"] = (source, target) =>
    warpKernels.resample(source, target, x, y, method);
  return { width, height, write };
}

/** The axis on which the outer edges of both images coincide. */
function spanning(from: number, to: number): Axis {
  return { origin: from / to / 2 - 0.5, step: from / to };
}

function scaleOf(image: Image, { width, height, scale }: ResizeOptions): number {
  const bySide = width ? width / image.width : height && height / image.height;
  const chosen = scale ?? bySide;
  if (chosen !== undefined && (scale === undefined || bySide === undefined)) return chosen;
  throw new TypeError("resize: give either scale, or one or both of width and height");
}

/**
 * Scales an image to a new size. To shrink by more than half, `interpolation: "area"` avoids moiré.
 *
 * @example
 * resize(image, { width: 640 });
 * resize(image, { scale: 0.25, interpolation: "area" });
 */
export function resize(image: Image, options: ResizeOptions): Image {
  checkImage("resize", image);
  checkOptions("resize", options, resizeRules);
  const scale = scaleOf(image, options);
  const scaled = (length: number): number => Math.max(1, Math.round(length * scale));
  const { width = scaled(image.width), height = scaled(image.height) } = options;
  const { interpolation = defaultInterpolation(image) } = options;
  const [x, y] = [spanning(image.width, width), spanning(image.height, height)];
  return moveImage("resize", image, axisMove(width, height, x, y, interpolation), options);
}

/**
 * Enlarges or shrinks by a whole factor without changing any value. A shrunk size rounds up.
 *
 * @example
 * zoom(extract(image, rect(100, 80, 16, 16)), 8);
 */
export function zoom(image: Image, factor: number, options: ZoomOptions = {}): Image {
  checkImage("zoom", image);
  check("zoom", "factor", factor, aFactor);
  checkOptions("zoom", options, zoomRules);
  const { direction = "in", vertical = factor } = options;
  const along = (length: number, by: number): [number, Axis] =>
    direction === "in"
      ? [length * by, spanning(1, by)]
      : [Math.ceil(length / by), { origin: 0, step: Math.min(by, length) }];
  const [[width, x], [height, y]] = [along(image.width, factor), along(image.height, vertical)];
  return moveImage("zoom", image, axisMove(width, height, x, y, "nearest"), options);
}
