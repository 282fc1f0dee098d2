import { check, checkOptions } from "../checks/check.js";
import { listOf, text } from "../checks/rules.js";
import { either, quote } from "../checks/wording.js";
import { isImageName } from "../io/list.js";
import { aPath, type FilePath, readBytes, resolvePath } from "../io/paths.js";
import type { Quality } from "./mistakes.js";
import { readSheets, type SheetRow } from "./sheet.js";
import { isAmong, NAME_THE_GOOD, plainWord, usualQuality } from "./words.js";

/** What is known of each image, by its file's name or path. */
export type KnownLabels = Readonly<Record<string, Quality>>;

/** Options of {@link readLabels}. */
export interface ReadLabelsOptions {
  /** The heading of the files' column. @defaultValue "file", "image", "path" or the like */
  readonly fileColumn?: string;
  /** The heading of the labels' column. @defaultValue "label", "class", "result" or the like */
  readonly labelColumn?: string;
  /**
   * The labels that mean good; all others then mean bad.
   * @defaultValue usual words such as good and bad, OK and NOK, or pass and fail
   */
  readonly good?: readonly string[];
}

interface Table {
  readonly rows: readonly SheetRow[];
  readonly file: number;
  readonly label: number;
}

const FILE_HEADINGS = [
  /^(image|img|picture|photo)?file(name|path)?$/,
  /^(image|img|picture|photo)(name|path)?$|^path$/,
  /^(datei|dateiname|bild|fichier)$/,
  /^(name|id)$/,
];
// Those that say what is true come before those that might hold an earlier inspection's result.
const LABEL_HEADINGS = [
  /^(label|truth|groundtruth|expected)$/,
  /^(class|quality|grade|klasse)$/,
  /^(verdict|result|status|ergebnis|résultat)$/,
];

/** The option `good`. */
export const goodWords = listOf(text, 1);

function findColumn(cells: readonly string[], usual: readonly RegExp[], chosen?: string): number {
  const plain = cells.map(plainWord);
  const places = (test: (heading: string) => boolean): number[] =>
    plain.flatMap((heading, at) => (test(heading) ? [at] : []));
  const [place = -1, second] =
    chosen === undefined
      ? (usual.map((form) => places((heading) => form.test(heading))).find((at) => at.length > 0) ??
        [])
      : places((heading) => heading === plainWord(chosen));
  if (second === undefined) return place;
  throw new Error(
    `both ${quote(cells[place])} and ${quote(cells[second])} could be meant; rename one, or ` +
      "choose with fileColumn or labelColumn in readLabels",
  );
}

function tableByHeadings(rows: readonly SheetRow[], options: ReadLabelsOptions): Table | undefined {
  for (const [index, { cells }] of rows.slice(0, 50).entries()) {
    const file = findColumn(cells, FILE_HEADINGS, options.fileColumn);
    const label = findColumn(cells, LABEL_HEADINGS, options.labelColumn);
    if (file < 0 || label < 0) continue;
    // Lists that were joined repeat their headings.
    const isData = (row: SheetRow): boolean => row.cells[label] !== cells[label];
    return { rows: rows.slice(index + 1).filter(isData), file, label };
  }
  return undefined;
}

// Without known headings, the table starts at the first image's name.
function tableByContent(
  all: readonly SheetRow[],
  { good = [] }: ReadLabelsOptions,
): Table | undefined {
  const start = all.findIndex(({ cells }) => cells.some(isImageName) && cells.length > 1);
  const [rows, first] = [all.slice(start), all[start]?.cells ?? []];
  const file = first.findIndex(isImageName);
  const others = [...first.keys()].filter(
    (at) => at !== file && rows.some(({ cells }) => cells[at]),
  );
  const isLabel = (cell = ""): boolean => isAmong(cell, good) || usualQuality(cell) !== undefined;
  const [label, second] =
    others.length === 1
      ? others
      : others.filter((at) => rows.some(({ cells }) => isLabel(cells[at])));
  return label === undefined || second !== undefined ? undefined : { rows, file, label };
}

function findTable(sheets: readonly SheetRow[][], options: ReadLabelsOptions): Table {
  const isChosen = options.fileColumn !== undefined || options.labelColumn !== undefined;
  for (const find of isChosen ? [tableByHeadings] : [tableByHeadings, tableByContent]) {
    for (const rows of sheets) {
      const table = find(rows, options);
      if (table) return table;
    }
  }
  const headings = sheets[0]?.find(({ cells }) => cells.filter(Boolean).length > 1)?.cells;
  if (!headings) throw new Error('it needs two columns, such as "file" and "label"');
  throw new Error(
    `it is not clear which of ${either(headings.slice(0, 12).map(quote))} hold the files and the ` +
      'labels; head them "file" and "label", or choose with fileColumn and labelColumn in readLabels',
  );
}

function qualityOf(word: string, row: number, good: readonly string[] | undefined): Quality {
  const quality = good ? (isAmong(word, good) ? "good" : "bad") : usualQuality(word);
  if (quality) return quality;
  throw new Error(
    `row ${row} has the label ${quote(word)}, which may mean either; ${NAME_THE_GOOD}`,
  );
}

// Spreadsheets keep text from becoming a number or a formula with ="001" or an apostrophe.
const unguarded = (cell = ""): string => cell.replace(/^="(.*)"$|^'(?=[=+\-@])/, "$1");

function labelsIn({ rows, file, label }: Table, good: readonly string[] | undefined): KnownLabels {
  const found = new Map<string, { quality: Quality; row: number }>();
  for (const { number: row, cells } of rows) {
    const [name, word] = [unguarded(cells[file]), unguarded(cells[label])];
    if (name === "" || word === "") continue;
    const [quality, earlier] = [qualityOf(word, row, good), found.get(name)];
    if (earlier && earlier.quality !== quality) {
      throw new Error(`rows ${earlier.row} and ${row} disagree about ${quote(name)}; remove one`);
    }
    found.set(name, { quality, row });
  }
  if (found.size === 0) throw new Error("no row has both a file and a label; fill some in");
  if (good && ![...found.values()].some(({ quality }) => quality === "good")) {
    throw new Error(`no row has the label ${either(good.map(quote))}; check the option good`);
  }
  return Object.freeze(
    Object.fromEntries([...found].map(([name, { quality }]) => [name, quality])),
  );
}

/** {@link readLabels} with checked arguments, under another function's name. */
export async function labelsOfFile(
  caller: string,
  path: FilePath,
  options: ReadLabelsOptions,
): Promise<KnownLabels> {
  const bytes = await readBytes(caller, path);
  try {
    return labelsIn(findTable(readSheets(bytes), options), options.good);
  } catch (error) {
    const { message } = error as Error;
    throw new Error(`${caller}: cannot take labels from "${resolvePath(path)}": ${message}`);
  }
}

/**
 * Reads which images are good and bad from a CSV file, however a spreadsheet saved it. A row with an
 * empty label is left out. `study` and `sweep` do this themselves when `labels` is a path.
 *
 * @example
 * const labels = await readLabels("audit.csv", { labelColumn: "Second check", good: ["1"] });
 */
export async function readLabels(
  path: FilePath,
  options: ReadLabelsOptions = {},
): Promise<KnownLabels> {
  check("readLabels", "path", path, aPath);
  checkOptions("readLabels", options, { fileColumn: text, labelColumn: text, good: goodWords });
  return labelsOfFile("readLabels", path, options);
}
