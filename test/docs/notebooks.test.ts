import { cpSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { packageRoot } from "../../kernel/setup/package.js";
import { CANVASES } from "../support/canvases.js";
import { temporaryFolder } from "../support/kernel.js";
import { graticule } from "../support/notebooks.js";
import { picturesIn, unlikeness } from "../support/pictures.js";
import { filesIn, needsHardware, readPage } from "./pages.js";

interface SavedCell {
  readonly cell_type: string;
  readonly source: string | string[];
  readonly execution_count?: number | null;
  readonly outputs?: { readonly output_type: string }[];
  readonly metadata: { readonly tags?: string[] };
}

const copies = temporaryFolder();
const SLOW = { timeout: 600_000 };

describe.each(filesIn("notebooks", ".ipynb"))("%s", (path) => {
  const cells = (JSON.parse(readPage(path)).cells as SavedCell[]).filter(
    ({ cell_type, metadata }) => cell_type === "code" && !metadata.tags?.includes("skip-execution"),
  );
  const code = cells.map(({ source }) => [source].flat().join(""));

  test("is saved with its output, in under 1.5 MB", () => {
    expect(statSync(join(packageRoot, path)).size).toBeLessThan(1_500_000);
    expect(code.filter((text, index) => text.trim() && !cells[index]?.execution_count)).toEqual([]);
    const outputs = cells.flatMap(({ outputs = [], metadata }) =>
      metadata.tags?.includes("raises-exception") ? [] : outputs,
    );
    expect(outputs.length).toBeGreaterThan(0);
    expect(outputs.filter(({ output_type }) => output_type === "error")).toEqual([]);
    expect(JSON.stringify(outputs), "a path of the computer it ran on").not.toMatch(
      /[" (]\/(tmp|home|root|Users)\//,
    );
  });

  test("runs without hardware, and draws alike with either canvas", SLOW, async () => {
    expect(code.filter(needsHardware)).toEqual([]);
    const drawn = [];
    for (const [index, GRATICULE_CANVAS] of CANVASES.entries()) {
      const cwd = join(copies, `${basename(path, ".ipynb")}-${index}`);
      cpSync(join(packageRoot, "notebooks"), cwd, { recursive: true });
      const settings = { cwd, env: { ...process.env, GRATICULE_CANVAS } };
      const { status, stderr } = await graticule(
        ["run", basename(path), "-o", "run.ipynb"],
        settings,
      );
      expect(status, stderr).toBe(0);
      drawn.push(await picturesIn(join(cwd, "run.ipynb")));
    }
    const [first, second = first] = drawn;
    expect(second.map(({ cell }) => cell)).toEqual(first.map(({ cell }) => cell));
    for (const [index, picture] of second.entries()) {
      const where = `cell ${picture.cell}`;
      expect(new Set(picture.gray).size, `${where} is blank`).toBeGreaterThan(1);
      // A result that holds times, or a camera's newest frame, differs from run to run.
      if (picture.text !== first[index].text) continue;
      expect(unlikeness(picture, first[index]), where).toBeLessThan(0.25);
    }
  });
});
