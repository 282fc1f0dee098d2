import { is } from "valibot";
import { checkOptions } from "../checks/check.js";
import { flag, text } from "../checks/rules.js";
import { either, quote } from "../checks/wording.js";
import { checkImage } from "../image/checks.js";
import { type Image, withParts } from "../image/image.js";
import { allocateImage } from "../image/output.js";
import { displayKernels } from "../native/display.js";
import type { Look } from "../result/look.js";
import type { Mark } from "../result/marks.js";
import { presentationOf } from "../result/result.js";
import { aRegion } from "../roi/rules.js";
import type { Region } from "../roi/types.js";
import { sheetOf } from "./canvas.js";
import { drawMarks } from "./draw/marks.js";
import { checkMark, MARK_TYPES, styleRules } from "./mark-rules.js";
import { lookRules, paint, shadingWithNotice } from "./shading.js";
import { drawableMarks } from "./stamps.js";

/** How added marks look, unless they say so themselves. */
export interface OverlayStyle {
  /** A CSS colour. @defaultValue green for regions, red for the rest */
  readonly color?: string;
  /** In screen pixels. @defaultValue 2 */
  readonly lineWidth?: number;
  /** Fills closed regions and arcs. @defaultValue false */
  readonly fill?: boolean;
  /** A short tag beside each region, arrow and arc. */
  readonly label?: string;
}

/** A region, a mark, or a result, whose marks are taken. */
export type Drawing = Region | Mark | object;

function isMark(item: unknown): item is Mark {
  return MARK_TYPES.includes(Object(item).type);
}

function marksOf(item: unknown): readonly Mark[] {
  const panel = presentationOf(item)?.panels.find((one) => one.type === "picture");
  if (panel?.marks) return panel.marks.map(({ row: _row, ...mark }) => mark);
  if (Array.isArray(item)) return item.flatMap(marksOf);
  if (is(aRegion.schema, item)) return [{ type: "shape", shape: item, role: "area" }];
  if (isMark(item)) {
    checkMark("addOverlay", item);
    return [item];
  }
  throw new TypeError(
    `addOverlay: cannot draw ${quote(item)}; pass a region, a result, or a mark whose type is ` +
      either(MARK_TYPES),
  );
}

function styled(mark: Mark, { fill, label, ...stroke }: OverlayStyle): Mark {
  if (mark.type === "shape" || mark.type === "arc") return { ...stroke, fill, label, ...mark };
  return mark.type === "arrow" ? { ...stroke, label, ...mark } : { ...stroke, ...mark };
}

function withoutBlanks(mark: Mark): Mark {
  return Object.fromEntries(
    Object.entries(mark).filter(([, value]) => value !== undefined),
  ) as Mark;
}

/**
 * The same pixels with more marks, which are drawn whenever the image is shown, later ones on top.
 * Positions are image pixels. Strokes and text keep their size on screen, so they stay crisp.
 *
 * @param drawing A region, a mark, a result, or a list of those.
 * @example
 * addOverlay(image, rect(10, 10, 80, 40), { color: "orange", label: "label area" });
 * addOverlay(image, { type: "text", x: 10, y: 30, text: "PASS", size: 24, color: "lime" });
 */
export function addOverlay<T extends Image>(
  image: T,
  drawing: Drawing | readonly Drawing[],
  style: OverlayStyle = {},
): Image & Partial<T> {
  checkImage("addOverlay", image);
  checkOptions("addOverlay", style, { ...styleRules, fill: flag, label: text });
  const added = marksOf(drawing).map((mark) => withoutBlanks(styled(withoutBlanks(mark), style)));
  return withParts(image, { overlay: [...image.overlay, ...added] });
}

/** The same pixels without an overlay. */
export function clearOverlay<T extends Image>(image: T): Image & Partial<T> {
  checkImage("clearOverlay", image);
  return withParts(image, { overlay: [] });
}

/** The pixels of `image` with the overlay of `source` on top of its own. */
export function copyOverlay<T extends Image>(image: T, source: Image): Image & Partial<T> {
  checkImage("copyOverlay", image);
  checkImage("copyOverlay", source, { name: "source" });
  return withParts(image, { overlay: [...image.overlay, ...source.overlay] });
}

// A canvas has a limited size, so a large image is drawn in tiles.
const TILE = 4096;

/**
 * Burns the overlay into an 8-bit `rgb` image of the same size, for saving as an ordinary file.
 * Values become colours as they do on screen, and strokes and text are sized in image pixels.
 *
 * @example
 * await writeImage("report.jpg", mergeOverlay(addOverlay(image, matches)));
 */
export function mergeOverlay(image: Image, look: Look = {}): Image {
  checkImage("mergeOverlay", image);
  checkOptions("mergeOverlay", look, lookRules);
  const merged = allocateImage("mergeOverlay", {
    ...image,
    kind: "rgb",
    depth: "u8",
    overlay: [],
    alpha: undefined,
    layout: undefined,
  });
  const shading = shadingWithNotice("mergeOverlay", withParts(image, { alpha: undefined }), look);
  const marks = drawableMarks(image.overlay, 1);
  for (let top = 0; top < image.height; top += TILE) {
    for (let left = 0; left < image.width; left += TILE) {
      const width = Math.min(TILE, image.width - left);
      const height = Math.min(TILE, image.height - top);
      const surface = { left, top, scale: 1, width, height, plain: true };
      const { pen } = sheetOf(paint(shading, surface, width, height));
      drawMarks(pen, marks, surface);
      const { data } = pen.getImageData(0, 0, width, height);
      const bytes = new Uint8Array(data.buffer, data.byteOffset, data.length);
      displayKernels.pasteColors({ width, height, channels: 4, data: bytes }, merged, left, top);
    }
  }
  return merged;
}
