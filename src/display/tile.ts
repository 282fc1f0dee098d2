import { counted } from "../checks/wording.js";
import { rangeEnds } from "../result/numbers.js";
import type { PicturePanel } from "../result/panels.js";
import type { Box } from "../roi/types.js";
import { createSheet, type Sheet, sheetOf } from "./canvas.js";
import { THEME } from "./colors.js";
import { drawMarks } from "./draw/marks.js";
import { FONT } from "./draw/text.js";
import { paint, type Shading, shadingOf } from "./shading.js";
import { drawableMarks } from "./stamps.js";

/** The longest side of any still, in pixels. */
export const LONGEST_STILL = 1024;

/** The space that a picture may take, in screen pixels. */
export interface Room {
  readonly width: number;
  readonly height: number;
}

/** A picture or a chart, drawn. */
export interface Tile {
  readonly type: "tile";
  readonly sheet: Sheet;
  readonly isPhotograph: boolean;
  readonly caption?: string;
  /** How its values were mapped, for the text form. */
  readonly note?: string;
  /** The same as vectors, which stay sharp on any screen. */
  readonly svg?: string;
}

/** The most marks that are drawn on one picture. */
export const MOST_MARKS = 20_000;

const BAR_HEIGHT = 38;
const NARROWEST_BAR = 160;
// Small images are enlarged up to this size, and count as too small to gain from JPEG.
const SMALL = 320;

/** The pixels that a panel shows: its crop, as far as that lies on the image. */
export function visiblePart({ image, crop }: PicturePanel): Box {
  if (!crop) return { x: 0, y: 0, width: image.width, height: image.height };
  const clamp = (value: number, min: number, max: number) => Math.max(min, Math.min(value, max));
  const x = clamp(Math.floor(crop.x), 0, image.width - 1);
  const y = clamp(Math.floor(crop.y), 0, image.height - 1);
  const width = clamp(Math.ceil(crop.x + crop.width) - x, 1, image.width - x);
  return { x, y, width, height: clamp(Math.ceil(crop.y + crop.height) - y, 1, image.height - y) };
}

function scaleFor(part: Box, room: Room, size: number | undefined): number {
  const long = Math.max(part.width, part.height);
  const fit = size ? size / long : Math.min(room.width / part.width, room.height / part.height);
  if (fit < 1) return fit;
  // Only a whole factor gives every pixel the same size.
  return Math.floor(size ? fit : Math.max(1, Math.min(fit, Math.ceil(SMALL / long))));
}

function drawColorBar({ pen, width, height }: Sheet, shading: Shading): void {
  const [left, top, length] = [10, height - BAR_HEIGHT + 8, width - 20];
  for (let x = 0; x < length; x++) {
    const at = 4 * Math.round((255 * x) / (length - 1));
    pen.fillStyle = `rgb(${shading.palette.subarray(at, at + 3).join()})`;
    pen.fillRect(left + x, top, 1, 9);
  }
  pen.lineWidth = 1;
  pen.strokeStyle = THEME.ink;
  pen.strokeRect(left - 0.5, top - 0.5, length + 1, 10);
  pen.font = `11px ${FONT}`;
  pen.fillStyle = THEME.text;
  const middle = shading.blend === "spectrum" ? "log(1 + magnitude)" : "";
  const [low, high] = rangeEnds(shading.low, shading.high, 4);
  const labels = [
    ["left", left, low],
    ["center", width / 2, width > 240 ? middle : ""],
    ["right", left + length, high],
  ] as const;
  for (const [align, x, text] of labels) {
    pen.textAlign = align;
    pen.fillText(text, x, top + 23);
  }
}

function drawCheckerboardBehind(pen: CanvasRenderingContext2D, { width, height }: Room): void {
  pen.globalCompositeOperation = "destination-over";
  pen.fillStyle = "#8c8c8c";
  for (let y = 0; y < height; y += 8) {
    for (let x = y % 16; x < width; x += 16) pen.fillRect(x, y, 8, 8);
  }
  pen.fillStyle = "#b4b4b4";
  pen.fillRect(0, 0, width, height);
  pen.globalCompositeOperation = "source-over";
}

function captionOf(
  { caption }: PicturePanel,
  marks: number,
  { outliers }: Shading,
): string | undefined {
  const cut =
    marks > MOST_MARKS &&
    `${MOST_MARKS.toLocaleString("en-US")} of ${counted(marks, "mark")} drawn`;
  const notices = [cut, outliers].filter(Boolean).join("; ");
  if (notices === "") return caption;
  return caption ? `${caption} (${notices})` : notices;
}

/** Draws an image with its marks and, if it needs one, a colour bar. */
export function pictureTile(panel: PicturePanel, room: Room): Tile {
  const { image } = panel;
  const shading = shadingOf(image, panel);
  const isContinuous = image.kind !== "binary" && image.kind !== "labels";
  const hasBar = isContinuous && (panel.colorBar ?? Boolean(shading.note ?? panel.palette));
  const barHeight = hasBar ? BAR_HEIGHT : 0;
  const part = visiblePart(panel);
  const tallest = (LONGEST_STILL - barHeight) / part.height;
  const scale = Math.min(scaleFor(part, room, panel.size), tallest);
  const width = Math.max(1, Math.round(part.width * scale));
  const height = Math.max(1, Math.round(part.height * scale));
  const surface = { left: part.x, top: part.y, scale, width, height };

  const sheet = createSheet(hasBar ? Math.max(width, NARROWEST_BAR) : width, height + barHeight);
  const { pen } = sheet;
  if (hasBar) {
    pen.fillStyle = THEME.card;
    pen.fillRect(0, 0, sheet.width, sheet.height);
    drawColorBar(sheet, shading);
  }
  sheetOf(paint(shading, surface, width, height), sheet);
  pen.beginPath();
  pen.rect(0, 0, width, height);
  pen.clip();
  if (image.alpha) drawCheckerboardBehind(pen, surface);
  const marks = [...image.overlay, ...(panel.marks ?? [])];
  drawMarks(pen, drawableMarks(marks.slice(0, MOST_MARKS), scale), surface);
  const caption = captionOf(panel, marks.length, shading);

  const isLarge = scale <= 1 && (scale < 1 || width * height > SMALL * SMALL);
  const isPhotograph = isContinuous && shading.blend !== "nearest" && isLarge;
  return { type: "tile", sheet, isPhotograph, caption, note: shading.note };
}
