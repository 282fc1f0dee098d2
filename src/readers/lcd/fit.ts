// Where the digits are: the boxes in which some characters would explain the most ink. Each glyph
// is a matched filter, and a hill climb from a grid of starts finds the row that they fit best.
// Figures without a derivation were tuned on the photographs; the `readers` benchmark shows their effect.
import { at } from "../../checks/at.js";
import { GLYPHS, type Glyph, isLevel } from "./glyphs.js";
import { CELL, HEIGHT, type Ink } from "./ink.js";

/** One digit in the straightened display. All are whole columns or rows, taken at mid-height. */
export interface Cell {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
  /** How far the middle bar lies below the centre. */
  readonly drop: number;
  /** The columns by which the region's top row is right of its bottom row. */
  readonly slant: number;
  /** The thickness of the upright segments, and of the level ones. */
  readonly stem: number;
  readonly bar: number;
}

/** Left, top, right and bottom. */
export type Bounds = readonly [number, number, number, number];

/** The boxes of segments a to g, and then of the two holes. */
export function boxesOf({ left, right, top, bottom, drop, stem, bar }: Cell): Bounds[] {
  const inLeft = left + stem;
  const inRight = right - stem;
  const middle = ((top + bottom) >> 1) + drop;
  const upper = top + (bar >> 1);
  const lower = bottom - (bar >> 1);
  const barTop = middle - (bar >> 1);
  return [
    [inLeft, top, inRight, top + bar],
    [inRight, upper, right, middle],
    [inRight, middle, right, lower],
    [inLeft, bottom - bar, inRight, bottom],
    [left, middle, inLeft, lower],
    [left, upper, inLeft, middle],
    [inLeft, barTop, inRight, barTop + bar],
    [inLeft + 2, top + bar + 2, inRight - 2, barTop - 2],
    [inLeft + 2, barTop + bar + 2, inRight - 2, bottom - bar - 2],
  ];
}

// Level segments may have only this share of the ink of upright ones.
const PALE = 0.5;
// How much ink in the holes counts against a glyph.
const HOLE_PENALTY = 0.5;
const areaOf = (box: Bounds): number => (box[2] - box[0]) * (box[3] - box[1]);
// Of the nine boxes. They are kept between calls, of which a fit makes tens of thousands.
const sums = new Float64Array(9);
const areas = new Float64Array(9);

/** The root of the squared ink that the best glyph explains in a cell, less that in its holes. */
export function matchCell(
  ink: Ink,
  cell: Cell,
  glyphs: readonly Glyph[],
): { score: number; bits: number } {
  const table = ink.at(cell.slant);
  const boxes = boxesOf(cell);
  for (let i = 0; i < 9; i++) {
    const box = boxes[i] as Bounds;
    sums[i] = table.sum(box[0], box[1], box[2], box[3]);
    areas[i] = areaOf(box);
  }
  const inHoles = Math.max((sums[7] as number) + (sums[8] as number), 0);
  let score = 0;
  let best = 0;
  for (const { bits } of glyphs) {
    let stems = -HOLE_PENALTY * inHoles;
    let stemArea = 0;
    let bars = 0;
    let barArea = 0;
    for (let i = 0; i < 7; i++) {
      if (!(bits & (1 << i))) continue;
      if (isLevel(i)) {
        bars += sums[i] as number;
        barArea += areas[i] as number;
      } else {
        stems += sums[i] as number;
        stemArea += areas[i] as number;
      }
    }
    // Level segments are often thinner, and so paler, than upright ones.
    const alike = (stems + bars) / Math.sqrt(stemArea + barArea);
    const own = Math.max(
      alike,
      (stems + PALE * bars) / Math.sqrt(stemArea + PALE * PALE * barArea),
    );
    if (own > score) {
      score = own;
      best = bits;
    }
  }
  return { score, bits: best };
}

// What a digit may be like, in columns and rows.
const LIMITS = {
  width: { least: 0.45 * CELL, most: CELL + 4 },
  height: 0.55 * HEIGHT,
  overhang: 3,
  stroke: 2,
  holeWidth: 5,
  drop: 5,
  slant: { least: -12, most: 24 },
};

function isPlausible({ left, right, top, bottom, drop, slant, stem, bar }: Cell): boolean {
  const width = right - left;
  const height = bottom - top;
  return (
    width >= LIMITS.width.least &&
    width <= LIMITS.width.most &&
    height >= LIMITS.height &&
    top >= -LIMITS.overhang &&
    bottom <= HEIGHT + LIMITS.overhang &&
    stem >= LIMITS.stroke &&
    stem <= width / 3 &&
    width - 2 * stem > LIMITS.holeWidth &&
    bar >= LIMITS.stroke &&
    bar <= height / 5 &&
    Math.abs(drop) <= LIMITS.drop &&
    slant >= LIMITS.slant.least &&
    slant <= LIMITS.slant.most
  );
}

type Move<T> = Partial<Record<keyof T, number>>;

// Takes the best of some moves, forwards or back, until none helps.
function climb<T extends object>(
  start: T,
  moves: readonly Move<T>[],
  scoreOf: (value: T) => number,
) {
  let best = { value: start, score: scoreOf(start) };
  for (const size of [3, 1]) {
    for (let isRising = true; isRising; ) {
      isRising = false;
      for (const move of moves) {
        for (const sign of [size, -size]) {
          const value = { ...best.value };
          for (const key in move)
            value[key] = ((value[key] as number) + sign * (move[key] as number)) as T[typeof key];
          const score = scoreOf(value);
          if (score > best.score) {
            best = { value, score };
            isRising = true;
          }
        }
      }
    }
  }
  return best;
}

const SHIFTS: readonly Move<Cell>[] = [
  { left: 1, right: 1 },
  { top: 1, bottom: 1 },
];
const RESHAPES: readonly Move<Cell>[] = [
  ...SHIFTS,
  ...[{ left: 1 }, { right: 1 }, { top: 1 }, { bottom: 1 }, { drop: 1 }, { stem: 1 }, { bar: 1 }],
  ...[{ slant: 2 }, { left: -1, right: 1, stem: 1 }, { top: -1, bottom: 1, bar: 1 }],
];

/** Evenly spaced digits of one shape. `end` is where the last one's right side is. */
interface Row extends Cell {
  readonly end: number;
}

function cellsOf(row: Row, count: number): Cell[] {
  const { left, right, top, bottom, drop, slant, stem, bar, end } = row;
  return Array.from({ length: count }, (_, i) => {
    const shift = i && Math.round(((end - right) * i) / (count - 1));
    return { left: left + shift, right: right + shift, top, bottom, drop, slant, stem, bar };
  });
}

const shifted = (cell: Cell, dx: number): Cell => ({
  ...cell,
  left: cell.left + dx,
  right: cell.right + dx,
});

/** What to fit. */
export interface Wanted {
  readonly count: number;
  /** Columns at the left that are not the digits'. */
  readonly lead: number;
  readonly glyphs: readonly Glyph[];
}

// A grid of slants, heights, spare room at each end, and digit widths, a few climbing steps apart.
function* startingRows({ count, lead }: Wanted): Generator<Row> {
  const insets = count > 1 ? [0, 7, 14, 21] : [0, 5, 10, 15];
  for (const slant of [-6, 0, 6, 12, 18]) {
    for (const [top, bottom] of [
      [0, 64],
      [5, 59],
      [11, 53],
    ] as const) {
      for (const before of insets) {
        for (const after of insets) {
          const left = lead + before;
          const end = lead + count * CELL - after;
          for (const right of count > 1 ? [left + 24, left + 31] : [end]) {
            yield { left, right, end, top, bottom, slant, drop: 0, stem: 6, bar: 6 };
          }
        }
      }
    }
  }
}

// The share of its score that a digit pays for each column that it is out of step.
const JITTER_COST = 0.01;
// How many starts are climbed from. One or two digits give less to go by, and cost less.
const CLIMBS = { many: 4, few: 16 };

/** The best row of digits, and its score. */
export function fitRow(ink: Ink, wanted: Wanted): { cells: Cell[]; score: number } {
  const { count, lead, glyphs } = wanted;
  const slack = count > 1 ? 6 : 2;
  const scoreOf = (row: Row, jitter: readonly number[]): number => {
    const end = count > 1 ? row.end : row.right;
    const isInside = row.left >= lead / 2 - slack && end <= lead + count * CELL + slack;
    const hasGaps = end - row.right >= (count - 1) * (row.right - row.left + 1);
    if (!isInside || !isPlausible(row) || (count > 1 && !hasGaps)) return -1;
    let total = 0;
    for (const cell of cellsOf(row, count)) {
      let best = 0;
      for (const dx of jitter)
        best = Math.max(
          best,
          matchCell(ink, dx ? shifted(cell, dx) : cell, glyphs).score *
            (1 - JITTER_COST * Math.abs(dx)),
        );
      total += best;
    }
    return total;
  };
  // Colons and perspective make the spacing a little uneven.
  const jitter = count > 2 ? [0, -3, 3] : [0];
  const moves: Move<Row>[] =
    count > 1
      ? [...RESHAPES, { end: 1 }, { right: 1, end: 1 }, { left: 1, right: 1, end: 1 }]
      : [...RESHAPES];
  const best = [...startingRows(wanted)]
    .map((row) => ({ row, score: scoreOf(row, [0]) }))
    .sort((a, b) => b.score - a.score)
    .slice(0, count > 2 ? CLIMBS.many : CLIMBS.few)
    .map(({ row }) => climb(row, moves, (moved) => scoreOf(moved, jitter)))
    .reduce((a, b) => (b.score > a.score ? b : a));
  return { cells: cellsOf(best.value, count), score: best.score };
}

// How far a digit may leave its row, and the share of its score that a squared step costs.
const SETTLING = { columns: 7, rows: 5, cost: 0.002 };

/** Moves one digit of a row a little, to where it fits best. */
export function settle(ink: Ink, cell: Cell, glyphs: readonly Glyph[]): Cell {
  const scoreOf = (moved: Cell): number => {
    const dx = moved.left - cell.left;
    const dy = moved.top - cell.top;
    if (Math.abs(dx) > SETTLING.columns || Math.abs(dy) > SETTLING.rows) return -1;
    return matchCell(ink, moved, glyphs).score * (1 - SETTLING.cost * (dx * dx + dy * dy));
  };
  return climb(cell, SHIFTS, scoreOf).value;
}

/**
 * The share of the ink's variance between two columns that the cells' best glyphs explain, each
 * in its own strip of the display.
 */
export function explainedShare(ink: Ink, cells: readonly Cell[], from: number, to: number): number {
  const slant = at(cells, 0).slant;
  const table = ink.at(slant);
  const energy = ink.energy(slant);
  const border = (before?: Cell, after?: Cell): number => {
    if (before && after) return (before.right + after.left) >> 1;
    return before ? Math.max(to, before.right) : Math.min(from, after?.left ?? from);
  };
  let explained = 0;
  let variance = 0;
  cells.forEach((cell, i) => {
    const strip: Bounds = [
      border(cells[i - 1], cell),
      Math.min(cell.top, 0),
      border(cell, cells[i + 1]),
      Math.max(cell.bottom, HEIGHT),
    ];
    const size = areaOf(strip);
    const mean = table.mean(...strip);
    const { bits } = matchCell(ink, cell, GLYPHS);
    const lit = boxesOf(cell).filter((_, segment) => bits & (1 << segment));
    const area = lit.reduce((sum, box) => sum + areaOf(box), 0);
    const excess = lit.reduce((sum, box) => sum + table.sum(...box), -mean * area);
    explained += excess > 0 ? excess ** 2 / (area * (1 - area / size)) : 0;
    variance += energy.sum(...strip) - size * mean ** 2;
  });
  return variance > 1e-9 ? explained / variance : 0;
}
