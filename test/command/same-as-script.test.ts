import { symlinkSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { packageRoot } from "../../kernel/setup/package.js";
import { workFolder } from "../support/folder.js";
import { runProgram } from "../support/notebooks.js";
import { LOCAL_FILE, notebooks, RECIPES } from "./generated-notebooks.js";

// Each takes a kernel, so they are few and long. NOTEBOOKS=100 NOTEBOOK_SEED=2 tries others.
const numRuns = Number(process.env.NOTEBOOKS ?? 4);
const seed = Number(process.env.NOTEBOOK_SEED ?? 1);

const work = workFolder();
work.write("node_modules/.keep", "");
symlinkSync(packageRoot, work.path("node_modules/graticule"), "junction");
work.write("local.ts", LOCAL_FILE);
for (const [name, text] of Object.entries(RECIPES)) work.write(name, text);

/** Only a notebook shows widgets, each as a line that starts with its name. */
const printed = (stdout: string) => stdout.split("\n").filter((line) => !/^w\d+: /.test(line));

async function expectSameOutput(cells: readonly string[]): Promise<string[]> {
  work.notebook("same.ipynb", cells);
  const run = await work.graticule("run", "same.ipynb");
  expect(run.status, run.stderr).toBe(0);
  const exported = await work.graticule("export", "same.ipynb", "--to", "script");
  expect(exported.status, exported.stderr).toBe(0);
  const script = await runProgram(process.execPath, ["same.mjs"], { cwd: work.root });
  expect(script.stderr).toBe(run.stderr);
  expect(printed(script.stdout)).toEqual(printed(run.stdout));
  return printed(script.stdout);
}

test("a tuned function sees the image of its time, and fails in both alike", async () => {
  const lines = await expectSameOutput([
    `import * as g from "graticule";
     const dots = (count: number) => g.createImage({
       width: 2 * count, height: 1, data: Array.from({ length: 2 * count }, (_, x) => 200 * (x % 2)) });
     const image = dots(43);`,
    `const found = g.tune({ n: g.slider(0, 99) }, ({ n }) => g.findParticles(g.threshold(image, { min: n })), { name: "w9" });
     const broken = g.tune({ n: g.slider(0, 99) }, () => { console.log("tried"); throw new Error("no"); }, { name: "w1" });`,
    "const image = dots(96);",
    "console.log(found.result.length)",
  ]);
  expect(lines).toEqual(["tried", "43", ""]);
});

test("generated notebooks print the same as their scripts", { timeout: numRuns * 120_000 }, () =>
  fc.assert(
    fc.asyncProperty(notebooks(24), async (cells) => {
      expect((await expectSameOutput(cells)).length).toBeGreaterThan(5);
    }),
    { seed, numRuns },
  ),
);
