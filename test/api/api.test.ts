import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { packageRoot } from "../../kernel/setup/package.js";
import { apiReference, REFERENCE_FOLDER, summaryOf } from "./reference.js";
import { apiReport, REPORT_FILE } from "./report.js";
import { readSurface, unnamedTypes } from "./surface.js";

const surface = readSurface("fresh");
const read = (...path: string[]) =>
  readFileSync(join(packageRoot, ...path), "utf8").replaceAll("\r\n", "\n");
const REMEDY = "If the change is meant, run `npm run api` and commit what it writes";

test("the API is the one in the committed report", () => {
  expect(apiReport(surface), REMEDY).toBe(read(REPORT_FILE));
});

test("the reference says what the doc comments say", () => {
  const names = readdirSync(join(packageRoot, REFERENCE_FOLDER));
  const committed = Object.fromEntries(names.map((name) => [name, read(REFERENCE_FOLDER, name)]));
  expect(apiReference(surface), REMEDY).toEqual(committed);
});

test("every export has a doc comment, and a name of its own", () => {
  const silent = surface.exports.filter(({ symbol }) => summaryOf(symbol, surface.checker) === "");
  expect(silent.map(({ name }) => name)).toEqual([]);
  expect(surface.clashes).toEqual([]);
});

test("every type that a signature mentions can be imported", () => {
  expect(unnamedTypes(surface).map(({ name }) => name)).toEqual([]);
});

// Cells are checked by an older TypeScript, which would silently take these for `any`.
test("public types use nothing that cells cannot read", () => {
  const symbols = surface.exports.map(({ symbol }) => symbol);
  const tooNew =
    /\b(?:NoInfer|(?:Ui|I)nt\d+Array|Float\d+Array|Buffer)<|Symbol\.(?:asyncD|d)ispose/;
  const users = symbols.filter(({ declarations = [] }) =>
    declarations.some((node) => tooNew.test(node.getText())),
  );
  expect(users.map(({ name }) => name)).toEqual([]);
});

test("what is exported at run time is what is declared", async () => {
  const { simulate, ...library } = await import("../../src/index.js");
  const actual = [
    ...Object.keys(library),
    ...Object.keys(simulate).map((name) => `simulate.${name}`),
  ];
  const declared = surface.exports.filter(
    ({ symbol }) => symbol.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Variable),
  );
  const known = surface.exports.map(({ name }) => name);
  expect(actual.filter((name) => !known.includes(name))).toEqual([]);
  expect(declared.map(({ name }) => name).filter((name) => !actual.includes(name))).toEqual([]);
});
