// Where the digits are: the boxes in which some characters would explain the most ink.
import { GLYPHS, type Glyph } from "./glyphs.js";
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
  const [inLeft, inRight] = [left + stem, right - stem];
  const middle = ((top + bottom) >> 1) + drop;
  const [upper, lower] = [top + (bar >> 1), bottom - (bar >> 1)];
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

const PALE = 0.5;
const areaOf = (box: Bounds): number => (box[2] - box[0]) * (box[3] - box[1]);
const [sums, areas] = [new Float64Array(9), new Float64Array(9)];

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
  let [score, best] = [0, 0];
  for (const { bits } of glyphs) {
    let stems = -0.5 * inHoles;
    let stemArea = 0;
    let bars = 0;
    let barArea = 0;
    for (let i = 0; i < 7; i++) {
      if (!(bits & (1 << i))) continue;
      if (i % 3 === 0) {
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
    if (own > score) [score, best] = [own, bits];
  }
  return { score, bits: best };
}

function isPlausible({ left, right, top, bottom, drop, slant, stem, bar }: Cell): boolean {
  const [width, height] = [right - left, bottom - top];
  return (
    width >= 0.45 * CELL &&
    width <= CELL + 4 &&
    height >= 0.55 * HEIGHT &&
    top >= -3 &&
    bottom <= HEIGHT + 3 &&
    stem >= 2 &&
    stem <= width / 3 &&
    width - 2 * stem > 5 &&
    bar >= 2 &&
    bar <= height / 5 &&
    Math.abs(drop) <= 5 &&
    slant >= -12 &&
    slant <= 24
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
            value[key] = ((value[key] as number) + sign * (move[key] ?? 0)) as T[typeof key];
          const score = scoreOf(value);
          if (score > best.score) [best, isRising] = [{ value, score }, true];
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
          const [left, end] = [lead + before, lead + count * CELL - after];
          for (const right of count > 1 ? [left + 24, left + 31] : [end]) {
            yield { left, right, end, top, bottom, slant, drop: 0, stem: 6, bar: 6 };
          }
        }
      }
    }
  }
}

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
          matchCell(ink, dx ? shifted(cell, dx) : cell, glyphs).score * (1 - 0.01 * Math.abs(dx)),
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
    .slice(0, count > 2 ? 4 : 16)
    .map(({ row }) => climb(row, moves, (moved) => scoreOf(moved, jitter)))
    .reduce((a, b) => (b.score > a.score ? b : a));
  return { cells: cellsOf(best.value, count), score: best.score };
}

/** Moves one digit of a row a little, to where it fits best. */
export function settle(ink: Ink, cell: Cell, glyphs: readonly Glyph[]): Cell {
  const scoreOf = (moved: Cell): number => {
    const [dx, dy] = [moved.left - cell.left, moved.top - cell.top];
    if (Math.abs(dx) > 7 || Math.abs(dy) > 5) return -1;
    return matchCell(ink, moved, glyphs).score * (1 - 0.002 * (dx * dx + dy * dy));
  };
  return climb(cell, SHIFTS, scoreOf).value;
}

/**
 * The share of the ink's variance between two columns that the cells' best glyphs explain, each
 * in its own strip of the display.
 */
export function explainedShare(ink: Ink, cells: readonly Cell[], from: number, to: number): number {
  const slant = cells[0]?.slant ?? 0;
  const [table, energy] = [ink.at(slant), ink.energy(slant)];
  const border = (before?: Cell, after?: Cell): number =>
    before && after
      ? (before.right + after.left) >> 1
      : before
        ? Math.max(to, before.right)
        : Math.min(from, after?.left ?? from);
  let [explained, variance] = [0, 0];
  cells.forEach((cell, i) => {
    const strip: Bounds = [
      border(cells[i - 1], cell),
      Math.min(cell.top, 0),
      border(cell, cells[i + 1]),
      Math.max(cell.bottom, HEIGHT),
    ];
    const [size, mean] = [areaOf(strip), table.mean(...strip)];
    const { bits } = matchCell(ink, cell, GLYPHS);
    const lit = boxesOf(cell).filter((_, segment) => bits & (1 << segment));
    const area = lit.reduce((sum, box) => sum + areaOf(box), 0);
    const excess = lit.reduce((sum, box) => sum + table.sum(...box), -mean * area);
    explained += excess > 0 ? excess ** 2 / (area * (1 - area / size)) : 0;
    variance += energy.sum(...strip) - size * mean ** 2;
  });
  return variance > 1e-9 ? explained / variance : 0;
}
