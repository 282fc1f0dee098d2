// Reads how an existing CSV file is written, and where its last whole line ends. A spreadsheet may
// have saved it since it was last added to, and a kill may have cut it short.
import { isUtf8 } from "node:buffer";
import { dsvFormat } from "d3-dsv";

/** The encodings that spreadsheets save. */
export type CsvEncoding = "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";

/** How a file is written, so that more lines can be written in the same way. */
export interface CsvDialect {
  readonly encoding: CsvEncoding;
  readonly delimiter: string;
  readonly lineEnd: string;
  /** The header's cells; without a header, the first row's. */
  readonly header: readonly string[];
  /** Some of the rows under it. */
  readonly sample: readonly (readonly string[])[];
}

/** What follows a file's last line end. */
export interface CsvTail {
  /** In bytes. */
  readonly start: number;
  readonly text: string;
  readonly cells: number;
  /** It ends inside a quoted cell. */
  readonly isInQuotes: boolean;
  /** There is nothing, but of the last CRLF there is only the CR. */
  readonly lacksLineFeed: boolean;
}

const DELIMITERS = [",", ";", "\t", "|"];
const WORKBOOKS = ["PK\x03\x04", "\xd0\xcf\x11\xe0"];
/** Enough for a header of thousands of columns, and rows that show the decimal sign. */
const SAMPLE_BYTES = 1 << 18;
const SAMPLE_ROWS = 500;
/** People put a title above a header, but not pages of it. */
const MOST_TITLE_ROWS = 20;
const QUOTE = 0x22;
const CR = 0x0d;
const LF = 0x0a;

function encodingOf(bytes: Buffer): CsvEncoding {
  const start = bytes.toString("latin1", 0, 4);
  if (WORKBOOKS.includes(start)) throw new Error("it is a workbook; save it as CSV UTF-8");
  if (start.startsWith("\xef\xbb\xbf")) return "utf-8";
  if (start.startsWith("\xff\xfe") || /^[^\0]\0[^\0]\0/.test(start)) return "utf-16le";
  if (start.startsWith("\xfe\xff") || /^\0[^\0]\0[^\0]/.test(start)) return "utf-16be";
  // A kill can cut the last line inside a letter.
  const whole = bytes.subarray(0, Math.max(bytes.lastIndexOf(LF), bytes.lastIndexOf(CR)) + 1);
  return isUtf8(whole.length > 0 ? whole : bytes) ? "utf-8" : "windows-1252";
}

// Unless it streams, Node reads Windows-1252 as Latin-1, which lacks € and curly quotes.
const decode = (bytes: Uint8Array, encoding: CsvEncoding): string =>
  new TextDecoder(encoding).decode(bytes, { stream: true });

/** Text as a file's bytes. Throws if its encoding lacks one of the letters. */
export function encodeCsv(text: string, encoding: CsvEncoding): Buffer {
  if (encoding === "utf-8") return Buffer.from(text);
  if (encoding === "utf-16le") return Buffer.from(text, "utf16le");
  if (encoding === "utf-16be") return Buffer.from(text, "utf16le").swap16();
  const letters = decode(Uint8Array.from(Array(256).keys()), encoding);
  const codes = Array.from(text, (letter) => {
    if (letters.includes(letter)) return letters.indexOf(letter);
    throw new Error(`it is saved as Windows-1252, which has no "${letter}"; save it as CSV UTF-8`);
  });
  return Buffer.from(codes);
}

/**
 * The dialect of a file that is not empty.
 *
 * @param score How well a row serves as the header. The first of the best is taken.
 */
export function dialectOf(bytes: Buffer, score: (row: readonly string[]) => number): CsvDialect {
  const encoding = encodingOf(bytes);
  // A power cut can leave zeros where the last lines should be.
  const text = decode(bytes.subarray(0, SAMPLE_BYTES), encoding).replace(/\0+$/, "");
  if (text.includes("\0")) throw new Error("it is not text; name a CSV file");
  const lineEnd = /\r\n|\n|\r(?!$)/.exec(text)?.[0] ?? "\r\n";
  let best: CsvDialect = { encoding, delimiter: ",", lineEnd, header: [], sample: [] };
  let bestScore = -Infinity;
  for (const delimiter of DELIMITERS) {
    const rows = dsvFormat(delimiter).parseRows(text);
    for (const [index, header] of rows.slice(0, MOST_TITLE_ROWS).entries()) {
      if (score(header) <= bestScore) continue;
      bestScore = score(header);
      best = { ...best, delimiter, header, sample: rows.slice(index + 1, index + 1 + SAMPLE_ROWS) };
    }
  }
  return best;
}

/** Finds the last line. All of the file is read, since a quoted cell may hold line ends. */
export function tailOf(bytes: Buffer, { encoding, delimiter, lineEnd }: CsvDialect): CsvTail {
  const width = encoding.startsWith("utf-16") ? 2 : 1;
  const unitAt = (at: number): number | undefined => {
    if (width === 1) return bytes[at];
    return encoding === "utf-16le" ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at);
  };
  const separator = delimiter.charCodeAt(0);
  const mark = encoding === "windows-1252" ? Buffer.alloc(0) : encodeCsv("\uFEFF", encoding);
  let start = bytes.subarray(0, mark.length).equals(mark) ? mark.length : 0;
  let cells = 1;
  let place: "cell start" | "plain" | "quoted" | "after quote" = "cell start";
  for (let at = start; at + width <= bytes.length; at += width) {
    const unit = unitAt(at);
    if (place === "quoted") {
      if (unit === QUOTE) place = "after quote";
    } else if (unit === QUOTE && place !== "plain") {
      place = "quoted";
    } else if (unit === CR || unit === LF) {
      start = at + width;
      cells = 1;
      place = "cell start";
    } else if (unit === separator) {
      cells++;
      place = "cell start";
    } else {
      place = "plain";
    }
  }
  const isWhole = start === bytes.length && start >= width;
  return {
    start,
    text: new TextDecoder(encoding).decode(bytes.subarray(start)),
    cells,
    isInQuotes: place === "quoted",
    lacksLineFeed: isWhole && lineEnd === "\r\n" && unitAt(start - width) === CR,
  };
}
