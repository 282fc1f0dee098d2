import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect } from "vitest";
import { graticule, notebookOf, type Outcome } from "./notebooks.js";

/** A temporary folder, with a space in its name, that lasts for one test file. */
export function workFolder() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "graticule test-")));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  const path = (...names: string[]) => join(root, ...names);
  const write = (name: string, content: string | Uint8Array) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  return {
    root,
    path,
    write,
    read: (name: string) => readFileSync(path(name), "utf8"),
    notebook: (name: string, cells: readonly (string | object)[]) =>
      write(name, JSON.stringify(notebookOf(cells))),
    graticule: (...args: string[]) => graticule(args, { cwd: root }),
  };
}

/** A refusal is one line and a non-zero exit. */
export function expectRefusal({ status, stderr }: Outcome, message: RegExp): void {
  expect(stderr).toMatch(message);
  expect(stderr.trim().split("\n")).toHaveLength(1);
  expect(status).toBe(1);
}

export const tagged = (tag: string, source: string) => ({ source, metadata: { tags: [tag] } });

export const prose = (source: string) => ({ cell_type: "markdown", source });
