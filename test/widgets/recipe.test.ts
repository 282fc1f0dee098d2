import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { packageRoot } from "../../kernel/setup/package.js";
import * as g from "../../src/index.js";
import { regionCode } from "../../src/widgets/code.js";
import { changeRecipe } from "../../src/widgets/recipe/file.js";
import { temporaryFolder } from "../support/kernel.js";
import { runProgram } from "../support/notebooks.js";

const folder = temporaryFolder();
const image = g.createImage({ width: 100, height: 80 });
let [count, path] = [0, ""];
let warnings: string[];

beforeEach(() => {
  path = join(folder, `${count++} é.json`);
  g.useRecipe(path, { required: false });
  warnings = [];
  vi.spyOn(console, "warn").mockImplementation((text) => warnings.push(text));
});
afterEach(() => vi.restoreAllMocks());

const recipeText = (parts: object) =>
  JSON.stringify({ format: "graticule-recipe", version: 1, ...parts }, null, 2);
const level = (name = "größe") => g.tune({ level: g.slider(0, 255, 128) }, () => 0, { name }).value;

test("outside a notebook every control gives its initial value, and nothing runs or is written", () => {
  const run = vi.fn((p) => p.size * 2);
  const controls = {
    size: g.slider(3, 15, 5, { step: 2 }),
    span: g.rangeSlider(0, 9),
    count: g.numberInput(2.5),
    mode: g.choice(["a", "b"]),
    on: g.toggle(),
    area: g.regionInput(g.rect(1, 2, 3, 4)),
    image: g.imageChoice({ other: g.createImage({ width: 1, height: 1 }), image }, "image"),
  };
  const tuning = g.tune(controls, run, { name: "all" });
  const area = g.rect(1, 2, 3, 4);
  expect(tuning.value).toEqual({
    size: 5,
    span: [0, 9],
    count: 2.5,
    mode: "a",
    on: false,
    area,
    image,
  });
  expect(run).not.toHaveBeenCalled();
  expect([tuning.result, tuning.result, run.mock.calls.length]).toEqual([10, 10, 1]);
  expect(g.selectRoi(image, { name: "a", initial: area }).value).toEqual(area);
  expect(g.selectRoi(image).value).toBeUndefined();
  expect(existsSync(path)).toBe(false);
});

test.each([
  ["UTF-8", (text: string) => Buffer.from(text)],
  ["a BOM and CRLF", (text: string) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`)],
  ["decomposed UTF-8", (text: string) => Buffer.from(text.normalize("NFD"))],
  ["UTF-16", (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["UTF-16 without a BOM", (text: string) => Buffer.from(text, "utf16le")],
  ["big-endian UTF-16", (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
])("a recipe in %s is read", (_name, encode) => {
  const regions = { größe: g.rect(5, 6, 7, 8) };
  writeFileSync(path, encode(recipeText({ regions, values: { größe: { level: 7 } } })));
  expect(level()).toEqual({ level: 7 });
  expect(g.selectRoi(image, { name: "größe" }).value).toEqual(regions.größe);
  expect(warnings).toEqual([]);
});

test.each([
  ["cut short", recipeText({ values: {} }).slice(0, -4), /JSON/],
  ["empty", "", /JSON/],
  ["mistyped", '{\n  "values":\n  oops\n}', /^[^\n]*oops[^\n]*$/],
  ["another file", '{ "cells": [] }', /lacks "format"/],
  ["newer", recipeText({ version: 2 }), /version 2/],
  ["misshapen", recipeText({ values: [] }), /must be objects/],
  ["Windows-1252", Buffer.from(recipeText({ values: { größe: {} } }), "latin1"), /neither UTF-8/],
])("a recipe that is %s is reported with its path, and left untouched", (_name, content, cause) => {
  writeFileSync(path, content);
  expect(level).toThrow(path);
  expect(level).toThrow(cause);
  expect(() => changeRecipe("tune", path, (recipe) => recipe)).toThrow(/left untouched/);
  expect(readFileSync(path)).toEqual(Buffer.from(content));
  expect(readdirSync(folder).filter((name) => !name.endsWith(".json"))).toEqual([]);
});

test("stale entries get a notice, and the initial value", () => {
  const regions = { ring: g.rect(1, 1, 2, 2), far: g.rect(500, 0, 9, 9), none: null };
  writeFileSync(path, recipeText({ regions, values: { größe: { level: 300, gone: 1 } } }));
  expect(level()).toEqual({ level: 128 });
  expect(g.selectRoi(image, { name: "ring", tools: ["annulus"] }).value).toBeUndefined();
  expect(g.selectRoi(image, { name: "far" }).value).toEqual(regions.far);
  expect(g.selectRoi(image, { name: "none", initial: regions.ring }).value).toBeUndefined();
  expect(warnings).toEqual([
    expect.stringMatching(/level, 300, is not a number from 0 to 255.* 128 is used/),
    expect.stringMatching(/gone, 1, has no control/),
    expect.stringMatching(/is not a region of type annulus/),
    expect.stringMatching(/lies off this 100x80 image/),
  ]);
});

test("a name that every object has is an ordinary name", () => {
  writeFileSync(path, recipeText({ values: { ["__proto__"]: { level: 1 } } }));
  expect([level("__proto__"), level("constructor")]).toEqual([{ level: 1 }, { level: 128 }]);
  expect(warnings).toEqual([expect.stringMatching(/"constructor" .*Nothing is saved/)]);
});

test("a required recipe has to exist", () => {
  g.useRecipe("absent.json", { folder, required: true });
  expect(level).toThrow(`"${join(folder, "absent.json")}" is missing`);
});

test("processes that write one recipe keep each other's entries, and unknown fields", async () => {
  writeFileSync(path, recipeText({ note: "line 3" }));
  writeFileSync(`${path}.lock`, "");
  utimesSync(`${path}.lock`, 0, 0);
  const file = pathToFileURL(join(packageRoot, "dist/src/widgets/recipe/file.js"));
  const script = `import { changeRecipe } from "${file}";
    const [, path, who] = process.argv;
    for (let n = 0; n < 40; n++) changeRecipe("tune", path, (r) => ({ ...r, values: { ...r.values, [who + n]: {} } }));`;
  changeRecipe("tune", path, (recipe) => recipe);
  const runs = ["a", "b", "c"].map((who) =>
    runProgram(process.execPath, ["--input-type=module", "-e", script, path, who]),
  );
  expect((await Promise.all(runs)).map(({ stderr }) => stderr)).toEqual(["", "", ""]);
  const { note, values } = JSON.parse(readFileSync(path, "utf8"));
  expect([note, Object.keys(values).length]).toEqual(["line 3", 120]);
});

test.skipIf(process.platform === "win32")(
  "in a read-only folder a recipe is read, and saving names the cause",
  async () => {
    const locked = temporaryFolder();
    const [recipe, text] = [join(locked, "recipe.json"), recipeText({ values: { a: { n: 7 } } })];
    writeFileSync(recipe, text, { mode: 0o644 });
    const file = pathToFileURL(join(packageRoot, "dist/src/widgets/recipe/file.js"));
    // Permissions do not bind the superuser.
    const script = `import { changeRecipe, checkWritable, readRecipe } from "${file}";
      if (process.getuid() === 0) process.setuid(65534);
      console.log(readRecipe("tune", process.argv[1]).values.a.n);
      for (const write of [checkWritable, changeRecipe])
        try { write("tune", process.argv[1], (r) => r); } catch (error) { console.log(error.message); }`;
    chmodSync(locked, 0o555);
    const args = ["--input-type=module", "-e", script, recipe];
    const { stdout } = await runProgram(process.execPath, args);
    chmodSync(locked, 0o700);
    const refusal = expect.stringMatching(/cannot write .*recipe.json.*permission/i);
    expect(stdout.trim().split("\n")).toEqual(["7", refusal, refusal]);
    expect([readdirSync(locked), readFileSync(recipe, "utf8")]).toEqual([["recipe.json"], text]);
  },
);

test("a region's code makes that region", () => {
  const box = { x: 1.5, y: -2, width: 3, height: 4, angle: 30 };
  const corners = [g.point(0, 0), g.point(9, 0.25), g.point(4, 7)];
  const all = g.group([
    corners[1],
    g.line(corners[0], corners[1]),
    g.rect(1, 2, 3, 4),
    g.rotatedRect(box),
    g.oval(box),
    g.annulus({ x: 1, y: 2, inner: 3, outer: 4, start: -20, end: 100 }),
    g.polyline(corners),
    g.polygon(corners),
  ]);
  const evaluate = new Function(...Object.keys(g), `return ${regionCode(all)}`);
  expect(evaluate(...Object.values(g))).toEqual(all);
});

test.each([
  [() => g.slider(5, 5), /max must be a number above 5/],
  [() => g.slider(0, 10, 11), /slider: initial must be a number from 0 to 10/],
  [() => g.slider(3, 15, 4, { step: 2 }), /in steps of 2/],
  [() => g.rangeSlider(0, 10, [7, 3]), /low <= high/],
  [() => g.choice([]), /choices must be a list/],
  [() => g.choice(["a"], "b"), /initial must be "a"/],
  [() => g.imageChoice(["a.png"]), /at least one image/],
  [() => g.tune({ level: 128 }, () => 0), /level must be made by slider/],
  [() => g.tune({}, () => 0, { nmae: "a" }), /no option "nmae"/],
  [() => g.selectRoi(image, { tools: ["line"], initial: g.rect(0, 0, 1, 1) }), /type line/],
  [() => g.selectRoi(Promise.resolve(image)), /add await/],
  [() => g.view("board.png"), /view: expected an image/],
])("misuse is a clear error: %#", (call, message) => {
  expect(call).toThrow(message);
});
