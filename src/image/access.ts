import { check, checkOptions } from "../checks/check.js";
import { guard } from "../checks/rules.js";
import { counted, sizeText } from "../checks/wording.js";
import { imageKernels } from "../native/image.js";
import { aPoint, aRegionOf } from "../roi/rules.js";
import type { Line, Point } from "../roi/types.js";
import { walkOutline } from "../roi/walk.js";
import { type AreaOptions, areaRules, resolveArea } from "./area.js";
import { anImage, checkImage, checkSameFormat } from "./checks.js";
import { convert } from "./convert.js";
import { type Image, withParts } from "./image.js";
import { apartFrom, type IntoOptions, outputImage } from "./output.js";
import { aPixelValue, type PixelValue, pixelOf } from "./value.js";

/** Options of {@link fill}. Pixels outside `roi` keep their values. */
export interface FillOptions extends AreaOptions, IntoOptions {}

const intoRules = { into: anImage };
const aLine = aRegionOf("line");
const aList = guard(
  "a list of pixel values",
  (value) => Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value),
);

/** The index of the first sample of the pixel nearest to a point. */
function indexAt(caller: string, image: Image, at: Point): number {
  const [x, y] = [Math.round(at.x), Math.round(at.y)];
  if (x >= 0 && y >= 0 && x < image.width && y < image.height) {
    return (y * image.width + x) * image.channels;
  }
  throw new RangeError(
    `${caller}: ${at.x}, ${at.y} lies off the ${sizeText(image)} image, whose pixels run from ` +
      `0, 0 to ${image.width - 1}, ${image.height - 1}`,
  );
}

function valueAt({ data, channels }: Image, index: number): PixelValue {
  return channels === 1 ? (data[index] ?? 0) : Array.from(data.subarray(index, index + channels));
}

function indicesAlong(caller: string, image: Image, line: Line): number[] {
  check(caller, "line", line, aLine);
  for (const end of [line.start, line.end]) indexAt(caller, image, end);
  return walkOutline(line, image).map((step) => indexAt(caller, image, step));
}

/** The image to edit: a copy, or with `into: image` the image itself. */
export function editable(caller: string, image: Image, into: Image | undefined): Image {
  const target = outputImage(caller, image, into);
  if (target.data !== image.data) target.data.set(image.data);
  return target;
}

/**
 * An exact copy with the same attachments. Keep one of an image that `into` is about to overwrite.
 */
export function copyImage(image: Image, options: IntoOptions = {}): Image {
  checkImage("copyImage", image);
  checkOptions("copyImage", options, intoRules);
  return editable("copyImage", image, options.into);
}

/** The value of the pixel nearest to a point: a number, or a list with one for each channel. */
export function getPixel(image: Image, at: Point): PixelValue {
  checkImage("getPixel", image);
  check("getPixel", "at", at, aPoint);
  return valueAt(image, indexAt("getPixel", image, at));
}

/** A copy with one pixel changed. `into: image` changes it in place; for many, write to `data`. */
export function setPixel(
  image: Image,
  at: Point,
  value: PixelValue,
  options: IntoOptions = {},
): Image {
  checkImage("setPixel", image);
  check("setPixel", "at", at, aPoint);
  check("setPixel", "value", value, aPixelValue);
  checkOptions("setPixel", options, intoRules);
  const [index, pixel] = [
    indexAt("setPixel", image, at),
    pixelOf("setPixel", "value", image, value),
  ];
  const target = editable("setPixel", image, options.into);
  target.data.set(pixel.data, index);
  return target;
}

/** The pixels along a line, both ends included, each as {@link getPixel} gives it. */
export function getLine(image: Image, line: Line): PixelValue[] {
  checkImage("getLine", image);
  return indicesAlong("getLine", image, line).map((index) => valueAt(image, index));
}

/** A copy with new values along a line: one for each pixel that {@link getLine} gives. */
export function setLine(
  image: Image,
  line: Line,
  values: ArrayLike<PixelValue>,
  options: IntoOptions = {},
): Image {
  checkImage("setLine", image);
  const indices = indicesAlong("setLine", image, line);
  check("setLine", "values", values, aList);
  checkOptions("setLine", options, intoRules);
  if (values.length !== indices.length) {
    throw new RangeError(
      `setLine: the line has ${counted(indices.length, "pixel")}, but values has ${values.length}`,
    );
  }
  const pixels = Array.from(values, (value, i) => {
    check("setLine", `values[${i}]`, value, aPixelValue);
    return pixelOf("setLine", `values[${i}]`, image, value);
  });
  const target = editable("setLine", image, options.into);
  for (const [i, pixel] of pixels.entries()) target.data.set(pixel.data, indices[i]);
  return target;
}

/**
 * A copy in which a region, or all of the image, has one value.
 *
 * @example
 * fill(photo, [255, 0, 0], { roi: rect(10, 10, 40, 20) });
 */
export function fill(image: Image, value: PixelValue, options: FillOptions = {}): Image {
  checkImage("fill", image);
  check("fill", "value", value, aPixelValue);
  checkOptions("fill", options, { ...areaRules, into: anImage });
  const pixel = pixelOf("fill", "value", image, value);
  const { runs } = resolveArea("fill", image, options);
  const target = outputImage("fill", image, options.into);
  imageKernels.copyOutsideRuns(image, target, runs);
  imageKernels.fillRuns(target, runs, pixel);
  return target;
}

/** The patch with the image's own pixels wherever its alpha is 0. */
function withBackdrop(patch: Image, alpha: Image, image: Image, x: number, y: number): Image {
  const opaque = convert(alpha, { kind: "binary" });
  const backdrop = outputImage("paste", patch);
  imageKernels.copyShifted(image, backdrop, -x, -y);
  const merged = editable("paste", patch, undefined);
  imageKernels.copyOutsideRuns(backdrop, merged, imageKernels.findRuns(opaque));
  return merged;
}

/**
 * A copy with a patch laid over it, the patch's top-left pixel at `at`. What falls off the image is
 * clipped, and pixels whose `alpha` is 0 are left out.
 *
 * @example
 * paste(image, extract(image, rect(0, 0, 50, 50)), point(100, 20));
 */
export function paste(image: Image, patch: Image, at: Point, options: IntoOptions = {}): Image {
  checkImage("paste", image);
  checkImage("paste", patch, { name: "patch" });
  checkSameFormat("paste", image, patch);
  check("paste", "at", at, aPoint);
  checkOptions("paste", options, intoRules);
  const [x, y] = [Math.round(at.x), Math.round(at.y)];
  const source = patch.alpha
    ? withBackdrop(patch, patch.alpha, image, x, y)
    : apartFrom(patch, options.into ?? image);
  const target = editable("paste", withParts(image, { footprint: undefined }), options.into);
  imageKernels.copyShifted(source, target, x, y);
  return target;
}
