// Strokes that leave a display's region. The fit of a cut display can be wrong in every way, so this
// goes by the region's sides and not by the digits' boxes.
import { at } from "../../checks/at.js";
import { gap } from "../../geometry/vectors.js";
import type { Point } from "../../roi/types.js";
import type { Display } from "./display.js";
import { HEIGHT } from "./ink.js";

// All lengths are in rows of the straightened display, of which a stroke has about 7 and a digit 60.
const BESIDE_STROKE = 9;
const INSIDE = 3;
const OUTSIDE = 5;
// Where the side runs through a stem, the bars that join it stand out only from here on.
const PAST_STEM = 9;
// A bezel or its shadow goes on for so far, along the region's side or away from it.
const BEZEL = 42;
const BEZEL_SHARE = 0.85;
// As shares of the digits' contrast: by how much a stroke stands out, and how even its level is.
const RIDGE = 0.55;
const EVEN = 0.4;

/** The level at a depth outside one side and a position along it, or NaN off the picture. */
type Side = (depth: number, along: number) => number;

/** What the digits' strokes are like. */
export interface Strokes {
  /** Against the display, in gray levels. */
  readonly contrast: number;
  /** 1 if they may be brighter than it, and -1 if darker. */
  readonly shades: readonly number[];
  /** Whether the region has room for little more than one stem. */
  readonly isLoneStem: boolean;
}

const steps = (from: number, to: number, step = 1): number[] =>
  Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, i) => from + i * step);

function crossesAt(side: Side, along: number, strokes: Strokes): boolean {
  const { contrast, shades, isLoneStem } = strokes;
  const isRidge = (depth: number): boolean => {
    const before = side(depth, along) - side(depth, along - BESIDE_STROKE);
    const after = side(depth, along) - side(depth, along + BESIDE_STROKE);
    return shades.some((shade) => Math.min(shade * before, shade * after) > RIDGE * contrast);
  };
  const depth = [-INSIDE, 0, OUTSIDE, PAST_STEM].find(isRidge);
  if (depth === undefined) return false;
  const isInk = (level: number): boolean => Math.abs(level - side(depth, along)) < EVEN * contrast;
  const reach = Math.max(depth, OUTSIDE);
  const path = steps(-INSIDE, reach);
  // There is a hairline between a stem and a bar.
  const gaps = path.filter((one) => !isInk(side(one, along)));
  const isJoined = gaps.length <= (depth === PAST_STEM ? 2 : 0) && !gaps.includes(-INSIDE);
  // So close to a lone stem, a bar can only be that of its own digit.
  if (!isJoined && !(isLoneStem && depth >= OUTSIDE)) return false;
  const isPaper = (level: number): boolean =>
    Math.abs(level - side(reach, along)) > RIDGE * contrast;
  const isBezel = (levels: readonly number[]): boolean =>
    levels.filter((level) => !isPaper(level)).length > BEZEL_SHARE * levels.length;
  return (
    !isBezel(steps(-BEZEL, BEZEL, 2).map((shift) => side(reach, along + shift))) &&
    !isBezel(steps(reach, BEZEL, 2).map((one) => side(one, along)))
  );
}

/**
 * Whether a stroke runs out of the region, into more of the picture. The digits lie between the
 * columns `from` and `to`.
 */
export function hasCrossingStroke(
  display: Display,
  strokes: Strokes,
  from: number,
  to: number,
): boolean {
  const [a, b, , d] = display.corners;
  const { columns } = display;
  const columnsPerRow = (columns / gap(a, b)) * (gap(a, d) / HEIGHT);
  const margin = { x: Math.ceil(BEZEL * columnsPerRow) + 1, y: BEZEL + 1 };
  const { width, height, data } = display.sampleAround(margin);
  const levelAt = ({ x, y }: Point): number => {
    const column = Math.floor(x) + margin.x;
    const row = Math.floor(y) + margin.y;
    const isKnown = column >= 0 && column < width && row >= 0 && row < height;
    return isKnown && display.isSeen({ x, y }, 0) ? at(data, row * width + column) : NaN;
  };
  const top: Side = (depth, along) => levelAt({ x: along * columnsPerRow, y: -depth });
  const bottom: Side = (depth, along) => levelAt({ x: along * columnsPerRow, y: HEIGHT + depth });
  const left: Side = (depth, y) => levelAt({ x: -depth * columnsPerRow, y });
  const right: Side = (depth, y) => levelAt({ x: columns + depth * columnsPerRow, y });
  const crosses = (side: Side, positions: readonly number[]): boolean =>
    positions.some((along) => crossesAt(side, along, strokes));
  const across = steps(from / columnsPerRow, to / columnsPerRow, 2);
  return (
    crosses(top, across) ||
    crosses(bottom, across) ||
    // A narrow sign is a sign however much of it the region holds.
    (display.lead === 0 && crosses(left, steps(0, HEIGHT, 2))) ||
    // Lower down there may be a decimal point.
    crosses(right, steps(0, 0.75 * HEIGHT, 2))
  );
}
