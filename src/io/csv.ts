import { check, checkOptions } from "../checks/check.js";
import { flag, listOf, oneOf, text } from "../checks/rules.js";
import { appendCsv } from "./csv-append.js";
import { type CsvOptions, formatTable, tableOf } from "./csv-table.js";
import { aPath, type FilePath, resolvePath, writeAtomically } from "./paths.js";

export type { CsvOptions };

/** How records are saved as CSV. */
export interface WriteCsvOptions extends CsvOptions {
  /**
   * Adds the records to the file, and resolves when they are on the disk. Only a new file gets a
   * header. An existing one keeps its order of columns, delimiter, decimal sign and encoding, and
   * must have a column for every field. @defaultValue false
   */
  readonly append?: boolean;
}

const rules = {
  columns: listOf(text, 1),
  delimiter: oneOf([",", ";", "\t"]),
  decimal: oneOf([".", ","]),
  header: flag,
};

/**
 * Formats any list of records as CSV, with a line for each. Nested fields become columns such as
 * `world.area`, and numbers keep every digit. Text that a spreadsheet would run as a formula gets
 * a leading apostrophe. Outlines and other lists of objects are left out, unless `columns` names
 * them; then they are JSON.
 */
export function toCsv(records: readonly object[], options: CsvOptions = {}): string {
  checkOptions("toCsv", options, rules);
  return formatTable(tableOf("toCsv", records, options));
}

/**
 * Saves any list of records as {@link toCsv} formats it, in UTF-8 with the byte-order mark that
 * Excel needs. The file is replaced whole or not at all, unless `append` adds to it.
 *
 * @example
 * await writeCsv("particles.csv", findParticles(binary, { measure: ["maxFeret"] }));
 * await writeCsv("log.csv", [{ time: new Date(), verdict: "pass" }], { append: true });
 */
export async function writeCsv(
  path: FilePath,
  records: readonly object[],
  options: WriteCsvOptions = {},
): Promise<void> {
  check("writeCsv", "path", path, aPath);
  checkOptions("writeCsv", options, { ...rules, append: flag });
  const table = tableOf("writeCsv", records, options, options.append);
  if (options.append) await appendCsv(resolvePath(path), table);
  else await writeAtomically("writeCsv", path, `\uFEFF${formatTable(table)}`);
}
