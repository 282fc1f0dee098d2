import { expect, test } from "vitest";
import { sharedKernel, textOf } from "../support/kernel.js";

const { run, value, failure, write } = sharedKernel({ env: { npm_config_offline: "true" } });

function writePackage(folder: string, manifest: object, files: Record<string, string>) {
  const name = folder.split("/").at(-1);
  write(`${folder}/package.json`, JSON.stringify({ name, version: "1.0.0", ...manifest }));
  for (const [path, text] of Object.entries(files)) write(`${folder}/${path}`, text);
}

test("a package installed by one cell is imported by the next", async () => {
  write("package.json", "{}");
  writePackage(
    "source/fresh",
    {},
    { "index.js": "exports.n = 5", "index.d.ts": "export const n: 5" },
  );
  expect(await failure('import { n } from "fresh"')).toContain("%npm install fresh");
  expect(await failure('// @ts-nocheck\nimport { n } from "fresh"')).toContain(
    "%npm install fresh",
  );
  expect(await value("%npm install ./source/fresh --install-links")).toContain("added 1 package");
  expect(await value('import { n } from "fresh"; n')).toBe("5");
  expect(await failure("n.length")).toContain("Property 'length' does not exist");
  expect(await failure("%npm install ./source/absent.tgz")).toContain("absent.tgz failed");
});

test("node: modules, in every form", async () => {
  const code = `
    import path, { basename as base } from "node:path";
    import * as os from "os";
    import util = require("node:util");
    [path.extname("a.b"), base("a/c"), typeof os.EOL, util.format("%d", 1),
     (await import("node:path")).sep === require("path").sep].join()`;
  expect(await value(code)).toBe("'.b,c,string,1,true'");
});

test("an ESM-only package whose types are only in its exports", async () => {
  const exports = { ".": { types: "./lib/a.d.ts", import: "./lib/a.js" } };
  writePackage(
    "node_modules/modern",
    { type: "module", exports },
    {
      "lib/a.js": "await 0; export const make = (size) => ({ size }); export default 7",
      "lib/a.d.ts":
        "export interface Made { size: number }; export function make(n: number): Made; export default 7",
    },
  );
  expect(await value('import seven, { make, Made } from "modern"; const made = make(seven)')).toBe(
    "",
  );
  expect(await value("const again: Made = made; again")).toBe("{ size: 7 }");
  expect(await failure("make('big')")).toContain("TypeCheckError");
});

test("packages without types", async () => {
  writePackage(
    "node_modules/old",
    {},
    {
      "index.js": "for (const key of ['hidden']) exports[key] = 1",
      "part.js": "module.exports = () => 2",
    },
  );
  writePackage(
    "node_modules/bare",
    { type: "module", exports: "./a.js" },
    { "a.js": "export const three = 3" },
  );
  const code =
    'import { hidden } from "old"; import part from "old/part"; import { three } from "bare"';
  expect(await value(`${code}; [hidden, part(), three]`)).toBe("[ 1, 2, 3 ]");
});

test("JSON, also with a byte order mark, and after an edit", async () => {
  write("limits.json", '\uFEFF{ "most": 4 }');
  expect(await value('import limits from "./limits.json"; limits.most')).toBe("4");
  write("limits.json", '{ "least": 1 }');
  expect(await value('import { least } from "./limits.json"; least')).toBe("1");
});

test.each([
  ["a.ts", "./lib/a", (n: string) => `export const n: typeof ${n} = ${n};`],
  ["b.ts", "./lib/b.js", (n: string) => `export const n = ${n};`],
  ["c.ts", "./lib/c.ts", (n: string) => `export const n = ${n};`],
  ["d.js", "./lib/d.js", (n: string) => `export const n = ${n};`],
  ["e.js", "./lib/e", (n: string) => `exports.n = ${n};`],
])("the local file %s is read again after an edit", async (file, specifier, source) => {
  write(`lib/${file}`, source("NaN"));
  expect(await value(`import { n } from "${specifier}"; n.toFixed()`)).toBe("'NaN'");
  write(`lib/${file}`, source("isNaN"));
  expect(await value(`import { n } from "${specifier}"; n(1)`)).toBe("false");
});

test("an edit deep in local files counts, and without one a file runs once", async () => {
  write("outer.ts", 'export { inner } from "./inner"; console.log("loaded");');
  write("inner.ts", "export const inner = 1;");
  const code = 'import { inner } from "./outer"; inner';
  expect((await run(code)).outputs.map(textOf)).toEqual(["loaded\n", "1"]);
  expect((await run(code)).outputs.map(textOf)).toEqual(["1"]);
  write("inner.ts", "export const inner = 22;");
  expect(await value(code)).toBe("22");
});

test("a local file shares the kernel's graticule, and its errors name its lines", async () => {
  write(
    "steps.ts",
    `import { createImage } from "graticule";
    interface Unused {}
    export const blank = (width: number) => createImage({ width, height: 1 });`,
  );
  await value(
    'import { blank } from "./steps"; import { Image } from "graticule"; const one = blank(1)',
  );
  expect(await value("[one instanceof Image, one.width]")).toBe("[ true, 1 ]");
  expect(await failure("one.breadth")).toContain("TypeCheckError");
  expect(await failure("blank(-1)")).toMatch(/\nsteps\.ts, line 3, column \d+, in blank\nCell/);
});

test("a missing or broken local file is named, and works once mended", async () => {
  expect(await failure('import "./draft"')).toContain("there is no file");
  write("draft.ts", "export const x = 1;\nconst = ;");
  expect(await failure('import "./draft"')).toContain("draft.ts:2:7");
  write("draft.ts", "export const x = 1;");
  expect(await value('import { x } from "./draft"; x')).toBe("1");
});

test.each([
  "Plot.plot({ color: { legend: true }, marks: [Plot.dot(rows, { x: 'x', fill: 'kind' })] })",
  "Plot.dot(rows, { x: 'x', fill: 'kind' }).plot({ color: { legend: true } })",
])("a chart shows with its legend: %s", async (chart) => {
  const { outputs } = await run(`
    import * as Plot from "@observablehq/plot";
    const rows = [{ x: 1, kind: "bolt" }, { x: 2, kind: "nut" }];
    ${chart}`);
  const { data } = outputs[0] as { data: Record<string, string> };
  const [, svg = ""] = /svg\+xml;base64,([^"]*)/.exec(data["text/html"] ?? "") ?? [];
  expect(atob(svg)).toContain(">bolt<");
  expect(data["image/png"]).toMatch(/^iVBOR/);
  expect(await value("'window' in globalThis")).toBe("false");
});

test("tslab.display shows and updates", async () => {
  const { outputs } = await run(`
    import * as tslab from "tslab";
    tslab.display.html("<b>one</b>");
    const progress = tslab.newDisplay();
    progress.text("0%");
    tslab.display.png(new Uint8Array([1, 2, 3]));
    progress.text("100%");`);
  expect(outputs).toMatchObject([
    { data: { "text/html": "<b>one</b>" } },
    { data: { "text/plain": "100%" } },
    { data: { "image/png": "AQID" } },
  ]);
});
