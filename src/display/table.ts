import { inspect } from "node:util";
import { counted } from "../checks/wording.js";
import type { Cell, TablePanel } from "../result/panels.js";
import { numberText } from "./draw/numbers.js";

/** The first rows of a table, as text. */
export interface TableText {
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** For each column, whether it holds numbers, which are set flush right. */
  readonly numeric: readonly boolean[];
  /** Says how many rows were left out, if any were. */
  readonly rest?: string;
}

const LONGEST_CELL = 200;
const MOST_COLUMNS = 100;

function cellText(cell: Cell, digits: number | undefined): string {
  const text = typeof cell === "number" ? numberText(cell, digits) : String(cell ?? "");
  return text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL - 1)}…` : text;
}

/** Formats at most `limit` rows, from the row `start`. */
export function tableText(table: TablePanel, limit: number, start = 0): TableText {
  const length = Math.min(table.length - start, limit);
  const cells = Array.from({ length }, (_, row) => table.row(start + row));
  const header = table.columns.map(({ name, unit }) => (unit ? `${name} (${unit})` : name));
  const numeric = table.columns.map((_, at) => cells.some((row) => typeof row[at] === "number"));
  const rows = cells.map((row) => table.columns.map(({ digits }, at) => cellText(row[at], digits)));
  const left = table.length - start - rows.length;
  const rest = left > 0 ? `and ${counted(left, "more row")}` : undefined;
  if (!table.numbered) return { header, rows, numeric, rest };
  return {
    header: ["#", ...header],
    rows: rows.map((row, index) => [String(start + index + 1), ...row]),
    numeric: [true, ...numeric],
    rest,
  };
}

/** Whether a value was written as `{ ... }`, in any realm. */
export function isPlainRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Any value as the content of one cell. */
export function cellOf(value: unknown): Cell {
  if (typeof value === "string" || typeof value === "number" || value === undefined) return value;
  return inspect(value, { depth: 1, maxArrayLength: 6, breakLength: Infinity, compact: true });
}

/** An array of records as a table with a column for each key; `undefined` for anything else. */
export function recordTable(value: unknown): TablePanel | undefined {
  if (!Array.isArray(value)) return undefined;
  const keys = new Set<string>();
  for (const item of value) {
    if (!isPlainRecord(item)) return undefined;
    for (const key in item) keys.add(key);
  }
  if (keys.size === 0 || keys.size > MOST_COLUMNS) return undefined;
  const names = [...keys];
  return {
    type: "table",
    columns: names.map((name) => ({ name })),
    length: value.length,
    row: (index) => names.map((name) => cellOf(value[index][name])),
  };
}
