import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

/** A folder that lasts as long as the test file. Gives the path of a name in it. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "graticule files "));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (...names: string[]) => join(folder, ...names);
}
