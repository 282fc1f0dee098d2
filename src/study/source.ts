import { dirname, join, relative, sep } from "node:path";
import { anyOf, listOf, type Rule } from "../checks/rules.js";
import { anImage } from "../image/checks.js";
import { Image } from "../image/image.js";
import { findImages } from "../io/list.js";
import { aPath, type FilePath, resolvePath } from "../io/paths.js";
import { readImage } from "../io/read.js";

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
}

/** The images of a set, in order. */
export interface Listing {
  /** The folder that holds all the files. */
  readonly root: string;
  readonly items: readonly Item[];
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
    const { folder, names } = await findImages(caller, set, { withSubfolders: true });
    const prefix = join(folder, sep);
    return { root: folder, items: names.map((file) => ({ file, source: prefix + file })) };
  }
  const sources = set.map((item) => (item instanceof Image ? item : resolvePath(item)));
  const root = commonFolder(sources.filter((source) => typeof source === "string"));
  const items = sources.map((source, index) => ({
    file: source instanceof Image ? String(index) : relative(root, source).replaceAll(sep, "/"),
    source,
  }));
  return { root, items };
}

/** An item's image. */
export async function imageOf({ source }: Item): Promise<Image> {
  return source instanceof Image ? source : readImage(source);
}

/** Each item with the promise of its image, while the next few are already being read. */
export function* readAhead<T extends Item>(items: readonly T[]): Generator<[T, Promise<Image>]> {
  const waiting: [T, Promise<Image>][] = [];
  for (const item of items) {
    const image = imageOf(item);
    // A failure is dealt with at the item's turn.
    image.catch(() => undefined);
    waiting.push([item, image]);
    if (waiting.length > READ_AHEAD) yield* waiting.splice(0, 1);
  }
  yield* waiting;
}
