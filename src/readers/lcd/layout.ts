import * as v from "valibot";
import { checkOptions } from "../../checks/check.js";
import { flag, integer, oneOf, type Rule, rule } from "../../checks/rules.js";
import { counted } from "../../checks/wording.js";
import { gap } from "../../geometry/vectors.js";
import type { Image } from "../../image/image.js";
import type { Mark } from "../../result/marks.js";
import { result } from "../../result/result.js";
import { aPoint, aTransform } from "../../roi/rules.js";
import type { Point, Region, Transform } from "../../roi/types.js";
import { readableImage } from "../patch.js";
import {
  aDisplayRegion,
  cornersOfDisplay,
  Display,
  MAX_DIGITS,
  MIN_DIGIT,
  SIGN_COLUMNS,
} from "./display.js";
import { boxesOf, type Cell, explainedShare, fitRow, settle } from "./fit.js";
import { bitsOf, GLYPHS, type Glyph, SEGMENTS } from "./glyphs.js";
import { Ink, type SegmentLook } from "./ink.js";
import { judgeCells } from "./judge.js";

/** Where a display is, and what it is like. */
export interface LcdOptions {
  /**
   * Close around all the digits' places, also those that are blank: a `rect`, a `rotatedRect`, or a
   * `polygon` of four corners, clockwise from the top-left as it is read. @defaultValue the whole image
   */
  readonly roi?: Region;
  /** Moves the region with the display. @defaultValue no movement */
  readonly transform?: Transform;
  /** How many digits the display has room for, 1 to 32. */
  readonly digits?: number;
  /** Against the display. @defaultValue whichever fits better */
  readonly segments?: SegmentLook;
  /** The region starts with a narrow minus sign, which is not one of the `digits`. @defaultValue false */
  readonly sign?: boolean;
}

/** Where each digit of a display lies. It is plain data, to be kept as JSON. */
export interface LcdLayout {
  /** Of this format. */
  readonly version: 1;
  /** How many places it has. */
  readonly digits: number;
  /** How the segments stand out. */
  readonly segments: SegmentLook;
  /** Whether a sign comes before the digits. */
  readonly sign: boolean;
  /** Of the region, in pixels. */
  readonly corners: readonly Point[];
  /** Each digit's shape in the straightened region. Only `readLcd` needs to understand it. */
  readonly cells: readonly (readonly number[])[];
}

/** The rules for {@link LcdOptions}. */
export const lcdRules = {
  roi: aDisplayRegion,
  transform: aTransform,
  digits: integer(1, MAX_DIGITS),
  segments: oneOf<SegmentLook>(["dark", "bright"]),
  sign: flag,
};

const FIELDS = ["left", "right", "top", "bottom", "drop", "slant", "stem", "bar"] as const;

/** A layout, also one that has been through JSON. */
export const aLayout: Rule = rule(
  "a layout from learnLcdLayout",
  v.pipe(
    v.object({
      version: v.literal(1),
      digits: lcdRules.digits.schema,
      segments: lcdRules.segments.schema,
      sign: v.boolean(),
      corners: v.pipe(v.array(aPoint.schema), v.length(4)),
      cells: v.array(v.pipe(v.array(integer(-2000, 2000).schema), v.length(FIELDS.length))),
    }),
    v.check(({ digits, cells }) => cells.length === digits),
  ),
);

/** A layout's cells. */
export function cellsOfLayout({ cells }: LcdLayout): Cell[] {
  return cells.map(
    (values) => Object.fromEntries(FIELDS.map((name, i) => [name, values[i]])) as unknown as Cell,
  );
}

/** Digits placed on a display's ink. */
export interface Placement {
  readonly display: Display;
  readonly ink: Ink;
  readonly cells: readonly Cell[];
  /** The share of the ink that they explain. */
  readonly explained: number;
}

/** Lets each digit settle, and measures how well they fit. */
export function placeCells(
  display: Display,
  ink: Ink,
  row: readonly Cell[],
  glyphs = GLYPHS,
): Placement {
  const cells = row.map((cell) => settle(ink, cell, glyphs));
  return {
    display,
    ink,
    cells,
    explained: explainedShare(ink, cells, display.lead, display.columns),
  };
}

/** Finds the digits of a display, as dark or as lit ones. */
export function findDigits(
  display: Display,
  look: SegmentLook | undefined,
  glyphs: readonly Glyph[],
): Placement {
  const looks: SegmentLook[] = look ? [look] : ["dark", "bright"];
  // A little past the region counts here, or its own bright surround would pass for a lit 0.
  const fitOf = ({ ink, cells }: Placement): number =>
    explainedShare(ink, cells, display.lead - 5, display.columns + 5);
  return looks
    .map((one) => {
      const ink = new Ink(display, one);
      const { cells } = fitRow(ink, { count: display.count, lead: display.lead, glyphs });
      return placeCells(display, ink, cells, glyphs);
    })
    .reduce((a, b) => (fitOf(b) > fitOf(a) ? b : a));
}

/** Marks for the segments of a cell that `bits` names. */
export function segmentMarks(
  display: Display,
  cell: Cell,
  bits: number,
  style: Pick<Mark, "role" | "row">,
): Mark[] {
  return boxesOf(cell)
    .filter((_, i) => bits & (1 << i))
    .map((box) => ({
      type: "shape",
      shape: { type: "polygon", points: display.outline(box, cell.slant) },
      lineWidth: 1,
      ...style,
    }));
}

// From one digit to the next, as a share of their height.
const PITCH = { least: 0.35, most: 1.2 };
// The share of the ink that eights have to explain. It is more than a reading needs.
const LEAST_EXPLAINED = 0.4;
const EIGHT = GLYPHS.filter(({ character }) => character === "8");

/**
 * Learns where a display's digits are from a frame in which every segment is on. With a layout,
 * `readLcd` is faster, and surer of displays that are mostly blank. `digits` is counted if left out.
 *
 * @throws Error if the region does not show a row of eights.
 * @example
 * const layout = learnLcdLayout(allOn, { roi: rect(40, 60, 320, 70) });
 */
export function learnLcdLayout(image: Image, options: LcdOptions = {}): LcdLayout {
  const caller = "learnLcdLayout";
  const source = readableImage(caller, image);
  checkOptions(caller, options, lcdRules);
  const { digits, sign = false } = options;
  const corners = cornersOfDisplay(caller, image, options.roi, options.transform);
  const width = gap(corners[0], corners[1]);
  const height = gap(corners[0], corners[3]);
  const fewest = Math.min(
    Math.max(Math.floor(width / height / PITCH.most - Number(sign)), 1),
    MAX_DIGITS,
  );
  const most = Math.max(
    Math.min(
      Math.ceil(width / height / PITCH.least),
      Math.floor(width / MIN_DIGIT.width),
      MAX_DIGITS,
    ),
    fewest,
  );
  const counts = digits
    ? [digits]
    : Array.from({ length: most - fewest + 1 }, (_, i) => fewest + i);
  const { display, ink, cells, explained } = counts
    .map((count) =>
      findDigits(
        new Display(caller, source, corners, count, sign ? SIGN_COLUMNS : 0),
        options.segments,
        EIGHT,
      ),
    )
    .reduce((a, b) => (b.explained > a.explained ? b : a));
  const seen = judgeCells(ink, cells)
    .map(({ character }) => character)
    .join("");
  if (/[^8]/.test(seen) || explained < LEAST_EXPLAINED) {
    throw new Error(
      `${caller}: the region does not show a row of eights; light every segment, draw roi close ` +
        "around the digits, and check digits",
    );
  }
  // Adding 0 turns -0 into 0, as JSON would.
  const stored = cells.map((cell) => FIELDS.map((name) => cell[name] + 0));
  const layout: LcdLayout = {
    version: 1,
    digits: cells.length,
    segments: ink.look,
    sign,
    corners,
    cells: stored,
  };
  return result(layout, () => ({
    summary: `Layout of ${counted(cells.length, `${ink.look} digit`)}`,
    panels: [
      {
        type: "picture",
        image,
        marks: cells.flatMap((cell) =>
          segmentMarks(display, cell, bitsOf(SEGMENTS), { role: "area" }),
        ),
      },
    ],
  }));
}
