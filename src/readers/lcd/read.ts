import { at } from "../../checks/at.js";
import { checkOptions } from "../../checks/check.js";
import { flag, number } from "../../checks/rules.js";
import type { Image } from "../../image/image.js";
import type { Mark } from "../../result/marks.js";
import type { Presentation } from "../../result/presentation.js";
import { result } from "../../result/result.js";
import type { Point } from "../../roi/types.js";
import { type Confidence, type ConfidenceOptions, confidenceOf, doubtText } from "../confidence.js";
import { readableImage } from "../patch.js";
import { isCutOff } from "./cuts.js";
import { cornersOfDisplay, Display, SIGN_COLUMNS } from "./display.js";
import type { Bounds } from "./fit.js";
import { bitsOf, GLYPHS, lettersOf } from "./glyphs.js";
import { Ink } from "./ink.js";
import { judgeCells, judgeGap, judgeSign, type Punctuation } from "./judge.js";
import {
  aLayout,
  cellsOfLayout,
  findDigits,
  type LcdLayout,
  type LcdOptions,
  lcdRules,
  type Placement,
  placeCells,
  segmentMarks,
} from "./layout.js";

/** Give `digits`, or a `layout`. */
export interface ReadLcdOptions extends LcdOptions, ConfidenceOptions {
  /** From `learnLcdLayout`. It brings its own region, digits, segments and sign. */
  readonly layout?: LcdLayout;
  /** Looks for decimal points and colons. @defaultValue true */
  readonly punctuation?: boolean;
}

/** One place of a display. */
export interface LcdDigit {
  /** "0" to "9", "-", " " for a blank, or "?" for segments that make none of those. */
  readonly character: string;
  /** The letters of those that are on: a is the top, then clockwise to f, and g is the middle. */
  readonly segments: string;
  /** What follows it. */
  readonly punctuation: "" | "." | ":";
  /** From 0 to 1000, of the character and what follows it. */
  readonly confidence: number;
  /** Top-left, top-right, bottom-right and bottom-left, in pixels. */
  readonly corners: readonly Point[];
}

/** What a display shows. */
export interface LcdReading extends Confidence {
  /** With sign, points and colons, and without the blanks at either end. */
  readonly text: string;
  /** The number, if `text` is one and the reading is not `unsure`. */
  readonly value?: number;
  /** Every place, left to right. */
  readonly digits: readonly LcdDigit[];
  /** Set if a digit or a sign reaches beyond the region or the picture. `confidence` is then 0. */
  readonly cutOff?: boolean;
}

const rules = { ...lcdRules, layout: aLayout, punctuation: flag, minConfidence: number(0, 1000) };

// The share of the ink that digits have to explain to count at all, and to leave no doubt.
const FAINT_FIT = 0.3;
const GOOD_FIT = 0.55;
const NONE: Punctuation = { mark: "", certainty: 1, boxes: [] };

function place(image: Image, options: ReadLcdOptions): Placement {
  const { layout, transform } = options;
  const clash = (["digits", "segments", "sign"] as const).find(
    (name) => layout && options[name] !== undefined && options[name] !== layout[name],
  );
  if (clash)
    throw new RangeError(
      `readLcd: ${clash} is ${options[clash]}, but ${layout?.[clash]} in the layout; leave it out`,
    );
  const { digits, segments, sign } = layout ?? options;
  if (digits === undefined) {
    throw new TypeError(
      "readLcd: pass digits, the number of places in the display, or a layout from learnLcdLayout",
    );
  }
  const roi = options.roi ?? (layout && { type: "polygon", points: layout.corners });
  const corners = cornersOfDisplay("readLcd", image, roi, transform);
  const display = new Display("readLcd", image, corners, digits, sign ? SIGN_COLUMNS : 0);
  if (!layout) return findDigits(display, segments, GLYPHS);
  return placeCells(display, new Ink(display, layout.segments), cellsOfLayout(layout));
}

function present(
  image: Image,
  { display, cells }: Placement,
  reading: LcdReading,
  dots: readonly Bounds[],
): Presentation {
  const { text, unsure, digits, cutOff } = reading;
  const role = unsure ? "rejected" : "result";
  const label = text + doubtText(reading, cutOff);
  const outline = (box: Bounds) => display.outline(box, at(cells, 0).slant);
  const marks: Mark[] = [
    { type: "shape", role, shape: { type: "polygon", points: display.corners }, label },
    ...cells.flatMap((cell, row) =>
      segmentMarks(display, cell, bitsOf(at(digits, row).segments), { role, row }),
    ),
    ...dots.map(
      (box): Mark => ({
        type: "shape",
        role,
        lineWidth: 1,
        shape: { type: "polygon", points: outline(box) },
      }),
    ),
  ];
  const row = (i: number) => {
    const { character, punctuation, segments, confidence } = at(digits, i);
    return [character + punctuation, segments, confidence];
  };
  const columns = ["character", "segments", "confidence"].map((name) => ({ name }));
  return {
    summary: `Display reads ${label}`,
    panels: [
      { type: "picture", image, marks },
      { type: "table", columns, length: digits.length, row, numbered: true },
    ],
  };
}

/**
 * Reads a seven-segment display, dark or lit, upright or slanted. Gives `undefined` if the region
 * shows no digits.
 *
 * @example
 * readLcd(image, { roi: rect(40, 60, 320, 70), digits: 6 })?.value;
 */
export function readLcd(image: Image, options: ReadLcdOptions): LcdReading | undefined {
  const source = readableImage("readLcd", image);
  checkOptions("readLcd", options, rules);
  const placement = place(source, options);
  const { display, ink, cells, explained } = placement;
  const verdicts = judgeCells(ink, cells);
  const fulls = verdicts.map(({ full }) => full);
  const contrast = Math.max(...fulls) / ink.faintest - 1;
  if (!(explained >= FAINT_FIT && contrast > 0)) return undefined;
  const gaps = cells.map((cell, i) => {
    const full = Math.max(...fulls.slice(i, i + 2));
    return options.punctuation === false ? NONE : judgeGap(ink, cell, cells[i + 1], full);
  });
  const sign = display.lead > 0 ? judgeSign(ink, at(cells, 0), at(fulls, 0)) : NONE;
  const digits = verdicts.map(({ character, bits, certainty }, i): LcdDigit => {
    const { left, top, right, bottom, slant } = at(cells, i);
    const after = at(gaps, i);
    return {
      character,
      segments: lettersOf(bits),
      punctuation: after.mark as LcdDigit["punctuation"],
      confidence: Math.round(1000 * Math.min(certainty, after.certainty)),
      corners: display.outline([left, top, right, bottom], slant),
    };
  });
  const text =
    sign.mark +
    digits
      .map((digit) => digit.character + digit.punctuation)
      .join("")
      .trim();
  const fit = (explained - FAINT_FIT) / (GOOD_FIT - FAINT_FIT);
  const lit = verdicts.map(({ bits }) => bits);
  const cutOff = isCutOff(display, cells, lit, text.startsWith("-"));
  const trust = confidenceOf(
    cutOff
      ? 0
      : Math.min(
          fit,
          contrast,
          sign.certainty,
          ...digits.map(({ confidence }) => confidence / 1000),
        ),
    options,
  );
  const value = trust.unsure ? NaN : Number(text.replace(/^- +/, "-"));
  const reading: LcdReading = {
    text,
    ...(Number.isFinite(value) && { value }),
    ...trust,
    digits,
    ...(cutOff && { cutOff }),
  };
  const dots = [sign, ...gaps].flatMap(({ boxes }) => boxes);
  return result(reading, () => present(image, placement, reading, dots));
}
