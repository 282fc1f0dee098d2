import { extname } from "node:path";
import { check } from "../checks/check.js";
import { notice } from "../host/notice.js";
import { aPattern, type ColorPattern, type Pattern } from "../match/pattern.js";
import { patternFromJson, patternToJson } from "../match/stored.js";
import { targetOfExtension } from "./formats/targets.js";
import { checkPixelLimit, DEFAULT_MAX_PIXELS, openPage } from "./open.js";
import { aPath, type FilePath, fileError, resolvePath, writeAtomically } from "./paths.js";
import { FileFault, withSource } from "./source.js";
import { encodePages } from "./write.js";

/**
 * Saves a gray or colour pattern as a vision PNG: its template, which opens in any viewer, with its
 * mask and settings. A template of floats needs a `.tif`.
 *
 * @example
 * await writePattern("patterns/fuse-20A.png", pattern);
 */
export async function writePattern(path: FilePath, pattern: Pattern | ColorPattern): Promise<void> {
  check("writePattern", "path", path, aPath);
  check("writePattern", "pattern", pattern, aPattern);
  const file = resolvePath(path);
  try {
    if (!/\.(png|tiff?)$/i.test(file))
      throw new FileFault("a pattern needs a .png or a .tif; rename it");
    const target = targetOfExtension(extname(file));
    const bytes = await encodePages("writePattern", [pattern.template], target, {
      pattern: patternToJson(pattern),
    });
    await writeAtomically("writePattern", file, bytes);
  } catch (error) {
    throw error instanceof FileFault ? fileError("writePattern", "write", file, error) : error;
  }
}

function loadPattern(caller: string, source: FilePath | Uint8Array, kind: "gray" | "color") {
  return withSource(caller, source, async (file) => {
    const page = await openPage(file, { page: 0, raw: false });
    if (page.vision?.pattern === undefined) {
      const learn = kind === "gray" ? "learnPattern" : "learnColorPattern";
      throw new FileFault(`it is a plain picture; use ${learn}(await readImage(path))`);
    }
    checkPixelLimit(page, DEFAULT_MAX_PIXELS);
    const template = await page.decode((caveat) => notice(`${caller}: the file ${caveat}`));
    let pattern: Pattern | ColorPattern;
    try {
      pattern = patternFromJson(template, page.vision.pattern);
    } catch (error) {
      throw error instanceof TypeError || error instanceof RangeError
        ? new FileFault(error.message)
        : error;
    }
    if (pattern.kind === kind) return pattern;
    throw new FileFault(
      kind === "gray"
        ? "it holds a colour pattern; use readColorPattern"
        : "it holds a gray pattern; use readPattern",
    );
  });
}

/**
 * Loads a gray pattern that `writePattern` saved.
 *
 * @example
 * matchPattern(frame, await readPattern("patterns/fiducial.png"));
 */
export function readPattern(source: FilePath | Uint8Array): Promise<Pattern> {
  return loadPattern("readPattern", source, "gray") as Promise<Pattern>;
}

/**
 * Loads a colour pattern that `writePattern` saved.
 *
 * @example
 * matchColorPattern(frame, await readColorPattern("patterns/fuse-20A.png"));
 */
export function readColorPattern(source: FilePath | Uint8Array): Promise<ColorPattern> {
  return loadPattern("readColorPattern", source, "color") as Promise<ColorPattern>;
}
