// The recipe on disk. Everything here is synchronous, because `tune` and `selectRoi` are.
import * as fs from "node:fs";
import { dirname } from "node:path";
import { isPlainRecord } from "../../display/table.js";
import { fileError, writeAtomicallySync } from "../../io/paths.js";
import { decodeText } from "../../io/text.js";

/** The two parts of a recipe: what `selectRoi` saves, and what `tune` saves. */
export type Section = "regions" | "values";

/** A recipe's content. Fields that this version does not know are kept. */
export type Recipe = Readonly<Record<Section, Readonly<Record<string, unknown>>>>;

const FORMAT = "graticule-recipe";
const VERSION = 1;
const MOST_BYTES = 2 ** 26;
const LOCK_PATIENCE_MS = 3000;

const EMPTY = { format: FORMAT, version: VERSION, regions: {}, values: {} };

function decode(bytes: Buffer): string {
  try {
    return decodeText(bytes, { fatal: true });
  } catch {
    throw new Error("it is neither UTF-8 nor UTF-16 text");
  }
}

function parse(bytes: Buffer): Recipe {
  const content: unknown = JSON.parse(decode(bytes));
  if (!isPlainRecord(content) || content.format !== FORMAT) {
    throw new Error(`it lacks "format": "${FORMAT}"`);
  }
  if (content.version !== VERSION) {
    const version = JSON.stringify(content.version);
    throw new Error(`it has version ${version}, and this Graticule reads version ${VERSION}`);
  }
  const { regions = {}, values = {} } = content;
  if (isPlainRecord(regions) && isPlainRecord(values)) return { ...content, regions, values };
  throw new Error('its "regions" and "values" must be objects');
}

/** The recipe in a file, or `undefined` if there is no such file. */
export function readRecipe(caller: string, path: string): Recipe | undefined {
  let bytes: Buffer | undefined;
  try {
    const stats = fs.statSync(path);
    if (stats.isFile() && stats.size <= MOST_BYTES) bytes = fs.readFileSync(path);
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes(Object(error).code)) return undefined;
    throw fileError(caller, "read", path, error);
  }
  try {
    if (!bytes) throw new Error("it is not an ordinary file of at most 64 MB");
    return parse(bytes);
  } catch (error) {
    throw new Error(
      `${caller}: the recipe "${path}" is damaged and was left untouched: ` +
        `${(error as Error).message.replace(/\s+/g, " ")}. Mend it, or move it away to start afresh`,
    );
  }
}

// Each point, range and simple region takes one line, so that a change is one line of a diff.
function format(value: unknown, indent = ""): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const entries = Object.entries(value);
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  const lines = entries.map(([key, item]) => {
    const label = Array.isArray(value) ? "" : `${JSON.stringify(key)}: `;
    return label + format(item, `${indent}  `);
  });
  const isFlat = entries.every(([, item]) => typeof item !== "object");
  const isShort = isFlat && (indent.length > 4 || "type" in value || lines.length === 0);
  if (isShort) return `${open}${lines.join(", ")}${close}`;
  return `${open}\n${lines.map((line) => `${indent}  ${line}`).join(",\n")}\n${indent}${close}`;
}

function takeLock(lock: string): void {
  const start = Date.now();
  for (;;) {
    try {
      fs.writeFileSync(lock, "", { flag: "wx" });
      return;
    } catch (error) {
      if (Object(error).code !== "EEXIST") throw error;
    }
    // A lock is held for milliseconds, so an old one was left by a kernel that was killed.
    const since = fs.statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    if (Math.abs(Date.now() - since) > LOCK_PATIENCE_MS) fs.rmSync(lock, { force: true });
    else if (Date.now() - start > 2 * LOCK_PATIENCE_MS)
      throw new Error("other kernels keep it locked");
    else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
  }
}

/** Rewrites a recipe under a lock, so that kernels which share it keep each other's entries. */
export function changeRecipe(
  caller: string,
  path: string,
  change: (recipe: Recipe) => Recipe,
): void {
  const lock = `${fs.existsSync(path) ? fs.realpathSync(path) : path}.lock`;
  try {
    fs.mkdirSync(dirname(lock), { recursive: true });
    takeLock(lock);
  } catch (error) {
    throw fileError(caller, "write", path, error);
  }
  try {
    const changed = JSON.parse(JSON.stringify(change(readRecipe(caller, path) ?? EMPTY)));
    writeAtomicallySync(caller, path, `${format(changed)}\n`);
  } finally {
    fs.rmSync(lock, { force: true });
  }
}

/** Throws what writing a recipe would, as far as that shows beforehand. */
export function checkWritable(caller: string, path: string): void {
  let folder = dirname(path);
  while (!fs.existsSync(folder) && dirname(folder) !== folder) folder = dirname(folder);
  try {
    if (!fs.statSync(folder).isDirectory()) throw Object.assign(new Error(), { code: "ENOTDIR" });
    fs.accessSync(folder, fs.constants.W_OK);
    if (fs.existsSync(path)) fs.accessSync(path, fs.constants.W_OK);
  } catch (error) {
    throw fileError(caller, "write", path, error);
  }
}
