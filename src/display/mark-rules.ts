import * as v from "valibot";
import { checkOptions } from "../checks/check.js";
import {
  anyOf,
  flag,
  integer,
  listOf,
  oneOf,
  positive,
  type Rule,
  refined,
  required,
  rule,
  text,
} from "../checks/rules.js";
import { anImage } from "../image/checks.js";
import type { Mark } from "../result/marks.js";
import { aPoint, aRegion, coordinate, degrees, extent } from "../roi/rules.js";
import { decodePicture } from "./canvas.js";
import { aCssColor } from "./colors.js";

function isDrawing(svg: string): boolean {
  try {
    return svg.includes("<svg") && decodePicture(Buffer.from(svg)).width > 0;
  } catch {
    return false;
  }
}

const bits = v.pipe(v.array(v.picklist([0, 1])), v.maxLength(128));
const pattern = rule("up to 128 rows of 0 and 1", v.pipe(v.array(bits), v.maxLength(128)));

/** The rules for what can be set on any mark. */
export const styleRules = { color: aCssColor, lineWidth: positive(100) };

const style = {
  ...styleRules,
  type: text,
  role: oneOf(["area", "result", "scan", "edge", "rejected"]),
  row: integer(0),
};
const placed = { ...style, x: required(coordinate), y: required(coordinate) };
const boxed = { ...placed, width: required(extent), height: required(extent) };

const MARK_RULES: Readonly<Record<Mark["type"], Record<string, Rule>>> = {
  shape: { ...style, shape: required(aRegion), fill: flag, label: text },
  points: {
    ...style,
    points: required(listOf(aPoint)),
    symbol: anyOf(oneOf(["pixel", "cross", "dot"]), pattern),
  },
  arrow: {
    ...style,
    start: required(aPoint),
    end: required(aPoint),
    heads: oneOf([1, 2]),
    label: text,
  },
  arc: { ...boxed, start: required(degrees), end: required(degrees), fill: flag, label: text },
  text: {
    ...placed,
    text: required(text),
    font: text,
    size: positive(1000),
    bold: flag,
    italic: flag,
    underline: flag,
    strikeout: flag,
    align: oneOf(["left", "center", "right"]),
    anchor: oneOf(["top", "middle", "baseline", "bottom"]),
    background: aCssColor,
    angle: degrees,
  },
  bitmap: { ...placed, image: required(anImage) },
  svg: { ...boxed, svg: required(refined(text, "the text of an SVG drawing", isDrawing)) },
};

/** The types of marks. */
export const MARK_TYPES: readonly string[] = Object.keys(MARK_RULES);

/** Throws unless a mark has every field of its type, in range, and no other. */
export function checkMark(caller: string, mark: Mark): void {
  checkOptions<Record<string, unknown>>(
    `${caller} (${mark.type})`,
    { ...mark },
    MARK_RULES[mark.type],
  );
}
