// A table as spreadsheets save it: in several encodings, with one of several separators.
import { dsvFormat } from "d3-dsv";
import { decodeText } from "../io/text.js";

/** A row that has something in it. */
export interface SheetRow {
  /** As a spreadsheet counts, from 1. */
  readonly number: number;
  /** Without blanks at their ends. */
  readonly cells: readonly string[];
}

const SEPARATORS = [",", ";", "\t", "|"];
const WORKBOOKS = ["PK\x03\x04", "\xd0\xcf\x11\xe0"];

function decode(bytes: Buffer): string {
  const start = bytes.toString("latin1", 0, 4);
  if (WORKBOOKS.includes(start)) throw new Error("it is a workbook; save it as CSV UTF-8");
  const isUtf16 = /^(\xff\xfe|\xfe\xff)/.test(start) || start.slice(0, 2).includes("\0");
  if (isUtf16) return decodeText(bytes);
  // Text in a code page hardly ever forms a valid UTF-8 letter, so a stray byte is outvoted.
  const text = new TextDecoder("utf-8").decode(bytes);
  const count = (letters: RegExp): number => text.match(letters)?.length ?? 0;
  if (count(/\uFFFD/g) <= count(/[\u0080-\uFFFC]/g)) return text;
  // Unless it streams, Node reads this code page as Latin-1, which lacks € and curly quotes.
  return new TextDecoder("windows-1252").decode(bytes, { stream: true });
}

function split(text: string, separator: string): SheetRow[] {
  // A quote opens a cell only as its first character, but people type blanks before it.
  const loose = new RegExp(`(^|[${separator}]) *("(?:[^"]|"")*") *(?=[${separator}]|$)`, "gm");
  return dsvFormat(separator)
    .parseRows(text.replace(loose, "$1$2"))
    .map((cells, index) => ({ number: index + 1, cells: cells.map((cell) => cell.trim()) }))
    .filter(({ cells }) => cells.some(Boolean));
}

/** The rows under each separator that splits any, the one that splits most first. */
export function readSheets(bytes: Buffer): SheetRow[][] {
  const text = decode(bytes);
  if (text.includes("\0")) throw new Error("it is not text; save it as CSV UTF-8");
  const splitRows = (rows: readonly SheetRow[]): number =>
    rows.filter(({ cells }) => cells.length > 1).length;
  return SEPARATORS.map((separator) => split(text, separator))
    .filter((rows) => splitRows(rows) > 0)
    .sort((a, b) => splitRows(b) - splitRows(a));
}
