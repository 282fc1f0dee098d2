// The still of an output that has several parts: all of them on one dark card, which reads the
// same on any page.
import { counted } from "../checks/wording.js";
import type { TablePanel } from "../result/panels.js";
import { createSheet, type Sheet } from "./canvas.js";
import { THEME } from "./colors.js";
import { FONT } from "./draw/text.js";
import type { Block } from "./html.js";
import { tableText } from "./table.js";
import { LONGEST_STILL, type Tile } from "./tile.js";

/** The space around and between the parts of a card, in pixels. */
export const GAP = 10;

const LINE = 20;
const MOST_ROWS = 16;
const LONGEST_PARAGRAPH = 1000;
const WIDEST = LONGEST_STILL - 2 * GAP;
const [PLAIN, BOLD] = [`12px ${FONT}`, `bold 12px ${FONT}`];

type Pen = CanvasRenderingContext2D;

/** A part of known size that draws itself at the origin. */
interface Piece {
  readonly width: number;
  readonly height: number;
  /** Nothing goes beside it. */
  readonly isAlone?: boolean;
  draw(pen: Pen): void;
}

function widthOf(ruler: Pen, text: string, font: string): number {
  ruler.font = font;
  return Math.ceil(ruler.measureText(text).width);
}

function write(pen: Pen, text: string, x: number, row: number, font = PLAIN): void {
  pen.font = font;
  pen.fillStyle = THEME.text;
  pen.fillText(text, x, row * LINE + 14);
}

function shortened(ruler: Pen, text: string, width: number): string {
  const line = text.replace(/\s+/g, " ");
  const full = widthOf(ruler, line, PLAIN);
  if (full <= width) return line;
  return `${line.slice(0, Math.max(0, Math.floor((line.length * width) / full) - 2))}…`;
}

function textPiece(ruler: Pen, paragraphs: readonly string[], font: string): Piece {
  const rest = paragraphs.length - MOST_ROWS;
  const shown = paragraphs
    .slice(0, MOST_ROWS)
    .map((text) =>
      text.length > LONGEST_PARAGRAPH ? `${text.slice(0, LONGEST_PARAGRAPH)}…` : text,
    );
  if (rest > 0) shown.push(`and ${counted(rest, "more line")}`);
  const lines = shown.flatMap((paragraph) => {
    const wrapped = [""];
    for (const word of paragraph.split(/\s+/)) {
      const longer = `${wrapped.at(-1)} ${word}`.trim();
      if (wrapped.at(-1) && widthOf(ruler, longer, font) > 760) wrapped.push(word);
      else wrapped[wrapped.length - 1] = longer;
    }
    return wrapped;
  });
  return {
    width: Math.min(WIDEST, Math.max(1, ...lines.map((line) => widthOf(ruler, line, font)))),
    height: lines.length * LINE,
    isAlone: true,
    draw(pen) {
      for (const [row, line] of lines.entries()) write(pen, line, 0, row, font);
    },
  };
}

function tilePiece(ruler: Pen, { sheet, caption }: Tile): Piece {
  const width = Math.max(sheet.width, Math.min(120, widthOf(ruler, caption ?? "", PLAIN)));
  return {
    width,
    height: sheet.height + (caption ? LINE : 0),
    draw(pen) {
      pen.drawImage(sheet.canvas, 0, 0);
      if (caption) write(pen, shortened(ruler, caption, width), 0, sheet.height / LINE + 0.1);
    },
  };
}

function tablePiece(ruler: Pen, table: TablePanel): Piece {
  const { header, rows, numeric, rest } = tableText(table, MOST_ROWS);
  const columns: { cells: string[]; left: number; width: number }[] = [];
  let width = 0;
  for (const [at, name] of header.entries()) {
    const cells = [name, ...rows.map((row) => row[at] ?? "")].map((text) =>
      shortened(ruler, text, 360),
    );
    // Measuring is slow, and the widest cell is among those with the most letters.
    const longest = cells.toSorted((a, b) => b.length - a.length).slice(0, numeric[at] ? 1 : 4);
    const needed = Math.max(
      ...[cells[0] ?? "", ...longest].map((text) => widthOf(ruler, text, BOLD)),
    );
    if (width + needed + 14 > WIDEST) break;
    columns.push({ cells, left: width + 7, width: needed });
    width += needed + 14;
  }
  const hidden = header.length - columns.length;
  const footer = [rest, hidden > 0 && `and ${hidden} more columns`].filter(Boolean).join(", ");
  return {
    width: Math.max(width, widthOf(ruler, footer, PLAIN) + 7),
    height: (rows.length + (footer ? 2 : 1)) * LINE,
    draw(pen) {
      pen.fillStyle = THEME.rule;
      for (let row = 1; row <= rows.length; row++) pen.fillRect(0, row * LINE - 1, width, 1);
      for (const [at, column] of columns.entries()) {
        pen.textAlign = numeric[at] ? "right" : "left";
        const x = column.left + (numeric[at] ? column.width : 0);
        for (const [row, text] of column.cells.entries()) {
          write(pen, text, x, row, row === 0 ? BOLD : PLAIN);
        }
      }
      pen.textAlign = "left";
      write(pen, footer, 7, rows.length + 1);
    },
  };
}

function pieceOf(ruler: Pen, block: Block): Piece {
  if (block.type === "tile") return tilePiece(ruler, block);
  return block.type === "table" ? tablePiece(ruler, block) : textPiece(ruler, block.lines, PLAIN);
}

/** Lays blocks out in rows, and shrinks the whole if it would be too large for a still. */
export function drawCard(blocks: readonly Block[], heading: string | undefined): Sheet {
  const ruler = createSheet(1, 1).pen;
  const pieces = blocks.map((block) => pieceOf(ruler, block));
  if (heading) pieces.unshift(textPiece(ruler, [heading], BOLD));
  let [x, y, width, height] = [GAP, GAP, 2 * GAP, GAP];
  const placed = pieces.map((piece) => {
    if (piece.isAlone || x + piece.width + GAP > LONGEST_STILL) [x, y] = [GAP, height];
    const place = { piece, x, y };
    width = Math.max(width, x + piece.width + GAP);
    height = Math.max(height, y + piece.height + GAP);
    x += piece.isAlone ? LONGEST_STILL : piece.width + GAP;
    return place;
  });
  const scale = Math.min(1, LONGEST_STILL / Math.max(width, height));
  const sheet = createSheet(Math.max(1, Math.round(width * scale)), Math.round(height * scale));
  sheet.pen.fillStyle = THEME.card;
  sheet.pen.fillRect(0, 0, sheet.width, sheet.height);
  for (const place of placed) {
    sheet.pen.setTransform(scale, 0, 0, scale, place.x * scale, place.y * scale);
    place.piece.draw(sheet.pen);
  }
  return sheet;
}
