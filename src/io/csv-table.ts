// Records as the columns and cells of a CSV file.
import { dsvFormat } from "d3-dsv";
import { check, isRecord } from "../checks/check.js";
import { guard } from "../checks/rules.js";
import { closestName, either, quote } from "../checks/wording.js";
import { notice } from "../host/notice.js";
import { presentationOf } from "../result/result.js";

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

/** Records in columns, with the options for writing them. */
export interface CsvTable {
  readonly names: readonly string[];
  /** The values, which are not text yet since a file may dictate the decimal sign. */
  readonly rows: readonly (readonly unknown[])[];
  readonly delimiter: string;
  readonly chosenDecimal: CsvOptions["decimal"];
  readonly header: boolean;
}

type Fields = Readonly<Record<string, unknown>>;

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

/** Text that no spreadsheet runs as a formula. */
export const asText = (value: string): string => (FORMULA.test(value) ? `'${value}` : value);

/** One value as the text of a cell. */
export function cellOf(value: unknown, decimal: string): string {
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

/**
 * Lays records out in columns.
 *
 * @param isPart They are a few of a file's records, so a column that none has may be no mistake.
 */
export function tableOf(
  caller: string,
  list: readonly object[],
  options: CsvOptions,
  isPart = false,
): CsvTable {
  check(caller, "records", list, aTable);
  const records = list as readonly Fields[];
  const { columns, decimal, delimiter = decimal === "," ? ";" : ",", header = true } = options;
  const { paths, found } = findColumns(caller, records, columns && new Set(columns));
  const names = columns ?? (records.length > 0 ? found : columnsOfEmpty(records));
  const missing = records.length > 0 ? names.find((name) => !paths.has(name)) : undefined;
  if (missing !== undefined) {
    if (!isPart) throw missingColumn(caller, missing, [...paths.keys()]);
    // With a field left over, the name may be misspelt.
    if (found.some((name) => !names.includes(name))) {
      notice(`${caller}: no record has the field ${quote(missing)}, so its cells stay empty.`);
    }
  }

  const step = (value: unknown, key: string): unknown =>
    isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  const rows = records.map((record) =>
    names.map((name) => step(record, name) ?? paths.get(name)?.reduce(step, record)),
  );
  return { names, rows, delimiter, chosenDecimal: decimal, header };
}

/** Gives the function that joins cells to a line. */
export function lineFormat(delimiter: string, lineEnd = "\r\n"): (cells: string[]) => string {
  const { formatRow } = dsvFormat(delimiter);
  // A line with one empty cell would be read as no line at all.
  return (cells) => `${formatRow(cells) || '""'}${lineEnd}`;
}

/** A table as the text of a whole file. */
export function formatTable({
  names,
  rows,
  delimiter,
  chosenDecimal = ".",
  header,
}: CsvTable): string {
  if (names.length === 0) return "";
  const line = lineFormat(delimiter);
  const lines = rows.map((row) => line(row.map((value) => cellOf(value, chosenDecimal))));
  return (header ? line(names.map(asText)) : "") + lines.join("");
}
