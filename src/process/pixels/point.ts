import { oneOf } from "../../checks/rules.js";
import { type Area, type AreaOptions, areaRules } from "../../image/area.js";
import { anImage, checkFormat } from "../../image/checks.js";
import { ARRAY_TYPES, DEPTHS, type Depth, type Kind } from "../../image/formats.js";
import { type Image, imageFrom } from "../../image/image.js";
import { atDepth } from "../../image/luminance.js";
import { allocateImage, apartFrom, type IntoOptions, outputImage } from "../../image/output.js";
import { imageKernels } from "../../native/image.js";
import { type Curve, pointKernels } from "../../native/point.js";

/** Where a change of tone applies. Pixels outside `roi` keep their values. */
export interface PixelOptions extends AreaOptions, IntoOptions {}

/** The rules for {@link PixelOptions}. */
export const pointRules = { ...areaRules, into: anImage };

/** Any depth. */
export const aDepth = oneOf(DEPTHS);

/** The format of a result, and where it differs from the image. */
export interface PointPlan {
  readonly area: Area | undefined;
  readonly into: Image | undefined;
  /** @defaultValue the image's */
  readonly kind?: Kind;
  /** @defaultValue the image's */
  readonly depth?: Depth;
}

/** Lets `write` compute every pixel from the same pixel of the image, then restores those outside the area. */
export function mapPoints(
  caller: string,
  image: Image,
  { area, into, kind = image.kind, depth = image.depth }: PointPlan,
  write: (source: Image, target: Image) => void,
): Image {
  checkFormat(caller, kind, depth);
  const target = outputImage(caller, { ...image, kind, depth }, into);
  const source = area ? apartFrom(image, target) : image;
  write(source, target);
  if (area) imageKernels.copyOutsideRuns(atDepth(caller, source, depth), target, area.runs);
  return target;
}

const ramps = new Map<Depth, Image>();

/** One row with every value of an 8 or 16-bit depth, each where a table holds its entry. */
export function rampOf(depth: Depth): Image {
  const known = ramps.get(depth);
  if (known) return known;
  const width = depth === "u8" ? 256 : 65536;
  const data = new ARRAY_TYPES[depth](width);
  for (let i = 0; i < width; i++) data[i] = i;
  const ramp = imageFrom({ width, height: 1, kind: "gray", data });
  ramps.set(depth, ramp);
  return ramp;
}

/** Runs a function of single samples, through a table if the image has fewer values than samples. */
export function writeByValue(
  source: Image,
  target: Image,
  write: (source: Image, target: Image) => void,
): void {
  const values = 256 ** source.data.BYTES_PER_ELEMENT;
  if (values > 65536 || source.data.length < 4 * values) {
    write(source, target);
    return;
  }
  const ramp = rampOf(source.depth);
  const table = allocateImage("lookup", { ...ramp, depth: target.depth });
  write(ramp, table);
  pointKernels.applyTables(source, target, table);
}

/** Takes every sample through a curve. */
export function writeCurve(source: Image, target: Image, curve: Curve): void {
  writeByValue(source, target, (from, to) => pointKernels.applyCurve(from, to, curve));
}
