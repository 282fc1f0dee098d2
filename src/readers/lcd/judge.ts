// Which segments, points and colons are on, once the digits have been placed.
// Figures without a derivation were tuned on the photographs; the `readers` benchmark shows their effect.
import { at } from "../../checks/at.js";
import { type Bounds, boxesOf, type Cell, matchCell } from "./fit.js";
import { bitsOf, GLYPHS, isLevel, SEGMENT } from "./glyphs.js";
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
// The distance from the limit for a blank, a point or a sign that leaves no doubt.
const CLEAR_OF_LIMIT = 0.2;
// The share of a stem's length that is left out at each end, where it tapers and meets the bars.
const STEM_ENDS = 0.28;
// A top bar is a shadow if this share of its ink goes on beside the digit.
const SHADOW = 0.4;

/** The ink in the middle of each segment, above that in the nearest hole. */
function segmentInk(sums: Sums, cell: Cell): number[] {
  const boxes = boxesOf(cell);
  const upper = sums.mean(...at(boxes, 7));
  const lower = sums.mean(...at(boxes, 8));
  const holes = [upper, upper, lower, lower, lower, upper, (upper + lower) / 2];
  return holes.map((hole, i) => {
    const [left, top, right, bottom] = at(boxes, i);
    const [dx, dy] = isLevel(i)
      ? [(right - left) >> 2, 0]
      : [0, Math.round(STEM_ENDS * (bottom - top))];
    const levels = [-2, -1, 0, 1, 2].map((step) => {
      const [x, y] = isLevel(i) ? [0, step] : [step, 0];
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
  const best = at(costs, 0);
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
  return beside(top) - beside(top + ((bottom - top) >> 2)) > SHADOW * level;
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
    (best, { own }, i) => (own > at(measured, best).own ? i : best),
    0,
  );
  for (const step of [-1, 1]) {
    let full = at(measured, strongest).own;
    for (let i = strongest; i >= 0 && i < cells.length; i += step) {
      const { levels, own } = at(measured, i);
      const share = own / full || 0;
      const presence = Math.min(Math.abs(share - BLANK) / CLEAR_OF_LIMIT, 1);
      if (share > BLANK) full = own;
      const verdict =
        share > BLANK
          ? judgeSegments(levels, own)
          : { character: " ", bits: 0, certainty: 1, full };
      const cell = at(cells, i);
      const mayBeOne =
        verdict.bits === bitsOf("abc") && isUnderShadow(ink.at(cell.slant), cell, at(levels, 0));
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

// The share of a full segment's ink above which a point, a colon or a sign is on.
const DOT_ON = 0.36;
// Where a colon's middle may be, and how far its dots are from that, as shares of the digit's height.
const COLON = { middles: [0.47, 0.5, 0.53], offsets: [0.14, 0.18, 0.22, 0.26] };
// In columns: how far a point may be after the last digit, and the length of a narrow sign.
const LAST_GAP = 12;
const SIGN_LENGTH = 8;

function punctuationOf(mark: Punctuation["mark"], share: number, boxes: Bounds[]): Punctuation {
  const certainty = Math.min(Math.abs(share - DOT_ON) / CLEAR_OF_LIMIT, 1);
  return share > DOT_ON ? { mark, certainty, boxes } : { mark: "", certainty, boxes: [] };
}

/** Looks after a digit for a decimal point or a colon. */
export function judgeGap(ink: Ink, cell: Cell, next: Cell | undefined, full: number): Punctuation {
  const sums = ink.at(cell.slant);
  const { top, bottom, right } = cell;
  const isLast = next === undefined;
  const limit = next?.left ?? right + LAST_GAP;
  const width = Math.max(Math.min(cell.stem - 1, limit - right - 3), 2);
  const height = Math.max(cell.bar - 1, 3);
  const rowAt = (share: number): number => Math.round(top + share * (bottom - top) - height / 2);
  let point = punctuationOf(".", 0, []);
  let colon = punctuationOf(":", 0, []);
  let pointInk = 0;
  let colonInk = 0;
  for (let x = right + 1; x + width < limit; x++) {
    const box = (y: number): Bounds => [x, y, x + width, y + height];
    const inkAt = (y: number): number => sums.mean(...box(y)) / full;
    // The blur of a neighbouring segment is as strong higher up, and a point's is not.
    for (let y = bottom - height - 2; y <= bottom - height + 3; y++) {
      const beyond = isLast ? sums.mean(x + width + 3, y, x + width + 6, y + height) / full : 0;
      const share = inkAt(y) - Math.max(inkAt(y - 2 * height - 1), beyond, 0);
      if (share > pointInk) {
        pointInk = share;
        point = punctuationOf(".", share, [box(y)]);
      }
    }
    for (const apart of isLast ? [] : COLON.offsets) {
      for (const middle of COLON.middles) {
        const upper = rowAt(middle - apart);
        const lower = rowAt(middle + apart);
        const beyond = Math.max(inkAt(upper - 2 * height), inkAt(rowAt(middle)), 0);
        const share = Math.min(inkAt(upper), inkAt(lower)) - beyond;
        if (share > colonInk) {
          colonInk = share;
          colon = punctuationOf(":", share, [box(upper), box(lower)]);
        }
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
  const [, top, , bottom] = at(boxesOf(cell), SEGMENT.g);
  const width = SIGN_LENGTH;
  const away = 2 * cell.bar;
  let best = { share: 0, box: [0, top, width, bottom] as Bounds };
  for (let x = -4; x + width < cell.left - 1; x++) {
    const inkAt = (dy: number): number => sums.mean(x, top + dy, x + width, bottom + dy) / full;
    const share = Math.max(inkAt(-2), inkAt(0), inkAt(2)) - Math.max(inkAt(-away), inkAt(away), 0);
    if (share > best.share) best = { share, box: [x, top, x + width, bottom] };
  }
  return punctuationOf("-", best.share, [best.box]);
}
