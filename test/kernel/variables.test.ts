// What a widget is told about the variables of the statement that made it.
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { packageRoot } from "../../kernel/setup/package.js";
import { sharedKernel } from "../support/kernel.js";

const HOST = pathToFileURL(join(packageRoot, "dist/src/host/host.js"));
const kernel = sharedKernel();
const run = (code: string, cellId: string = randomUUID()) =>
  kernel.value(`// @ts-nocheck\n${code}`, { cellId });
const survey = async () => JSON.parse(await run("report()"));
const outdated = async () => (await survey()).outdated;

beforeAll(() =>
  run(`const { currentHost } = await import(${JSON.stringify(HOST)});
    let latest; const device = {};
    function watch(...held) { latest = currentHost().watchVariables(held, [device]); }
    function report() {
      const { outdated, followed } = latest.survey();
      console.log(JSON.stringify({ outdated, followed: Object.fromEntries(followed) }));
    }`),
);

test("a function that was passed is left behind, and one that is called by name is followed", async () => {
  const cell = (limit: number) =>
    run(`const limit = ${limit}; const judge = (n) => n > limit;`, "judge");
  await cell(1);
  await run("watch(judge)");
  expect(await outdated()).toEqual([]);
  await cell(2);
  expect(await outdated()).toEqual([{ name: "judge" }]);

  await run("watch((n) => judge(n))");
  await cell(3);
  expect(await survey()).toMatchObject({ outdated: [], followed: { limit: 3 } });
  await run("const limit = 4");
  expect(await outdated()).toEqual([{ name: "limit", through: "judge" }]);
});

test("a value that was copied is left behind by a declaration or an assignment", async () => {
  await run("let low = 1; const high = 9;");
  await run("watch({ area: [low, high] })");
  await run("const high = 9;");
  expect(await outdated()).toEqual([]);
  await run("low = 2;");
  await run("const high = 8;");
  expect(await outdated()).toEqual([{ name: "low" }, { name: "high" }]);
});

test("what was made from a variable is left behind when that variable's own cell runs again", async () => {
  await run("const image = [1];", "image");
  await run("const pattern = image.slice();", "pattern");
  await run("watch(() => pattern)");
  await run("const image = [2];", "image");
  expect(await outdated()).toEqual([{ name: "image", through: "pattern" }]);
  await run("const pattern = image.slice();", "pattern");
  expect(await outdated()).toEqual([]);
  await run("const image = ['another picture'];");
  expect(await outdated()).toEqual([]);
});

test("a function is found inside a helper, a closure or a record", async () => {
  await run("const bound = 1; const above = (min) => (n) => n > min;");
  await run("const check = above(bound); const steps = { first: (n) => check(n) };");
  await run("watch((n) => steps.first(n))");
  await run("const bound = 2;");
  expect(await outdated()).toEqual([{ name: "bound", through: "check" }]);

  await run("function start() { watch(check); }");
  await run("start()");
  await run("const check = () => true;");
  expect(await outdated()).toEqual([{ name: "check" }]);
});

test("parameters, other statements, ignored values and failed cells do not count", async () => {
  await run(`const frame = 1, other = 2, camera = device; let count = 0;
    console.log(other);
    watch(camera, (frame) => frame + count++); count = 5;`);
  await run("const frame = 3, other = 4, camera = {};");
  await kernel.run("throw new Error(); let count = 7;");
  expect(await outdated()).toEqual([]);
});

test("a variable that a running cell has yet to set is named", async () => {
  await run("const level = 1;");
  await run("watch(() => level)");
  expect(await run("const seen = latest.survey().unset; const level = 2; seen")).toBe("'level'");
  expect(await run("String(latest.survey().unset)")).toBe("'undefined'");
});
