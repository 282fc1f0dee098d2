import { basename } from "node:path";
import { anyOf, guard } from "../checks/rules.js";
import { counted, quote } from "../checks/wording.js";
import { isImageName } from "../io/list.js";
import { aPath, type FilePath } from "../io/paths.js";
import { isRecord } from "../runtime/values.js";
import { labelByFolders } from "./folder-labels.js";
import type { Quality } from "./mistakes.js";
import { goodWords, type KnownLabels, labelsOfFile } from "./read-labels.js";
import type { Item, Listing } from "./source.js";

/** Which images of a set are known to be good and bad. */
export interface LabelOptions {
  /**
   * "folders" if the images lie in folders such as good/ and bad/; the path of a CSV file of files
   * and labels; or a record such as `{ "part1.png": "good" }`. @defaultValue none are known
   */
  readonly labels?: "folders" | FilePath | KnownLabels;
  /**
   * The folders or labels that mean good; all others then mean bad.
   * @defaultValue usual words such as good and bad, OK and NOK, or pass and fail
   */
  readonly good?: readonly string[];
}

/** An item, and what is known of it. */
export interface LabelledItem extends Item {
  readonly label: Quality | undefined;
}

interface Labelled {
  readonly items: readonly LabelledItem[];
  readonly notes: readonly string[];
}

/** The files that a label may be for. */
interface Fit {
  readonly name: string;
  readonly files: readonly string[];
}

const knownLabels = guard(
  'a record of "good" and "bad" by file',
  (value) => isRecord(value) && Object.values(value).every((v) => v === "good" || v === "bad"),
);

/** The rules for {@link LabelOptions}. */
export const labelRules = {
  labels: anyOf({ ...aPath, expected: '"folders" or the path of a CSV file' }, knownLabels),
  good: goodWords,
};

const labelled = ({ file, source }: Item, label?: Quality): LabelledItem => ({
  file,
  source,
  label,
});

/** The parts of a path, as Windows and macOS would compare them. */
function partsOf(path: string): string[] {
  const parts = path
    .normalize("NFC")
    .toLowerCase()
    .split(/[\\/]+/);
  return parts.filter((part) => part !== "" && part !== ".");
}

// A spreadsheet turns the name 007 into the number 7.
function stemOf(name: string): string {
  const stem = isImageName(name) ? name.slice(0, name.lastIndexOf(".")) : name;
  return stem.replace(/^0*(\d+)([.,]0+)?$/, "$1");
}

/** How well a label's path fits a file of the same stem: 0 unless one ends in the other. */
function fitOf(named: readonly string[], item: Item): number {
  const own = partsOf(item.file);
  const [name = "", ownName = ""] = [named.at(-1), own.at(-1)];
  if (isImageName(name) && name !== ownName) return 0;
  const shared = Math.min(named.length, own.length);
  for (let up = 2; up <= shared; up++) if (named.at(-up) !== own.at(-up)) return 0;
  const [isWhole, isSpeltAlike] = [shared === own.length, ownName.startsWith(name)];
  return 4 * shared + 2 * Number(isWhole) + Number(isSpeltAlike);
}

function bestFits(name: string, byStem: ReadonlyMap<string, readonly Item[]>): Item[] {
  const named = partsOf(name);
  const candidates = byStem.get(stemOf(named.at(-1) ?? "")) ?? [];
  const exact = candidates.filter((item) => item.file === name);
  if (exact.length > 0) return exact;
  const fits = candidates.map((item) => fitOf(named, item));
  const best = fits.reduce((most, fit) => Math.max(most, fit), 1);
  return candidates.filter((_, at) => fits[at] === best);
}

/**
 * Labels may start from a folder above the root. If some of those lie in the root, the others are
 * for its neighbours, whose files may have the same names.
 */
function withoutNeighbours(root: string, fits: readonly Fit[]): readonly Fit[] {
  const [rootName] = partsOf(basename(root));
  const above = ({ name, files: [file] }: Fit): string | undefined =>
    file === undefined ? undefined : partsOf(name).at(-1 - partsOf(file).length);
  if (!fits.some((fit) => above(fit) === rootName)) return fits;
  return fits.map((fit) => ((above(fit) ?? rootName) === rootName ? fit : { ...fit, files: [] }));
}

function fitLabels({ root, items }: Listing, names: readonly string[]): readonly Fit[] {
  const byStem = new Map<string, Item[]>();
  for (const item of items) {
    const stem = stemOf(partsOf(item.file).at(-1) ?? "");
    byStem
      .set(stem, byStem.get(stem) ?? [])
      .get(stem)
      ?.push(item);
  }
  const filesOf = (name: string): string[] => [
    ...new Set(bestFits(name, byStem).map(({ file }) => file)),
  ];
  return withoutNeighbours(
    root,
    names.map((name) => ({ name, files: filesOf(name) })),
  );
}

function labelByNames(caller: string, listing: Listing, labels: KnownLabels): Labelled {
  const { items } = listing;
  const given = new Map<string, string>();
  const unused: string[] = [];
  for (const { name, files } of fitLabels(listing, Object.keys(labels))) {
    const [file, other] = files;
    if (other !== undefined) {
      throw new Error(
        `${caller}: the label for ${quote(name)} fits both ${quote(file)} and ${quote(other)}; ` +
          "write it with its folder and extension",
      );
    }
    const earlier = file === undefined ? undefined : given.get(file);
    if (earlier !== undefined && labels[earlier] !== labels[name]) {
      throw new Error(
        `${caller}: the labels for ${quote(earlier)} and ${quote(name)} disagree about ` +
          `${quote(file)}; remove one`,
      );
    }
    if (file === undefined) unused.push(name);
    else given.set(file, name);
  }
  if (given.size === 0) {
    throw new Error(
      `${caller}: no label fits any image; they name files such as ${quote(unused[0])}, and the ` +
        `images are such as ${quote(items[0]?.file)}`,
    );
  }
  const bare = items.filter(({ file }) => !given.has(file));
  const notes = [
    bare.length > 0 &&
      `No label for ${counted(bare.length, "image")}, such as ${quote(bare[0]?.file)}.`,
    unused.length > 0 &&
      `No image for ${counted(unused.length, "label")}, such as ${quote(unused[0])}.`,
    unused.some((name) => /[^ -~]/.test(name)) &&
      "If accents look wrong, save the labels as CSV UTF-8.",
  ];
  return {
    items: items.map((item) => labelled(item, labels[given.get(item.file) ?? ""])),
    notes: notes.filter((note) => note !== false),
  };
}

/** Gives each item its label, and says which images and labels were left over. */
export async function labelItems(
  caller: string,
  listing: Listing,
  { labels, good }: LabelOptions,
): Promise<Labelled> {
  const isPath = typeof labels === "string" || labels instanceof URL;
  if (good && !isPath) {
    throw new TypeError(`${caller}: good needs labels to be "folders" or the path of a CSV file`);
  }
  if (labels === undefined) {
    return { items: listing.items.map((item) => labelled(item)), notes: [] };
  }
  if (labels === "folders") {
    const { qualities, notes } = labelByFolders(caller, listing, good);
    return { items: listing.items.map((item, at) => labelled(item, qualities[at])), notes };
  }
  const known = isPath ? await labelsOfFile(caller, labels, { good }) : labels;
  return labelByNames(caller, listing, known);
}
