import type { BitmapMark, Mark, SvgMark } from "../result/marks.js";
import { createSheet, decodePicture, type Sheet, sheetOf } from "./canvas.js";
import type { DrawableMark } from "./draw/marks.js";
import { paint, shadingOf } from "./shading.js";

const LONGEST_SIDE = 4096;

/** A bitmap or an SVG mark as pixels, about as fine as `scale` screen pixels per image pixel need. */
export function rasterize(mark: BitmapMark | SvgMark, scale: number): Sheet {
  const { width, height } = mark.type === "bitmap" ? mark.image : mark;
  const finest = mark.type === "bitmap" ? 1 : LONGEST_SIDE / Math.max(width, height);
  const used = Math.min(scale, finest);
  const columns = Math.max(1, Math.round(width * used));
  const rows = Math.max(1, Math.round(height * used));
  if (mark.type === "bitmap") {
    return sheetOf(paint(shadingOf(mark.image), { left: 0, top: 0, scale: used }, columns, rows));
  }
  const drawing = decodePicture(Buffer.from(mark.svg));
  // Resizing a vector image makes the package draw it anew, where scaling would blur it.
  [drawing.width, drawing.height] = [columns, rows];
  const sheet = createSheet(columns, rows);
  sheet.pen.drawImage(drawing, 0, 0, columns, rows);
  return sheet;
}

/** Marks with their bitmaps and drawings made ready for a canvas. */
export function drawableMarks(marks: readonly Mark[], scale: number): DrawableMark[] {
  return marks.map((mark) => {
    if (mark.type !== "bitmap" && mark.type !== "svg") return mark;
    const { width, height } = mark.type === "bitmap" ? mark.image : mark;
    const source = rasterize(mark, scale).canvas;
    return { type: "stamp", x: mark.x, y: mark.y, width, height, source };
  });
}
