import { dsvFormat } from "d3-dsv";
import { check, checkOptions, isRecord } from "../checks/check.js";
import { flag, guard, listOf, oneOf, text } from "../checks/rules.js";
import { closestName, either, quote } from "../checks/wording.js";
import { presentationOf } from "../result/result.js";
import { aPath, type FilePath, writeAtomically } from "./paths.js";

/** How records become CSV. */
export interface CsvOptions {
  /** The fields to write, in order, such as `"world.area"`. @defaultValue all but point lists */
  readonly columns?: readonly string[];
  /** What stands between cells. @defaultValue ","; ";" with a decimal comma */
  readonly delimiter?: "," | ";" | "\t";
  /** The decimal sign that the spreadsheet expects. @defaultValue "." */
  readonly decimal?: "." | ",";
  /** Whether the first line names the columns. @defaultValue true */
  readonly header?: boolean;
}

type Fields = Readonly<Record<string, unknown>>;

const rules = {
  columns: listOf(text, 1),
  delimiter: oneOf([",", ";", "\t"]),
  decimal: oneOf([".", ","]),
  header: flag,
};

// Spreadsheets skip leading blanks, and some take the full-width signs too.
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;
const DEEPEST = 8;

const isObject = (value: unknown): value is Fields => typeof value === "object" && value !== null;

const aTable = guard(
  "a list of records such as [{ area: 12 }]",
  (value) => Array.isArray(value) && value.findIndex((item) => !isRecord(item)) < 0,
);

// These can be far longer than a spreadsheet's cell.
function isBulky(value: unknown): boolean {
  if (Array.isArray(value)) return value.some(isObject);
  if (ArrayBuffer.isView(value)) return true;
  return isRecord(value) && "type" in value && Array.isArray(value.points ?? value.contours);
}

/** The path to each field, by the name of its column, in order of first appearance. */
function findColumns(caller: string, records: readonly Fields[], wanted?: ReadonlySet<string>) {
  const paths = new Map<string, readonly string[]>();
  const [nested, plain] = [new Set<string>(), new Set<string>()];
  const visit = (record: Fields, path: readonly string[], prefix: string): void => {
    if (path.length > DEEPEST) {
      throw new RangeError(`${caller}: ${path[0]} nests too deeply or holds itself; leave it out`);
    }
    for (const key of Object.keys(record)) {
      const [name, value] = [prefix + key, record[key]];
      const isBranch = isRecord(value) && !("toJSON" in value);
      if (!wanted?.has(name) && (isBranch || isBulky(value))) {
        nested.add(name);
        if (isBranch && !isBulky(value)) visit(value, [...path, key], `${name}.`);
      } else if (value !== undefined && value !== null && !Array.isArray(value)) plain.add(name);
      if (!paths.has(name)) paths.set(name, [...path, key]);
    }
  };
  for (const record of records) visit(record, [], "");
  return { paths, found: [...paths.keys()].filter((name) => plain.has(name) || !nested.has(name)) };
}

// A result with no rows still knows its columns.
function columnsOfEmpty(records: readonly object[]): string[] {
  const table = presentationOf(records)?.panels.find((panel) => panel.type === "table");
  return table?.columns.map(({ name }) => name) ?? [];
}

const asText = (value: string): string => (FORMULA.test(value) ? `'${value}` : value);

function cellOf(value: unknown, decimal: string): string {
  if (value === undefined || value === null) return "";
  if (typeof value === "bigint") return String(value);
  if (Number.isFinite(value)) return String(value).replace(".", decimal);
  if (value instanceof Date) return value.toJSON() ?? "";
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return JSON.stringify(Array.from(value as ArrayLike<unknown>));
  }
  return asText(isRecord(value) && !("toJSON" in value) ? JSON.stringify(value) : String(value));
}

function missingColumn(caller: string, name: string, known: readonly string[]): TypeError {
  const meant = closestName(name, known);
  const remedy = meant ? `did you mean "${meant}"?` : `use ${either(known)}`;
  return new TypeError(`${caller}: no record has the field ${quote(name)}; ${remedy}`);
}

function formatCsv(caller: string, list: readonly object[], options: CsvOptions): string {
  check(caller, "records", list, aTable);
  checkOptions(caller, options, rules);
  const records = list as readonly Fields[];
  const {
    columns,
    decimal = ".",
    delimiter = decimal === "," ? ";" : ",",
    header = true,
  } = options;
  const { paths, found } = findColumns(caller, records, columns && new Set(columns));
  const names = columns ?? (records.length > 0 ? found : columnsOfEmpty(records));
  const missing = records.length > 0 ? names.find((name) => !paths.has(name)) : undefined;
  if (missing !== undefined) throw missingColumn(caller, missing, [...paths.keys()]);
  if (names.length === 0) return "";

  const step = (value: unknown, key: string): unknown =>
    isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  const cells = (record: Fields): string[] =>
    names.map((name) =>
      cellOf(step(record, name) ?? paths.get(name)?.reduce(step, record), decimal),
    );
  const { formatRow } = dsvFormat(delimiter);
  // A line with one empty cell would be read as no line at all.
  const line = (row: string[]): string => `${formatRow(row) || '""'}\r\n`;
  return (header ? line(names.map(asText)) : "") + records.map((r) => line(cells(r))).join("");
}

/**
 * Formats any list of records as CSV, with a line for each. Nested fields become columns such as
 * `world.area`, and numbers keep every digit. Text that a spreadsheet would run as a formula gets
 * a leading apostrophe. Outlines and other lists of objects are left out, unless `columns` names
 * them; then they are JSON.
 */
export function toCsv(records: readonly object[], options: CsvOptions = {}): string {
  return formatCsv("toCsv", records, options);
}

/**
 * Saves any list of records as {@link toCsv} formats it, in UTF-8 with the byte-order mark that
 * Excel needs. The file is replaced whole or not at all.
 *
 * @example
 * await writeCsv("particles.csv", findParticles(binary, { measure: ["maxFeret"] }));
 */
export async function writeCsv(
  path: FilePath,
  records: readonly object[],
  options: CsvOptions = {},
): Promise<void> {
  check("writeCsv", "path", path, aPath);
  await writeAtomically("writeCsv", path, `\uFEFF${formatCsv("writeCsv", records, options)}`);
}
