import { type Dirent, readdir } from "node:fs";
import { stat } from "node:fs/promises";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { counted, quote } from "../checks/wording.js";
import { notice } from "../host/notice.js";
import { type FilePath, fileError, resolvePath } from "./paths.js";

/** Whether a file's name is that of a format that `readImage` opens. */
export const isImageName = (name: string): boolean =>
  /\.(png|jpe?g|jpe|jfif|bmp|dib|tiff?|webp|gif|avif|p[bgpn]m)$/i.test(name);

/** Whether a path has wildcards. */
export const isGlob = (path: string): boolean => /[*?[{]/.test(path);

/** Some files of one folder and its subfolders. */
export interface FoundImages {
  /** It does not depend on which files there are, so names stay the same as an archive grows. */
  readonly folder: string;
  /** Paths from `folder`, with forward slashes, in natural order: part2 before part10. */
  readonly names: readonly string[];
  /** Files and folders that were left out and may hold pictures, named in the same way. */
  readonly skipped: readonly string[];
  /** A sentence for each reason for that. */
  readonly notes: readonly string[];
}

// What lies beside pictures and is none. Any other file might be one, and is reported.
const COMPANIONS =
  /\.(txt|md|log|[ct]sv|xlsx?|ods|jsonl?(\.\d+)?|xml|ya?ml|toml|ini|db|html?|ipynb|py|[cm]?[jt]s)$|^(readme|licen[cs]e)$/i;

const { compare } = new Intl.Collator("en", { numeric: true });
const naturally = (a: string, b: string): number => compare(a, b) || (a < b ? -1 : 1);

/** What a search met and could not enter or did not take, as paths from its folder. */
interface Search {
  readonly matches: string[];
  readonly closed: string[];
  readonly hidden: string[];
  readonly links: string[];
}

// The glob library passes over what it cannot read, so its view of the disk is watched.
async function search(cwd: string, pattern: string, caseSensitiveMatch = true): Promise<Search> {
  const met: Omit<Search, "matches"> = { closed: [], hidden: [], links: [] };
  const nameOf = (path: string): string => relative(cwd, path).replaceAll(sep, "/") || ".";
  const watched = (
    path: string,
    options: { withFileTypes: true },
    done: (error: Error | null, entries: Dirent[]) => void,
  ): void =>
    readdir(path, options, (error, entries) => {
      if (error && error.code !== "ENOENT") met.closed.push(nameOf(path));
      for (const entry of entries ?? []) {
        if (!entry.name.startsWith(".")) {
          if (entry.isSymbolicLink()) met.links.push(nameOf(join(path, entry.name)));
        } else if (isImageName(entry.name) && !entry.name.startsWith("._")) {
          met.hidden.push(nameOf(join(path, entry.name)));
        }
      }
      done(error, entries);
    });
  const { glob } = await import("tinyglobby");
  const fs = { readdir: watched as typeof readdir };
  const matches = await glob(pattern, { cwd, expandDirectories: false, caseSensitiveMatch, fs });
  return { ...met, matches };
}

async function brokenLinks(folder: string, links: readonly string[]): Promise<string[]> {
  const targets = await Promise.all(
    links.map((link) => stat(join(folder, link)).catch(() => null)),
  );
  return links.filter((_, at) => targets[at] === null);
}

function noteOn(names: string[], noun: string, reason: string): string[] {
  if (names.length === 0) return [];
  const shown = names.sort(naturally).slice(0, 3).map(quote).join(", ");
  return [
    `Left out ${counted(names.length, noun)} ${reason}: ${shown}${names.length > 3 ? ", …" : "."}`,
  ];
}

/**
 * The image files in a folder, or those that a glob matches. Hidden files are left out. Finding none
 * is an error.
 */
export async function findImages(
  caller: string,
  place: FilePath,
  { withSubfolders = false } = {},
): Promise<FoundImages> {
  const path = resolvePath(place);
  const stats = await stat(path).catch((error) => {
    if (!isGlob(String(place))) throw fileError(caller, "read", path, error);
  });
  if (stats?.isFile()) {
    return { folder: dirname(path), names: [basename(path)], skipped: [], notes: [] };
  }
  const [cwd, pattern] = stats ? [path, withSubfolders ? "**/*" : "*"] : await splitGlob(path);
  const { matches, closed, hidden, links } = await search(cwd, pattern);
  const names = matches.filter(isImageName);
  const taken = new Set(matches);
  const inAnyCase = stats ? [] : (await search(cwd, pattern, false)).matches;
  const strangers = matches.filter(
    (name) => !isImageName(name) && !COMPANIONS.test(basename(name)),
  );
  const omissions: [names: string[], noun: string, reason: string][] = [
    [closed, "folder", "that cannot be read"],
    [await brokenLinks(cwd, links), "link", "leading nowhere"],
    [strangers, "file", "of another format"],
    [stats ? hidden : [], "hidden image", "starting with a dot"],
    [
      inAnyCase.filter((name) => !taken.has(name) && isImageName(name)),
      "image",
      "in another letter case than the glob",
    ],
  ];
  const notes = omissions.flatMap((omission) => noteOn(...omission));
  if (names.length === 0) {
    const remedy =
      stats && !withSubfolders ? "for its subfolders, add /**/* to it" : "check the path";
    throw new Error(
      [`${caller}: there is no image file in "${path}"; ${remedy}`, ...notes].join(". "),
    );
  }
  const skipped = omissions.flatMap(([left]) => left);
  return { folder: resolve(cwd), names: names.sort(naturally), skipped, notes };
}

/** The same files as absolute paths, with a notice of what was left out. */
export async function listImages(caller: string, place: FilePath): Promise<string[]> {
  const { folder, names, notes } = await findImages(caller, place);
  if (notes.length > 0) notice(`In "${folder}": ${notes.join(" ")}`);
  return names.map((name) => join(folder, name));
}

/** The longest part of a glob that is a real folder, whatever its name holds, and the rest. */
async function splitGlob(path: string): Promise<[folder: string, pattern: string]> {
  const parts = path.split(sep);
  for (let count = parts.length - 1; ; count--) {
    const folder = parts.slice(0, count).join(sep) + sep;
    const exists = await stat(folder).catch(() => undefined);
    if (exists || count <= 1) return [folder, parts.slice(count).join("/")];
  }
}
