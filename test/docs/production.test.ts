import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../kernel/setup/package.js";
import { temporaryFolder } from "../support/kernel.js";
import { graticule, notebookOf, runProgram } from "../support/notebooks.js";
import { readPage } from "./pages.js";

const cwd = temporaryFolder();
mkdirSync(join(cwd, "node_modules"));
symlinkSync(packageRoot, join(cwd, "node_modules", "graticule"), "junction");

async function runAsScript(notebook: string) {
  writeFileSync(join(cwd, "station.ipynb"), notebook);
  const exported = await graticule(
    ["export", "station.ipynb", "--to", "script", "-o", "station.mjs"],
    { cwd },
  );
  expect(exported.status, exported.stderr).toBe(0);
  const { status, stdout, stderr } = await runProgram(process.execPath, ["station.mjs"], { cwd });
  expect(status, stderr).toBe(0);
  return stdout;
}

test("the production notebook, as a script, rejects the faulty parts and no others", async () => {
  const notebook = readPage("notebooks/12-production.ipynb");
  const telling = notebook.replace(
    "= inspect(frame);",
    "$& console.log('faulty', frame.truth.faulty);",
  );
  const truth = [...(await runAsScript(telling)).matchAll(/faulty (\w+)/g)].map(
    ([, word]) => word === "true",
  );
  const rows = readFileSync(join(cwd, "bracket-results", "log.csv"), "utf8")
    .trim()
    .split("\n")
    .slice(1);
  expect(rows.map((row) => !row.includes(",pass,"))).toEqual(truth);
  expect(new Set(truth).size).toBe(2);
});

test("charts, and cells tagged skip-export, do not stop a script", async () => {
  const cells = [
    'import * as Plot from "@observablehq/plot"; import { dot } from "@observablehq/plot";',
    "Plot.plot({ marks: [Plot.ruleY([0]), dot([[1, 2]])] })",
    "await dot([[1, 2]]).plot()",
    { source: "throw new Error()", metadata: { tags: ["skip-export"] } },
    "console.log('done')",
  ];
  expect(await runAsScript(JSON.stringify(notebookOf(cells)))).toBe("done\n");
});
