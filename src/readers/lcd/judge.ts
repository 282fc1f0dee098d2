// Which segments, points and colons are on, once the digits have been placed.
import { type Bounds, boxesOf, type Cell, matchCell } from "./fit.js";
import { bitsOf, GLYPHS } from "./glyphs.js";
import type { Ink, Sums } from "./ink.js";

/** What one cell shows. */
export interface Verdict {
  /** A digit, "-", " " for a blank, or "?". */
  readonly character: string;
  readonly bits: number;
  /** From 0 to 1. */
  readonly certainty: number;
  /** The ink of a segment that is on here. */
  readonly full: number;
}

// As shares of a full segment: where one counts as on, and the margin that leaves no doubt.
const ON = 0.38;
const CLEAR = 0.3;
// A digit with less of its neighbour's ink than this is the ghost of a blank one.
const BLANK = 0.3;

/** The ink in the middle of each segment, above that in the nearest hole. */
function segmentInk(sums: Sums, cell: Cell): number[] {
  const boxes = boxesOf(cell);
  const [upper = 0, lower = 0] = boxes.slice(7).map((box) => sums.mean(...box));
  const holes = [upper, upper, lower, lower, lower, upper, (upper + lower) / 2];
  return holes.map((hole, i) => {
    const [left, top, right, bottom] = boxes[i] as Bounds;
    const isLevel = i % 3 === 0;
    const [dx, dy] = isLevel ? [(right - left) >> 2, 0] : [0, Math.round(0.28 * (bottom - top))];
    const levels = [-2, -1, 0, 1, 2].map((step) => {
      const [x, y] = isLevel ? [0, step] : [step, 0];
      return sums.mean(left + dx + x, top + dy + y, right - dx + x, bottom - dy + y);
    });
    return Math.max(...levels) - hole;
  });
}

function judgeSegments(levels: readonly number[], full: number): Verdict {
  const margins = levels.map((level) => level / full - ON);
  const bits = margins.reduce((all, margin, i) => all | (Number(margin > 0) << i), 0);
  const costs = GLYPHS.map((glyph) => ({
    ...glyph,
    cost: margins.reduce(
      (sum, margin, i) => sum + ((glyph.bits ^ bits) & (1 << i) ? Math.abs(margin) : 0),
      0,
    ),
  })).sort((a, b) => a.cost - b.cost);
  const best = costs[0] as (typeof costs)[number];
  if (best.cost > CLEAR / 2) return { character: "?", bits, certainty: 0, full };
  const rival = costs.find(({ character }) => character !== best.character)?.cost ?? 1;
  return {
    character: best.character,
    bits: best.bits,
    certainty: Math.min((rival - best.cost) / CLEAR, 1),
    full,
  };
}

// The shadow of the bezel makes a 1 look like a 7, but unlike a segment it runs on past the digit.
function isUnderShadow(sums: Sums, { right, top, bottom, bar }: Cell, level: number): boolean {
  const beside = (y: number): number => sums.mean(right + 1, y, right + 4, y + bar);
  return beside(top) - beside(top + ((bottom - top) >> 2)) > 0.4 * level;
}

/** Judges each cell. One with much less ink than the nearest digit that is on is blank. */
export function judgeCells(ink: Ink, cells: readonly Cell[]): Verdict[] {
  const measured = cells.map((cell) => {
    const levels = segmentInk(ink.at(cell.slant), cell);
    const { bits } = matchCell(ink, cell, GLYPHS);
    const lit = levels.filter((_, i) => bits & (1 << i));
    return {
      levels,
      own: Math.max(
        lit.reduce((sum, level) => sum + level / lit.length, 0),
        0,
      ),
    };
  });
  const verdicts: Verdict[] = [];
  const strongest = measured.reduce(
    (best, { own }, i) => (own > (measured[best]?.own ?? 0) ? i : best),
    0,
  );
  for (const step of [-1, 1]) {
    let full = measured[strongest]?.own ?? 0;
    for (let i = strongest; i >= 0 && i < cells.length; i += step) {
      const { levels, own } = measured[i] as (typeof measured)[number];
      const share = own / full || 0;
      const presence = Math.min(Math.abs(share - BLANK) / 0.2, 1);
      if (share > BLANK) full = own;
      const verdict =
        share > BLANK
          ? judgeSegments(levels, own)
          : { character: " ", bits: 0, certainty: 1, full };
      const cell = cells[i] as Cell;
      const mayBeOne =
        verdict.bits === bitsOf("abc") && isUnderShadow(ink.at(cell.slant), cell, levels[0] ?? 0);
      verdicts[i] = { ...verdict, certainty: mayBeOne ? 0 : Math.min(verdict.certainty, presence) };
    }
  }
  return verdicts;
}

/** A point, a colon or a sign, and where it is in the straightened display. */
export interface Punctuation {
  readonly mark: "" | "." | ":" | "-";
  readonly certainty: number;
  readonly boxes: readonly Bounds[];
}

const DOT_ON = 0.36;

function punctuationOf(mark: Punctuation["mark"], share: number, boxes: Bounds[]): Punctuation {
  const certainty = Math.min(Math.abs(share - DOT_ON) / 0.2, 1);
  return share > DOT_ON ? { mark, certainty, boxes } : { mark: "", certainty, boxes: [] };
}

/** Looks after a digit for a decimal point or a colon. */
export function judgeGap(ink: Ink, cell: Cell, next: Cell | undefined, full: number): Punctuation {
  const sums = ink.at(cell.slant);
  const { top, bottom, right } = cell;
  const [isLast, limit] = [next === undefined, next?.left ?? right + 12];
  const width = Math.max(Math.min(cell.stem - 1, limit - right - 3), 2);
  const height = Math.max(cell.bar - 1, 3);
  const rowAt = (share: number): number => Math.round(top + share * (bottom - top) - height / 2);
  let [point, colon] = [punctuationOf(".", 0, []), punctuationOf(":", 0, [])];
  let [pointInk, colonInk] = [0, 0];
  for (let x = right + 1; x + width < limit; x++) {
    const box = (y: number): Bounds => [x, y, x + width, y + height];
    const at = (y: number): number => sums.mean(...box(y)) / full;
    // The blur of a neighbouring segment is as strong higher up, and a point's is not.
    for (let y = bottom - height - 2; y <= bottom - height + 3; y++) {
      const beyond = isLast ? sums.mean(x + width + 3, y, x + width + 6, y + height) / full : 0;
      const share = at(y) - Math.max(at(y - 2 * height - 1), beyond, 0);
      if (share > pointInk) [pointInk, point] = [share, punctuationOf(".", share, [box(y)])];
    }
    for (const apart of isLast ? [] : [0.14, 0.18, 0.22, 0.26]) {
      for (const middle of [0.47, 0.5, 0.53]) {
        const [upper, lower] = [rowAt(middle - apart), rowAt(middle + apart)];
        const beyond = Math.max(at(upper - 2 * height), at(rowAt(middle)), 0);
        const share = Math.min(at(upper), at(lower)) - beyond;
        if (share > colonInk)
          [colonInk, colon] = [share, punctuationOf(":", share, [box(upper), box(lower)])];
      }
    }
  }
  if (colon.mark) return colon;
  // A point after the last digit changes no value.
  if (isLast) return { ...point, certainty: 1 };
  return { ...point, certainty: Math.min(point.certainty, colon.certainty) };
}

/** Looks left of the first digit for a minus sign. */
export function judgeSign(ink: Ink, cell: Cell, full: number): Punctuation {
  const sums = ink.at(cell.slant);
  const [, top, , bottom] = boxesOf(cell)[6] as Bounds;
  const [width, away] = [8, 2 * cell.bar];
  let best = { share: 0, box: [0, top, width, bottom] as Bounds };
  for (let x = -4; x + width < cell.left - 1; x++) {
    const at = (dy: number): number => sums.mean(x, top + dy, x + width, bottom + dy) / full;
    const share = Math.max(at(-2), at(0), at(2)) - Math.max(at(-away), at(away), 0);
    if (share > best.share) best = { share, box: [x, top, x + width, bottom] };
  }
  return punctuationOf("-", best.share, [best.box]);
}
