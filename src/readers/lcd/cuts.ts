// Whether the region or the picture's border has cut a display. What is left of an 8 is a good 3, 1
// or 0, and a number without its sign or point is a good number, so the fit alone cannot tell.
import { at } from "../../checks/at.js";
import { gap } from "../../geometry/vectors.js";
import type { Image } from "../../image/image.js";
import type { Point } from "../../roi/types.js";
import { hasCrossingStroke } from "./crossing.js";
import type { Display } from "./display.js";
import { type Bounds, boxesOf, type Cell } from "./fit.js";
import { bitsOf, SEGMENT } from "./glyphs.js";
import { CELL, HEIGHT, leanAt } from "./ink.js";

// The columns and rows around the region that are looked at: a place, and a third of its height.
const AROUND = { x: CELL + 8, y: 22 };
// As a share of its height. Real digits have 0.4 to 0.75.
const NARROWEST_DIGIT = 0.35;
// Narrower still, there is no room for two stems and a hole.
const ONLY_A_ONE = 0.25;
// Ink is 0 in a digit's holes and 1 in its strongest segment. A stroke has more than this.
const STROKE = 0.55;

/** A digit that is not blank, and the levels that are its paper and its ink. */
interface Digit {
  readonly cell: Cell;
  readonly bits: number;
  readonly paper: number;
  readonly ink: number;
}

/** The straightened display with its surroundings. */
class Surroundings {
  private readonly gray: Image;

  constructor(
    private readonly display: Display,
    private readonly slant: number,
  ) {
    this.gray = display.sampleAround(AROUND);
  }

  isSeen(x: number, y: number): boolean {
    return this.display.isSeen({ x: x + 0.5, y: y + 0.5 }, this.slant);
  }

  seenShare([left, top, right, bottom]: Bounds): number {
    let seen = 0;
    for (let y = top; y < bottom; y++)
      for (let x = left; x < right; x++) seen += Number(this.isSeen(x, y));
    return seen / ((right - left) * (bottom - top));
  }

  mean([left, top, right, bottom]: Bounds): number {
    const { width, height, data } = this.gray;
    const clamp = (index: number, count: number): number => Math.min(Math.max(index, 0), count - 1);
    let sum = 0;
    for (let y = top; y < bottom; y++) {
      const row = clamp(y + AROUND.y, height) * width;
      const shift = AROUND.x + Math.round(leanAt(y + 0.5, this.slant));
      for (let x = left; x < right; x++) sum += at(data, row + clamp(x + shift, width));
    }
    return sum / ((right - left) * (bottom - top));
  }

  /** The ink in a box, on a digit's scale. */
  inkIn(box: Bounds, { paper, ink }: Digit): number {
    return (this.mean(box) - paper) / (ink - paper);
  }

  /** Whether a box is in view, and has a stroke's ink more than each of some others. */
  standsOut(box: Bounds, others: readonly Bounds[], digit: Digit): boolean {
    const own = this.inkIn(box, digit);
    return (
      own > STROKE &&
      others.every((other) => own - this.inkIn(other, digit) > STROKE) &&
      this.seenShare(box) === 1
    );
  }
}

const range = (from: number, to: number): number[] =>
  Array.from({ length: to - from }, (_, i) => from + i);

const moved = ([left, top, right, bottom]: Bounds, dx: number, dy: number): Bounds => [
  left + dx,
  top + dy,
  right + dx,
  bottom + dy,
];

function digitOf(around: Surroundings, cell: Cell, bits: number): Digit {
  const x = (cell.left + cell.right) >> 1;
  const [, barTop, , barBottom] = at(boxesOf(cell), SEGMENT.g);
  const holes = [(cell.top + cell.bar + barTop) >> 1, (barBottom + cell.bottom - cell.bar) >> 1];
  const paper = holes.reduce((sum, y) => sum + around.mean([x - 2, y - 2, x + 2, y + 2]) / 2, 0);
  const ink = boxesOf(cell)
    .filter((_, segment) => bits & (1 << segment))
    .map((box) => around.mean(box))
    .reduce((a, b) => (Math.abs(b - paper) > Math.abs(a - paper) ? b : a));
  return { cell, bits, paper, ink };
}

/** A segment that seems off may be on, unless half of it is in view. */
function hasHiddenSegment(around: Surroundings, cell: Cell, bits: number): boolean {
  return boxesOf(cell)
    .slice(0, 7)
    .some((box, segment) => !(bits & (1 << segment)) && around.seenShare(box) < 0.5);
}

// The rows over which a stem's ink is averaged. Segments taper, so more would miss a short stub.
const STUB = 3;

/** An upright stroke stands within a bar's thickness above or below the digit. */
function hasLongStem(around: Surroundings, digit: Digit): boolean {
  const { left, right, top, bottom, stem, bar } = digit.cell;
  const middle = (left + right - stem) >> 1;
  const boxAt = (x: number, y: number): Bounds => [x, y, x + stem, y + STUB];
  const rows = range(1, bar).flatMap((away) => [bottom + away, top - away - STUB]);
  const isStem = (x: number, y: number, beside: readonly number[]): boolean => {
    const others = [middle, ...beside].map((other) => boxAt(other, y));
    return around.standsOut(boxAt(x, y), others, digit);
  };
  // Right of the lower stem there may be a decimal point.
  return rows.some(
    (y) =>
      isStem(left, y, [left - stem - 2]) || isStem(right - stem, y, y < top ? [right + 2] : []),
  );
}

/** A level stroke goes on past the side of the first or last digit, perhaps into a stem out there. */
function hasLongBar(around: Surroundings, digit: Digit, side: -1 | 1, isSliver: boolean): boolean {
  const { left, right, top, bottom, stem, bar } = digit.cell;
  const x = side < 0 ? left - stem - 1 : right + 1;
  const boxAt = (y: number): Bounds => [x, y, x + stem, y + bar];
  const quarter = (bottom - top) >> 2;
  const aboveAndBelow = [boxAt(top - 2 * bar), boxAt(bottom + bar)];
  const holes = [boxAt(top + quarter), boxAt(bottom - quarter - bar)];
  // Beside a digit's own stems, more upright ink is the bezel.
  const stems = bitsOf(side < 0 ? "ef" : "bc");
  const others = (digit.bits & stems) === stems ? holes : aboveAndBelow;
  // A decimal point may follow the bottom bar.
  const segments = side < 0 ? [SEGMENT.a, SEGMENT.g, SEGMENT.d] : [SEGMENT.a, SEGMENT.g];
  return segments.some((segment) => {
    const box = boxAt(at(boxesOf(digit.cell), segment)[1]);
    const isJoined = around.inkIn(moved(box, -side * stem, 0), digit) > STROKE;
    // The bezel's shadow runs on for more than a place.
    const ends = isSliver || around.inkIn(moved(box, side * CELL, 0), digit) < STROKE;
    return isJoined && ends && around.standsOut(box, others, digit);
  });
}

/** A lone level stroke at half height, within a place to the left of the first. */
function hasUnreadSign(around: Surroundings, first: Cell, digit: Digit): boolean {
  const [, top, , bottom] = at(boxesOf(first), SEGMENT.g);
  const length = Math.max(first.stem, 6);
  const quarter = (first.bottom - first.top) >> 2;
  const isSignAt = (x: number): boolean => {
    const box: Bounds = [x, top, x + length, bottom];
    const others = [-2, -1, 1, 2].map((step) =>
      moved(box, 0, step * quarter - Math.sign(step) * 2),
    );
    return around.standsOut(box, others, digit);
  };
  // The middle bar of a 4 that was left out on purpose has a stem at its end.
  const hasStem = (x: number): boolean =>
    around.inkIn([x, top - quarter, x + 2, top - quarter + 4], digit) > STROKE;
  for (let x = first.left - length - 1; x > first.left - CELL; x--) {
    if (hasStem(x + length - 2)) return false;
    if (isSignAt(x)) return true;
  }
  return false;
}

// Ink along more of a side than this is the bezel, or a whole stroke that the border runs beside.
const ALONG_BORDER = 0.85;
// The border counts if it is within so many columns or rows of the digits.
const NEAR_BORDER = 16;

/** Whether strokes run into the picture's border, going outward from some points by steps. */
function touchesBorder(
  around: Surroundings,
  starts: readonly Point[],
  step: Point,
  digitNear: (x: number) => Digit,
): boolean {
  const inked = starts.filter((start) => {
    for (let i = -NEAR_BORDER; i <= NEAR_BORDER; i++) {
      const x = start.x + i * step.x;
      const y = start.y + i * step.y;
      if (around.isSeen(x, y) && !around.isSeen(x + step.x, y + step.y))
        return around.inkIn([x, y, x + 1, y + 1], digitNear(x)) > STROKE;
    }
    return false;
  });
  return inked.length >= 3 && inked.length < ALONG_BORDER * starts.length;
}

/** On which sides strokes run into the picture's border. */
function touchedSides(
  around: Surroundings,
  cells: readonly Cell[],
  digits: readonly Digit[],
): Record<"left" | "top" | "right" | "bottom", boolean> {
  const first = at(cells, 0);
  const last = at(cells, cells.length - 1);
  const digitNear = (x: number): Digit =>
    digits.reduce((a, b) => (Math.abs(b.cell.left - x) < Math.abs(a.cell.left - x) ? b : a));
  const touches = (starts: Point[], x: number, y: number): boolean =>
    touchesBorder(around, starts, { x, y }, digitNear);
  const columns = range(first.left, last.right);
  const top = touches(
    columns.map((x) => ({ x, y: first.top })),
    0,
    -1,
  );
  const bottom = touches(
    columns.map((x) => ({ x, y: first.bottom })),
    0,
    1,
  );
  const left = touches(
    range(first.top, first.bottom).map((y) => ({ x: first.left, y })),
    -1,
    0,
  );
  const right = touches(
    range(last.top, last.bottom).map((y) => ({ x: last.right, y })),
    1,
    0,
  );
  return { left, top, right, bottom };
}

// A region of one digit that is wider than this share of its height has lost no side of it.
const ROOMY_REGION = 0.8;

/** A picture that was cropped to its digits touches them on opposite sides, and a cut on only one. */
function touchesOneSide(
  around: Surroundings,
  cells: readonly Cell[],
  digits: readonly Digit[],
  isRoomy: boolean,
): boolean {
  const { left, top, right, bottom } = touchedSides(around, cells, digits);
  if (!isRoomy) return top !== bottom || left !== right;
  // A picture of one digit is often cropped into a bar and still reads right. A stem may go on.
  const outerBar = top ? SEGMENT.a : SEGMENT.d;
  const digit = at(digits, 0);
  return top !== bottom && (!(digit.bits & (1 << outerBar)) || isLow(digit));
}

// A whole digit is at least so many of its bars high. Half an 8 is about 5.
const LEAST_BARS_HIGH = 5.7;
// In rows.
const AT_BORDER = 4;

function isLow({ cell, bits }: Digit): boolean {
  return (bits & bitsOf("adg")) !== 0 && cell.bottom - cell.top < LEAST_BARS_HIGH * cell.bar;
}

/** A digit is too low for its bars, and the picture ends at its top or its bottom. */
function isHalved(around: Surroundings, digit: Digit): boolean {
  const { left, right, top, bottom } = digit.cell;
  const x = (left + right) >> 1;
  return isLow(digit) && around.isSeen(x, top - AT_BORDER) !== around.isSeen(x, bottom + AT_BORDER);
}

// In columns, beyond the region.
const MOST_OVERHANG = 3;

/** A lone digit does not fit its region, or the picture is so narrow that a 1 may be any digit's stem. */
function lacksRoom(around: Surroundings, digit: Digit, aspect: number, columns: number): boolean {
  const { left, right, top, bottom } = digit.cell;
  if (digit.bits !== bitsOf("bc"))
    return aspect < ONLY_A_ONE || Math.max(-left, right - columns) > MOST_OVERHANG;
  const missing = (NARROWEST_DIGIT / aspect - 1) * (right - left);
  const y = (top + bottom) >> 1;
  return missing > 0 && !around.isSeen(left - missing, y) && !around.isSeen(right + missing, y);
}

/** Too many places were squeezed into the region, so that two digits share a stem. */
function sharesStem(before: Digit, after: Digit): boolean {
  return (
    (before.bits & bitsOf("bc")) !== 0 &&
    (after.bits & bitsOf("ef")) !== 0 &&
    before.cell.right >= after.cell.left
  );
}

// From one digit to the next, as a share of their height, on all but the widest displays.
const WIDEST_PITCH = 0.8;

/** A 1 has only the right side of its place, so a blank at the end has to be in view that far. */
function mayHideOne(around: Surroundings, { cell }: Digit, aspect: number): boolean {
  const { left, right, top, bottom, stem } = cell;
  const end = right + Math.round((WIDEST_PITCH * (right - left)) / aspect);
  return !around.isSeen(end - stem, (top + bottom) >> 1);
}

/** Whether part of a display lies beyond its region or the picture. `lit` has each cell's segments. */
export function isCutOff(
  display: Display,
  cells: readonly Cell[],
  lit: readonly number[],
  hasSign: boolean,
): boolean {
  const first = at(cells, 0);
  const around = new Surroundings(display, first.slant);
  const digits = cells.flatMap((cell, i) => (lit[i] ? [digitOf(around, cell, at(lit, i))] : []));
  const [leading] = digits;
  const trailing = digits.at(-1);
  if (!leading || !trailing) return false;
  const [, signTop, , signBottom] = at(boxesOf(first), SEGMENT.g);
  const isSignHidden =
    display.lead > 0 && around.seenShare([0, signTop, display.lead, signBottom]) < 0.75;
  const [a, b, , d] = display.outline([first.left, first.top, first.right, first.bottom], 0);
  const aspect = gap(a, b) / gap(a, d);
  const isSliver = aspect < NARROWEST_DIGIT;
  const reachesOff = around.seenShare([0, 0, display.columns, HEIGHT]) < 0.95;
  const [topLeft, topRight, , bottomLeft] = display.corners;
  const isWide = gap(topLeft, topRight) > ROOMY_REGION * gap(topLeft, bottomLeft);
  const isRoomy = cells.length === 1 && isWide && !isSliver && !reachesOff;
  const contrast = Math.max(...digits.map(({ ink, paper }) => Math.abs(ink - paper)));
  // The holes of one cut digit can pass for strokes. Among several, the other shade is glare.
  const shades = cells.length === 1 ? [1, -1] : [Math.sign(leading.ink - leading.paper)];
  const last = at(cells, cells.length - 1);
  return (
    cells.some((cell, i) => hasHiddenSegment(around, cell, at(lit, i))) ||
    digits.some((digit) => hasLongStem(around, digit)) ||
    (leading.cell === first && hasLongBar(around, leading, -1, isSliver)) ||
    (trailing.cell === last && hasLongBar(around, trailing, 1, isSliver)) ||
    (!hasSign && (isSignHidden || hasUnreadSign(around, first, leading))) ||
    (cells.length === 1 && lacksRoom(around, leading, aspect, display.columns)) ||
    touchesOneSide(around, cells, digits, isRoomy) ||
    digits.some((digit) => isHalved(around, digit)) ||
    digits.slice(1).some((digit, i) => sharesStem(at(digits, i), digit)) ||
    (trailing.cell === cells.at(-2) && mayHideOne(around, trailing, aspect)) ||
    hasCrossingStroke(
      display,
      { contrast, shades, isLoneStem: isSliver && cells.length === 1 },
      first.left,
      last.right,
    )
  );
}
