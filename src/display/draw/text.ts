import type { TextMark } from "../../result/marks.js";
import { DEGREE } from "../../roi/angles.js";
import type { Point } from "../../roi/types.js";

/** The font that comes with Graticule, then whatever a browser has. */
export const FONT = '"DejaVu Sans", system-ui, sans-serif';

/** A label that waits until all marks are drawn, so that none is drawn over it. */
export interface Tag {
  readonly text: string;
  readonly color: string;
  /** Where the middle of its bottom edge would best be, on screen. */
  readonly at: Point;
}

const TAG_HEIGHT = 16;
const CELL = 4;
// Where a tag is tried, in steps of its own height, before it is given up.
const DETOURS = [0, -1, 1];

function inkOn(pen: CanvasRenderingContext2D): string {
  const hex = /^#(..)(..)(..)/.exec(String(pen.fillStyle));
  const [red = 0, green = 0, blue = 0] = hex?.slice(1).map((pair) => parseInt(pair, 16)) ?? [];
  return 0.299 * red + 0.587 * green + 0.114 * blue > 140 ? "#000" : "#fff";
}

function cellsUnder(x: number, y: number, width: number): number[] {
  const cells = [];
  for (let row = Math.round(y / CELL); row < Math.round((y + TAG_HEIGHT) / CELL); row++) {
    for (let column = Math.round(x / CELL); column < Math.round((x + width) / CELL); column++) {
      cells.push(row * 4096 + column);
    }
  }
  return cells;
}

/** Draws labels inside the screen. One that could only go on top of another is left out. */
export function drawTags(
  pen: CanvasRenderingContext2D,
  tags: readonly Tag[],
  screen: { readonly width: number; readonly height: number },
): void {
  pen.font = `bold 11px ${FONT}`;
  pen.textAlign = "center";
  pen.textBaseline = "alphabetic";
  const taken = new Set<number>();
  const clamp = (value: number, max: number) => Math.round(Math.max(0, Math.min(value, max)));
  for (const { text, color, at } of tags) {
    const width = Math.ceil(pen.measureText(text).width) + 8;
    const x = clamp(at.x - width / 2, screen.width - width);
    const y = DETOURS.map((step) =>
      clamp(at.y + (step - 1) * TAG_HEIGHT, screen.height - TAG_HEIGHT),
    ).find((top) => !cellsUnder(x, top, width).some((cell) => taken.has(cell)));
    if (y === undefined) continue;
    for (const cell of cellsUnder(x, y, width)) taken.add(cell);
    pen.fillStyle = color;
    pen.beginPath();
    pen.roundRect(x, y, width, TAG_HEIGHT, 3);
    pen.fill();
    pen.fillStyle = inkOn(pen);
    pen.fillText(text, x + width / 2, y + 12);
  }
}

/** Draws a text mark whose anchor is `at` on screen. */
export function drawText(
  pen: CanvasRenderingContext2D,
  mark: TextMark,
  at: Point,
  color: string,
): void {
  const { size = 14, align = "left", anchor = "baseline" } = mark;
  const family = mark.font ? `"${mark.font.replace(/["\\]/g, "")}", ${FONT}` : FONT;
  const lines = mark.text.split(/\r?\n/);
  const [ascent, lineHeight] = [0.93 * size, 1.2 * size];
  const height = lines.length * lineHeight;
  const top = { top: 0, middle: -height / 2, baseline: -ascent, bottom: -height }[anchor];
  pen.save();
  pen.translate(at.x, at.y);
  pen.rotate(-(mark.angle ?? 0) * DEGREE);
  pen.font = `${mark.italic ? "italic " : ""}${mark.bold ? "bold " : ""}${size}px ${family}`;
  pen.textAlign = "left";
  pen.textBaseline = "alphabetic";
  for (const [index, line] of lines.entries()) {
    const { width } = pen.measureText(line);
    const x = { left: 0, center: -width / 2, right: -width }[align];
    const baseline = top + index * lineHeight + ascent;
    pen.fillStyle = color;
    if (mark.background) {
      pen.fillStyle = mark.background;
      pen.fillRect(x - size / 5, baseline - ascent, width + (2 * size) / 5, lineHeight);
    } else {
      pen.strokeStyle = inkOn(pen) === "#000" ? "rgba(0,0,0,0.6)" : "rgba(255,255,255,0.6)";
      pen.lineWidth = Math.max(2, size / 7);
      pen.strokeText(line, x, baseline);
    }
    pen.fillStyle = color;
    pen.fillText(line, x, baseline);
    const rule = Math.max(1, size / 14);
    if (mark.underline) pen.fillRect(x, baseline + size / 9, width, rule);
    if (mark.strikeout) pen.fillRect(x, baseline - size * 0.3, width, rule);
  }
  pen.restore();
}
