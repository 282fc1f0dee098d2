import { oneOf } from "../../checks/rules.js";
import {
  type Area,
  type AreaOptions,
  areaRules,
  optionalArea,
  shiftRuns,
} from "../../image/area.js";
import { anImage, checkFormat, checkImage } from "../../image/checks.js";
import type { Depth, Kind } from "../../image/formats.js";
import type { Image } from "../../image/image.js";
import { allocateImage, apartFrom, type IntoOptions, outputImage } from "../../image/output.js";
import { imageKernels } from "../../native/image.js";
import type { Box } from "../../roi/types.js";
import type { Window } from "./window.js";

/** What every filter takes. Pixels outside `roi` keep their values, and still serve as neighbours. */
export interface FilterOptions extends AreaOptions, IntoOptions {}

/** What a filter takes whose results may be fractions, negative or too large for the image. */
export interface NumericFilterOptions extends FilterOptions {
  /**
   * The result's depth. Integers are rounded and saturated, so "f32" keeps fractions and signs.
   * @defaultValue the image's own, or "f32" for a binary image
   */
  readonly depth?: "u8" | "u16" | "i16" | "f32";
}

/** A filter, ready to run on a whole image. */
export interface Filter {
  /** All the pixels that one result depends on. */
  readonly window: Window;
  /** @defaultValue the image's own */
  readonly format?: { readonly kind: Kind; readonly depth: Depth };
  /** The images have one size and share no pixels. */
  readonly run: (source: Image, target: Image) => void;
}

// u32 is left out because sums are taken in floats, which would drop its low bits.
const NUMERIC_DEPTHS = ["u8", "u16", "i16", "f32"] as const;

/** The rules for {@link FilterOptions}. */
export const filterRules = { ...areaRules, into: anImage };

/** The rules for {@link NumericFilterOptions}. */
export const numericRules = { depth: oneOf(NUMERIC_DEPTHS), ...filterRules };

/** Throws unless a filter can do arithmetic on the image's samples. */
export function checkNumeric(caller: string, image: Image, name = "image"): void {
  const kinds = ["gray", "rgb", "hsl", "binary", "complex"] as const;
  checkImage(caller, image, { kinds, depths: NUMERIC_DEPTHS, name });
}

/** Throws unless a filter can compare the image's samples. */
export function checkOrdered(caller: string, image: Image): void {
  checkImage(caller, image, { kinds: ["gray", "rgb", "hsl", "binary", "labels"] });
}

/** The format of the result of arithmetic on an image. */
export function numericFormat(caller: string, image: Image, wanted?: Depth): Filter["format"] {
  if (image.kind === "binary") return { kind: "gray", depth: wanted ?? "f32" };
  const depth = wanted ?? image.depth;
  if (image.kind === "hsl" && depth !== "u8") {
    throw new TypeError(
      `${caller}: an hsl image cannot hold a result of depth ${depth}; pass depth: "u8", ` +
        'or use convert(image, { kind: "rgb" })',
    );
  }
  checkFormat(caller, image.kind, depth);
  return { kind: image.kind, depth };
}

/** The part of the image that the windows of an area's pixels cover. */
export function surroundings(image: Image, { bounds }: Area, window: Window): Box {
  const [reachX, reachY] = [Math.floor(window.width / 2), Math.floor(window.height / 2)];
  const x = Math.max(bounds.x - reachX, 0);
  // It starts on an even row, because the hexagonal grid tells even rows from odd ones.
  const y = Math.max(bounds.y - reachY, 0) & ~1;
  const right = Math.min(bounds.x + bounds.width + reachX, image.width);
  const bottom = Math.min(bounds.y + bounds.height + reachY, image.height);
  return { x, y, width: right - x, height: bottom - y };
}

/** A copy of the pixels in a box that lies on the image. */
export function cutOut(caller: string, image: Image, { x, y, width, height }: Box): Image {
  const part = allocateImage(caller, { width, height, kind: image.kind, depth: image.depth });
  imageKernels.copyShifted(image, part, -x, -y);
  return part;
}

function filterArea(
  caller: string,
  source: Image,
  target: Image,
  area: Area,
  filter: Filter,
): void {
  imageKernels.castDepth(source, target);
  if (area.pixels === 0) return;
  const box = surroundings(source, area, filter.window);
  const untouched = cutOut(caller, target, box);
  const filtered = allocateImage(caller, untouched);
  filter.run(cutOut(caller, source, box), filtered);
  imageKernels.copyOutsideRuns(untouched, filtered, shiftRuns(area.runs, -box.x, -box.y));
  imageKernels.copyShifted(filtered, target, box.x, box.y);
}

/** Runs a filter as checked options ask: on the whole image or its `roi`, into a new one or not. */
export function applyFilter(
  caller: string,
  image: Image,
  options: FilterOptions,
  filter: Filter,
): Image {
  const area = optionalArea(caller, image, options);
  const target = outputImage(caller, { ...image, ...filter.format }, options.into);
  const source = apartFrom(image, target);
  if (area) filterArea(caller, source, target, area, filter);
  else filter.run(source, target);
  return target;
}
