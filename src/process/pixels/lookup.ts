import { check, checkOptions } from "../../checks/check.js";
import { guard, type Rule } from "../../checks/rules.js";
import { quote } from "../../checks/wording.js";
import { optionalArea } from "../../image/area.js";
import { checkImage } from "../../image/checks.js";
import {
  type Depth,
  depthOf,
  isPixelArray,
  isTypedArray,
  VALUE_RANGES,
} from "../../image/formats.js";
import type { Image } from "../../image/image.js";
import { allocateImage } from "../../image/output.js";
import { imageKernels } from "../../native/image.js";
import { pointKernels } from "../../native/point.js";
import { aDepth, mapPoints, type PixelOptions, pointRules, rampOf } from "./point.js";

/**
 * The new value for each stored value: a list, past whose end values stay as they are, or a
 * function. In a list for `i16`, entry 65535 is for -1.
 */
export type LookupTable = ArrayLike<number> | ((value: number) => number);

/** Options of {@link lookup}. */
export interface LookupOptions extends PixelOptions {
  /** Of the result. @defaultValue that of a typed table if it is wider, otherwise the image's */
  readonly depth?: Depth;
}

/** A list or a function. */
export const aTable: Rule<LookupTable> = guard(
  "a list of numbers, or a function from a value to a number",
  (value) => typeof value === "function" || Array.isArray(value) || isTypedArray(value),
);

/** The depths that a table can cover. */
export const TABLE_DEPTHS: readonly Depth[] = ["u16", "u8", "i16"];

const rules = { ...pointRules, depth: aDepth };

function entriesOf(caller: string, table: LookupTable, from: Depth, to: Depth): ArrayLike<number> {
  const values = rampOf(from).data;
  if (typeof table !== "function" && table.length > values.length) {
    throw new RangeError(
      `${caller}: a table for depth ${from} has at most ${values.length} entries, got ${table.length}`,
    );
  }
  if (isPixelArray(table) && depthOf(table) === to) return table;
  const [min, max] = VALUE_RANGES[to];
  const entries: unknown[] =
    typeof table === "function" ? Array.from(values, (value) => table(value)) : Array.from(table);
  return entries.map((entry, i) => {
    if (typeof entry !== "number") {
      throw new TypeError(
        `${caller}: the table gives ${quote(entry)} for ${values[i]}, not a number`,
      );
    }
    if (to === "f32") return entry;
    return Math.min(max, Math.max(min, Math.sign(entry) * Math.round(Math.abs(entry))));
  });
}

/** Tables as the kernel reads them, a row each. A missing one changes nothing. */
export function tableImage(
  caller: string,
  tables: readonly (LookupTable | undefined)[],
  from: Depth,
  to: Depth,
): Image {
  const ramp = rampOf(from);
  const { width } = ramp;
  const image = allocateImage(caller, { width, height: tables.length, kind: "gray", depth: to });
  for (const [row, table] of tables.entries()) {
    const entries = entriesOf(caller, table ?? [], from, to);
    const data = image.data.subarray(row * width, (row + 1) * width);
    if (entries.length < width) imageKernels.castDepth(ramp, { ...ramp, data });
    data.set(entries);
  }
  return image;
}

function defaultDepth({ data, depth }: Image, table: LookupTable): Depth {
  const isWider = isPixelArray(table) && table.BYTES_PER_ELEMENT > data.BYTES_PER_ELEMENT;
  return isWider ? depthOf(table) : depth;
}

/**
 * Replaces each value of an 8 or 16-bit image by its entry in a table, in every channel. Entries
 * are rounded and saturated to the result's depth.
 *
 * @example
 * lookup(image, (v) => (v < 50 ? 0 : v));
 * lookup(film, (v) => -Math.log10((v + 1) / 256), { depth: "f32" }); // optical density
 */
export function lookup(image: Image, table: LookupTable, options: LookupOptions = {}): Image {
  checkImage("lookup", image, {
    kinds: ["gray", "rgb", "binary", "labels"],
    depths: TABLE_DEPTHS,
  });
  check("lookup", "table", table, aTable);
  checkOptions("lookup", options, rules);
  const { depth = defaultDepth(image, table), into } = options;
  const tables = tableImage("lookup", [table], image.depth, depth);
  const staysLabels = image.kind === "labels" && depth.startsWith("u");
  const kind = image.channels === 1 && !staysLabels ? "gray" : image.kind;
  const area = optionalArea("lookup", image, options);
  return mapPoints("lookup", image, { area, into, kind, depth }, (source, target) =>
    pointKernels.applyTables(source, target, tables),
  );
}
