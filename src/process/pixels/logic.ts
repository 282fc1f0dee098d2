import { check, checkOptions } from "../../checks/check.js";
import { editable } from "../../image/access.js";
import { areaRules, optionalArea, resolveArea } from "../../image/area.js";
import { type Accepted, anImage, checkImage } from "../../image/checks.js";
import { convert } from "../../image/convert.js";
import type { ExtractOptions } from "../../image/extract.js";
import { Image } from "../../image/image.js";
import { atDepth } from "../../image/luminance.js";
import { pixelOf } from "../../image/value.js";
import { type Bitwise, pointKernels } from "../../native/point.js";
import { aTransform } from "../../roi/rules.js";
import type { Region } from "../../roi/types.js";
import { type Operand, operandsOf } from "./operands.js";
import { mapPoints, type PixelOptions, pointRules } from "./point.js";
import { clearOutside } from "./threshold.js";

const INTEGERS: Accepted = {
  kinds: ["gray", "rgb", "hsl", "binary", "labels"],
  depths: ["u16", "u8", "i16", "u32"],
};
const ONE = Float64Array.of(1);

/** Any non-zero pixel is foreground, so both sides become 0 or 1 first, and the result too. */
function writeLogical(operator: Bitwise, a: Image, b: Image | Float64Array, target: Image): void {
  const truth = b instanceof Image ? convert(b, { kind: "binary" }) : b.map(Math.sign);
  pointKernels.combineSamples("minimum", a, ONE, target);
  pointKernels.combineSamples(operator, target, truth, target);
  if (["nand", "nor", "xnor"].includes(operator))
    pointKernels.combineSamples("and", target, ONE, target);
}

function operate(operator: Bitwise, first: Image, second: Operand, options: PixelOptions): Image {
  checkOptions(operator, options, pointRules);
  const { a, b, kind, depth } = operandsOf(operator, first, second, INTEGERS);
  if (!(second instanceof Image)) pixelOf(operator, "b", a, second);
  if (depth === "f32") {
    throw new TypeError(
      `${operator}: the bits of a ${a} and a ${b} do not line up; convert both to one depth`,
    );
  }
  const area = optionalArea(operator, a, options);
  return mapPoints(operator, a, { area, into: options.into, kind, depth }, (source, target) => {
    if (kind === "binary") return writeLogical(operator, source, b, target);
    const other = b instanceof Image ? atDepth(operator, b, depth) : b;
    pointKernels.combineSamples(operator, atDepth(operator, source, depth), other, target);
  });
}

/** The bits set in both. For two binary images, their overlap. */
export function and(a: Image, b: Operand, options: PixelOptions = {}): Image {
  return operate("and", a, b, options);
}

/** The bits not set in both. For two binary images, all but their overlap. */
export function nand(a: Image, b: Operand, options: PixelOptions = {}): Image {
  return operate("nand", a, b, options);
}

/** The bits set in either. For two binary images, their union. */
export function or(a: Image, b: Operand, options: PixelOptions = {}): Image {
  return operate("or", a, b, options);
}

/** The bits set in neither. For two binary images, their common background. */
export function nor(a: Image, b: Operand, options: PixelOptions = {}): Image {
  return operate("nor", a, b, options);
}

/** The bits set in just one. For two binary images, where they differ. */
export function xor(a: Image, b: Operand, options: PixelOptions = {}): Image {
  return operate("xor", a, b, options);
}

/** The bits that are equal. For two binary images, where they agree. */
export function xnor(a: Image, b: Operand, options: PixelOptions = {}): Image {
  return operate("xnor", a, b, options);
}

/** The bits set in `a` but not in `b`. For two binary images, `a` without `b`. */
export function andNot(a: Image, b: Operand, options: PixelOptions = {}): Image {
  return operate("andNot", a, b, options);
}

/**
 * Keeps the pixels under a mask or region, and sets all others to 0.
 *
 * @example
 * applyMask(photo, threshold(photo, { min: 100 }));
 */
export function applyMask(image: Image, mask: Region | Image, options: ExtractOptions = {}): Image {
  checkImage("applyMask", image);
  check("applyMask", "mask", mask, areaRules.roi);
  checkOptions("applyMask", options, { transform: aTransform, into: anImage });
  const area = resolveArea("applyMask", image, { roi: mask, transform: options.transform });
  return clearOutside(editable("applyMask", image, options.into), area);
}
