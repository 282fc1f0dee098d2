import { createHash } from "node:crypto";
import { stat } from "node:fs/promises";
import { dirname, join, relative, sep } from "node:path";
import { anyOf, listOf, type Rule } from "../checks/rules.js";
import { anImage } from "../image/checks.js";
import { Image } from "../image/image.js";
import { findImages } from "../io/list.js";
import { aPath, type FilePath, resolvePath } from "../io/paths.js";
import { imageInfo, readPage } from "../io/read.js";

/**
 * A folder with its subfolders, a glob such as "parts/cam1-*.png", or a list of files or images.
 * The images of a list are named by their index.
 */
export type ImageSet = FilePath | readonly (FilePath | Image)[];

/** One image of a set. */
export interface Item {
  /** Its path from the set's root, with forward slashes. */
  readonly file: string;
  /** The absolute path, or the image itself. */
  readonly source: string | Image;
  /** Present if the file has several pages, and each is an item. */
  readonly page?: number;
}

/** The images of a set, in order. */
export interface Listing {
  /** The folder that holds all the files. */
  readonly root: string;
  readonly items: readonly Item[];
  /** What may hold pictures and was left out, and why. */
  readonly skipped: readonly string[];
  readonly notes: readonly string[];
}

/** An {@link ImageSet}. */
export const anImageSet: Rule = {
  ...anyOf(aPath, listOf(anyOf(aPath, anImage), 1)),
  expected: "a folder, a glob, or a list of at least one file or image",
};

// Enough to keep the decoders busy while an inspection runs.
const READ_AHEAD = 4;

function commonFolder(paths: readonly string[]): string {
  return paths.reduce(
    (folder, path) => {
      let common = folder;
      while (!path.startsWith(join(common, sep)) && dirname(common) !== common)
        common = dirname(common);
      return common;
    },
    dirname(paths[0] ?? ""),
  );
}

/** Finds the images of a checked set. */
export async function listSet(caller: string, set: ImageSet): Promise<Listing> {
  if (typeof set === "string" || set instanceof URL) {
    const { folder, names, skipped, notes } = await findImages(caller, set, {
      withSubfolders: true,
    });
    const prefix = join(folder, sep);
    return {
      root: folder,
      items: names.map((file) => ({ file, source: prefix + file })),
      skipped,
      notes,
    };
  }
  const sources = set.map((item) => (item instanceof Image ? item : resolvePath(item)));
  const root = commonFolder(sources.filter((source) => typeof source === "string"));
  const items = sources.map((source, index) => ({
    file: source instanceof Image ? String(index) : relative(root, source).replaceAll(sep, "/"),
    source,
  }));
  return { root, items, skipped: [], notes: [] };
}

/** What tells whether a file has changed, without reading it. */
export interface Stamps {
  /** Its size, and the time of its content. Copies may keep both. */
  readonly stamp?: string;
  /** When its entry on the disk last changed, which no copy keeps. */
  readonly changed?: number;
}

/** An item's image, and what was learned in reading it. */
export interface Loaded extends Stamps {
  readonly image: Image;
  readonly pages: number;
}

/** An item's file with its page, if it has one. */
export const nameOf = ({ file, page }: Pick<Item, "file" | "page">): string =>
  page === undefined ? file : `${file}, page ${page}`;

/** A short fingerprint. */
export const digestOf = (content: string | NodeJS.ArrayBufferView): string =>
  createHash("sha1").update(content).digest("base64url").slice(0, 12);

/** The stamps of an item's file; none if it has no file. */
export async function stampsOf({ source }: Item): Promise<Stamps> {
  const stats = source instanceof Image ? undefined : await stat(source).catch(() => undefined);
  return stats
    ? { stamp: `${stats.size}@${Math.round(stats.mtimeMs)}`, changed: stats.ctimeMs }
    : {};
}

/** Reads an item. The stamps come first, so that a file which changes meanwhile counts as changed. */
export async function load(item: Item): Promise<Loaded> {
  const { source, page } = item;
  if (source instanceof Image) return { image: source, pages: 1 };
  return { ...(await stampsOf(item)), ...(await readPage(source, { page })) };
}

/** The digest of an item's pixels; `undefined` if it cannot be read. */
export function pixelsOf(item: Item): Promise<string | undefined> {
  return load(item).then(
    ({ image }) => digestOf(image.data),
    () => undefined,
  );
}

/** How many pages an item's file has. One that cannot be opened has 1, and fails at its turn. */
export async function pagesOf({ source }: Item): Promise<number> {
  if (source instanceof Image || /\.(png|jpe?g|bmp|p[bgpn]m)$/i.test(source)) return 1;
  return imageInfo(source).then(
    ({ pages }) => pages,
    () => 1,
  );
}

/** Each item with the promise of its image, while the next few are already being read. */
export function* readAhead<T extends Item>(items: readonly T[]): Generator<[T, Promise<Loaded>]> {
  const waiting: [T, Promise<Loaded>][] = [];
  for (const item of items) {
    const loading = load(item);
    // A failure is dealt with at the item's turn.
    loading.catch(() => undefined);
    waiting.push([item, loading]);
    if (waiting.length > READ_AHEAD) yield* waiting.splice(0, 1);
  }
  yield* waiting;
}
