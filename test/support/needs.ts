import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

/** For `test.skipIf(lacks(...))`. Says what to install; under CI a missing thing is a failure. */
export function lacks(found: unknown, what: string, remedy: string) {
  if (found) return false;
  if (process.env.CI) throw new Error(`${what} is missing, and CI skips nothing: ${remedy}`);
  process.stderr.write(`Skipping the tests that need ${what}: ${remedy}\n`);
  return true;
}

/** The full path of the first of these programs on PATH. */
export function findProgram(...names: string[]) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const suffix = process.platform === "win32" ? ".exe" : "";
  return names.flatMap((name) => folders.map((f) => join(f, name + suffix))).find(existsSync);
}

const dataFolder =
  process.env.GRATICULE_DATA ?? fileURLToPath(new URL("../../../shared/data", import.meta.url));

/** A path in the reference photographs. */
export const dataPath = (...parts: string[]) => join(dataFolder, ...parts);

export const lacksData = () =>
  lacks(
    existsSync(dataFolder),
    "the reference photographs",
    "put them in ../shared/data, or name their folder in GRATICULE_DATA",
  );
