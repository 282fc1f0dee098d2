import { stat } from "node:fs/promises";
import { basename, dirname, join, resolve, sep } from "node:path";
import { type FilePath, fileError, resolvePath } from "./paths.js";

/** Whether a file's name is that of a format that `readImage` opens. */
export const isImageName = (name: string): boolean =>
  /\.(png|jpe?g|bmp|tiff?|webp|p[bgpn]m)$/i.test(name);

/** Whether a path has wildcards. */
export const isGlob = (path: string): boolean => /[*?[{]/.test(path);

/** Some files of one folder and its subfolders. */
export interface FoundImages {
  /** It does not depend on which files there are, so names stay the same as an archive grows. */
  readonly folder: string;
  /** Paths from `folder`, with forward slashes, in natural order: part2 before part10. */
  readonly names: readonly string[];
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
  if (stats?.isFile()) return { folder: dirname(path), names: [basename(path)] };
  const { glob } = await import("tinyglobby");
  const [cwd, pattern] = stats ? [path, withSubfolders ? "**/*" : "*"] : await splitGlob(path);
  const names = (await glob(pattern, { cwd, expandDirectories: false })).filter(isImageName);
  if (names.length === 0) {
    const remedy =
      stats && !withSubfolders ? "for its subfolders, add /**/* to it" : "check the path";
    throw new Error(`${caller}: there is no image file in "${path}"; ${remedy}`);
  }
  const { compare } = new Intl.Collator("en", { numeric: true });
  return { folder: resolve(cwd), names: names.sort((a, b) => compare(a, b) || (a < b ? -1 : 1)) };
}

/** The same files as absolute paths. */
export async function listImages(caller: string, place: FilePath): Promise<string[]> {
  const { folder, names } = await findImages(caller, place);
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
