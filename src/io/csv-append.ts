// Adds rows to a CSV file so that they outlast a kill or a power cut.
import type { Stats } from "node:fs";
import { type FileHandle, mkdir, open } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { closestName, quote } from "../checks/wording.js";
import { notice } from "../host/notice.js";
import { type CsvDialect, dialectOf, encodeCsv, tailOf } from "./csv-dialect.js";
import { asText, type CsvTable, cellOf, formatTable, lineFormat } from "./csv-table.js";
import { fileError } from "./paths.js";

/** A kill cuts one row, whose cells hold few line ends. More than this is a stray quote's doing. */
const MOST_TORN_LINES = 20;
const MOST_REMEMBERED_FILES = 64;

/** The last write to each file that is under way. Calls that are not awaited keep their order. */
const writes = new Map<string, Promise<void>>();
/** Files as this process left them. While nobody else changes one, it need not be read again. */
const remembered = new Map<string, { readonly stamp: string; readonly dialect: CsvDialect }>();

const stampOf = ({ ino, size, mtimeMs, ctimeMs }: Stats): string =>
  [ino, size, mtimeMs, ctimeMs].join();

/** Where a header has a column, or -1. People change a heading's case, and leave blanks round it. */
function placeIn(header: readonly string[], name: string): number {
  const exact = header.findIndex((cell) => cell === asText(name) || cell === name);
  const plain = (text: string): string => text.trim().toLowerCase();
  return exact >= 0 ? exact : header.findIndex((cell) => plain(cell) === plain(name));
}

function readDialect(bytes: Buffer, { names, header }: CsvTable): CsvDialect {
  // Of rows that name equally many columns, the one that is split most has the right delimiter.
  const splitting = (row: readonly string[]): number => 1 - 1 / row.length;
  return dialectOf(bytes, (row) => {
    if (!header) return -Math.abs(row.length - names.length);
    return names.filter((name) => placeIn(row, name) >= 0).length + splitting(row);
  });
}

/** For each of the file's columns, the index of the table's column that goes there, or -1. */
function arrange(
  { names, header: hasHeader, rows }: CsvTable,
  header: readonly string[],
): number[] {
  if (!hasHeader) {
    if (header.length === names.length) return [...names.keys()];
    throw new Error(
      `it has ${header.length} columns and the records have ${names.length}; name another file`,
    );
  }
  const sources = header.map(() => -1);
  for (const [index, name] of names.entries()) {
    const place = placeIn(header, name);
    if (place >= 0 && sources[place] === -1) sources[place] = index;
    else if (rows.length === 0 || rows.some((row) => cellOf(row[index], ".") !== "")) {
      const meant = closestName(name, header);
      throw new Error(
        `it has no column ${quote(name)}, only ${quote(header.join(", "))}; ` +
          `${meant && meant !== name ? `did you mean "${meant}"? Otherwise ` : ""}` +
          "add that column to it, leave the field out with columns, or name another file",
      );
    }
  }
  return sources;
}

/** The decimal sign of the file's own numbers; without any, what the options or delimiter suggest. */
function decimalOf(table: CsvTable, dialect: CsvDialect, sources: readonly number[], file: string) {
  const isNumeric = (source: number) => table.rows.some((row) => typeof row[source] === "number");
  const places = [...sources.entries()].filter(([, source]) => isNumeric(source));
  const cells = dialect.sample.flatMap((row) => places.map(([place]) => row[place]?.trim() ?? ""));
  const numbers = cells.filter((cell) => /^-?\d+[.,]\d+(e[-+]?\d+)?$/i.test(cell));
  // A spreadsheet may show a thousand as 1,000 or 1.000.
  const certain = numbers.filter((cell) => !/^-?[1-9]\d{0,2}[.,]\d{3}$/.test(cell));
  const signOf = (some: readonly string[]) => {
    if (some.length === 0) return undefined;
    return 2 * some.filter((cell) => cell.includes(",")).length > some.length ? "," : ".";
  };
  const known = signOf(certain) ?? table.chosenDecimal;
  if (known) return known;
  if (dialect.delimiter === ",") return ".";
  const likely = signOf(numbers);
  if (likely || dialect.delimiter !== ";" || table.delimiter === ";") return likely ?? ".";
  const isFraction = (value: unknown) => Number.isFinite(value) && !Number.isInteger(value);
  if (table.rows.some((row) => row.some(isFraction))) {
    notice(
      `writeCsv: "${file}" has semicolons and no fraction yet, so it gets decimal commas. ` +
        'Pass decimal: "." if that is wrong.',
    );
  }
  return ",";
}

/** Makes a new file's name as durable as its content. Windows and some shares cannot. */
async function syncFolder(file: string): Promise<void> {
  const folder = await open(dirname(file), "r").catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}

/** Adds all of the bytes to the disk, or none. */
async function addDurably(file: string, handle: FileHandle, bytes: Buffer): Promise<void> {
  const { size } = await handle.stat();
  try {
    await handle.appendFile(bytes);
    await handle.sync();
  } catch (error) {
    await cutBack(file, size).catch(() => undefined);
    throw error;
  }
}

async function withFile(file: string, flags: string, work: (handle: FileHandle) => Promise<void>) {
  const handle = await open(file, flags);
  await work(handle).finally(() => handle.close());
}

// Windows does not let a file be shortened through a handle that only appends.
const cutBack = (file: string, size: number) =>
  withFile(file, "r+", (handle) => handle.truncate(size));

/** Readies the end of a file for another line. Gives the text that has to come before that line. */
async function mendTail(file: string, bytes: Buffer, dialect: CsvDialect): Promise<string> {
  const { start, text, cells, isInQuotes, lacksLineFeed } = tailOf(bytes, dialect);
  if (start === bytes.length) return lacksLineFeed ? "\n" : "";
  const columns = dialect.header.findLastIndex((cell) => cell !== "") + 1;
  const isTorn = isInQuotes || cells < columns || /[\0\uFFFD]$/.test(text);
  if (!isTorn) {
    if (dialect.sample.length > 0) {
      notice(
        `writeCsv: the last line of "${file}" had no line end, so a kill may have cut its last ` +
          `value short. It is kept: ${quote(text)}`,
      );
    }
    return dialect.lineEnd;
  }
  if (text.split("\n").length > MOST_TORN_LINES) {
    throw new Error(`a quote is never closed in the line that starts ${quote(text)}; close it`);
  }
  const aside = `${file}.torn`;
  const line = Buffer.from(`${text.replace(/\0+$/, "")}\r\n`);
  await withFile(aside, "a", (handle) => addDurably(aside, handle, line));
  await cutBack(file, start);
  notice(
    `writeCsv: the last line of "${file}" was cut short, as by a kill, and is now in ` +
      `"${basename(aside)}": ${quote(text)}`,
  );
  return "";
}

async function addRows(file: string, handle: FileHandle, table: CsvTable): Promise<void> {
  const stats = await handle.stat();
  if (!stats.isFile()) throw new Error("it is a device or a pipe; name an ordinary file");
  if (table.names.length === 0) return;
  const memory = remembered.get(file);
  remembered.delete(file);
  const known = memory?.stamp === stampOf(stats) ? memory.dialect : undefined;
  const bytes = known ? undefined : await handle.readFile();
  if (bytes && lacksHeader(bytes, table)) {
    if (bytes.length > 0) await cutBack(file, 0);
    await addDurably(file, handle, Buffer.from(`\uFEFF${formatTable(table)}`));
    return syncFolder(file);
  }
  const dialect = known ?? readDialect(bytes as Buffer, table);
  const sources = arrange(table, dialect.header);
  const decimal = decimalOf(table, dialect, sources, file);
  const line = lineFormat(dialect.delimiter, dialect.lineEnd);
  const lines = table.rows.map((row) =>
    line(sources.map((source) => (source < 0 ? "" : cellOf(row[source], decimal)))),
  );
  const rows = encodeCsv(lines.join(""), dialect.encoding);
  const lead = bytes ? await mendTail(file, bytes, dialect) : "";
  await addDurably(file, handle, Buffer.concat([encodeCsv(lead, dialect.encoding), rows]));
  remembered.set(file, { stamp: stampOf(await handle.stat()), dialect });
  for (const old of [...remembered.keys()].slice(0, -MOST_REMEMBERED_FILES)) remembered.delete(old);
}

/** Whether a file is blank, or holds only a part of the header that it was about to get. */
function lacksHeader(bytes: Buffer, table: CsvTable): boolean {
  const header = Buffer.from(`\uFEFF${formatTable({ ...table, rows: [] })}`);
  if (bytes.length < header.length && header.subarray(0, bytes.length).equals(bytes)) return true;
  const isBlank = (byte: number) => byte === 0 || "\r\n\t ".includes(String.fromCharCode(byte));
  const mark = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?/.exec(bytes.toString("latin1", 0, 3))?.[0];
  return bytes.subarray(mark?.length).every(isBlank);
}

async function append(file: string, table: CsvTable): Promise<void> {
  try {
    await mkdir(dirname(file), { recursive: true });
    await withFile(file, "a+", (handle) => addRows(file, handle, table));
  } catch (error) {
    const isLocked = Object(error).code === "EBUSY";
    const message = "another program has locked it, as Excel does; close it there, and open a copy";
    throw fileError("writeCsv", "write", file, isLocked ? { code: "EBUSY", message } : error);
  }
}

/** Adds a table's rows to a file, which it starts if need be. Resolves when they are on the disk. */
export function appendCsv(file: string, table: CsvTable): Promise<void> {
  const written = (writes.get(file) ?? Promise.resolve()).then(() => append(file, table));
  const ended = written
    .catch(() => undefined)
    .then(() => {
      if (writes.get(file) === ended) writes.delete(file);
    });
  writes.set(file, ended);
  return written;
}
