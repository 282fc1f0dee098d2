// What a script runs on, and what it is told, when the recipe changes or falls short.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import * as g from "../../src/index.js";
import { temporaryFolder } from "../support/kernel.js";

const folder = temporaryFolder();
const image = g.createImage({ width: 100, height: 80 });
let widgets: typeof import("../../src/widgets/tune.js") &
  typeof import("../../src/widgets/controls.js") &
  typeof import("../../src/widgets/recipe/use.js");
let warnings: string[];

// Which names are in use is the process's state.
beforeEach(async () => {
  vi.resetModules();
  widgets = {
    ...(await import("../../src/widgets/tune.js")),
    ...(await import("../../src/widgets/controls.js")),
    ...(await import("../../src/widgets/recipe/use.js")),
  };
  warnings = [];
  vi.spyOn(console, "warn").mockImplementation((text) => warnings.push(text));
});
afterEach(() => vi.restoreAllMocks());

function recipe(name: string, values: object, regions: object = {}): string {
  const path = join(folder, `${name}.json`);
  writeFileSync(path, JSON.stringify({ format: "graticule-recipe", version: 1, values, regions }));
  return path;
}

const level = (name?: string) =>
  widgets.tune({ level: widgets.slider(0, 255, 128) }, (p) => 2 * p.level, name ? { name } : {});

test("tuners, regions and the results that depend on them follow useRecipe", () => {
  const product = (name: string, n: number) =>
    recipe(name, { a: { level: n }, b: { gain: 3 } }, { area: g.rect(0, 0, n, 2) });
  g.useRecipe(product("A", 10));
  const area = g.selectRoi(image, { name: "area", tools: ["rect"] });
  const a = g.tune({ level: g.slider(0, 255) }, (p) => p.level + area.value.width, { name: "a" });
  const b = g.tune({ gain: g.slider(0, 9) }, (p) => p.gain * a.result, { name: "b" });
  expect(b.result).toBe(60);
  g.useRecipe(product("B", 20));
  expect([b.result, a.value.level, area.value.width]).toEqual([120, 20, 20]);
  g.useRecipe(product("B", 30));
  expect(b.result).toBe(180);
  expect(warnings).toEqual([]);
});

test("what an asynchronous function reads after an await counts too", async () => {
  widgets.useRecipe(recipe("A", { a: { level: 1 }, b: {} }));
  const a = level("a");
  const late = async () => {
    await Promise.resolve();
    return a.value.level;
  };
  const b = widgets.tune({}, late, { name: "b" });
  expect(await b.result).toBe(1);
  widgets.useRecipe(recipe("B", { a: { level: 2 }, b: {} }));
  expect(await b.result).toBe(2);
});

const SHORTFALLS = [
  ["no entry", {}, /"a" in .*Nothing is saved under this name/],
  ["no value", { a: {} }, /"a" in .*No level is saved/],
  ["a value out of range", { a: { level: 300 } }, /level, 300, is not a number from 0 to 255/],
  ["a value of another type", { a: { level: "7" } }, /level, "7", is not a number/],
  ["no set of values", { a: null }, /is not a set of values/],
] as const;

test.each(SHORTFALLS)("a recipe with %s gives one notice", (_name, values, message) => {
  widgets.useRecipe(recipe("short", values));
  expect([level("a").value, level("a").result]).toEqual([{ level: 128 }, 256]);
  expect(warnings).toEqual([expect.stringMatching(message)]);
});

test.each(SHORTFALLS)("a strict recipe with %s is refused", (_name, values, message) => {
  widgets.useRecipe(recipe("short", values), { strict: true });
  expect(() => level("a")).toThrow(message);
});

test.each(SHORTFALLS)("a strict changeover to %s changes nothing", (_name, values, message) => {
  widgets.useRecipe(recipe("A", { first: { level: 1 }, a: { level: 2 } }), { strict: true });
  const [first, a] = [level("first"), level("a")];
  const next = recipe("B", { first: { level: 9 }, ...values });
  expect(() => widgets.useRecipe(next)).toThrow(message);
  expect([first.value.level, a.value.level, level("first").value.level]).toEqual([1, 2, 1]);
});

test("a tuner that the next recipe lacks says whose values it keeps", () => {
  widgets.useRecipe(recipe("A", { a: { level: 2 } }));
  const a = level("a");
  widgets.useRecipe(join(folder, "mistyped.json"));
  expect(a.value.level).toBe(2);
  expect(warnings).toEqual([expect.stringMatching(/mistyped.json.*keeps what it had from A.json/)]);
});

test("a damaged recipe is an error at every use, not only the first", () => {
  widgets.useRecipe(recipe("A", { a: { level: 2 } }));
  const a = level("a");
  writeFileSync(join(folder, "damaged.json"), "{");
  widgets.useRecipe(join(folder, "damaged.json"));
  expect(() => a.value).toThrow(/is damaged/);
  expect(() => a.result).toThrow(/is damaged/);
});

test("a tuner without a name gives a notice, and under a strict recipe no value", () => {
  expect(level().value).toEqual({ level: 128 });
  expect(warnings).toEqual([expect.stringContaining("has no name")]);
  widgets.useRecipe(recipe("A", {}), { strict: true });
  const looked = level();
  expect(() => looked.value).toThrow(/no name.*strict/);
  expect(() => looked.result).toThrow(/no name.*strict/);
});

test("a strict recipe wants regions too", () => {
  const regions = { area: g.rect(0, 0, 9, 2), ring: g.rect(0, 0, 1, 1), none: null };
  const values = { a: { level: 1 }, b: { gain: 1 } };
  g.useRecipe(recipe("regions", values, regions), { strict: true });
  const initial = g.rect(1, 1, 2, 2);
  expect(() => g.selectRoi(image, { name: "other", initial })).toThrow(/Nothing is saved/);
  expect(() => g.selectRoi(image, { name: "ring", tools: ["annulus"] })).toThrow(/type annulus/);
  expect(() => g.selectRoi(image, { initial }).value).toThrow(/no name/);
  expect(g.selectRoi(image, { name: "none", initial }).value).toBeUndefined();
  g.useRecipe(recipe("regions", values, regions), { strict: false });
});

test("a program that loads two recipes side by side gets each one's values", () => {
  const load = (path: string) => {
    widgets.useRecipe(path);
    return level("a");
  };
  const [a, b] = [recipe("A", { a: { level: 1 } }), recipe("B", { a: { level: 2 } })].map(load);
  expect([a.value.level, b.value.level]).toEqual([1, 2]);
  expect(warnings).toEqual([expect.stringMatching(/A.json.*earlier widget stays with this one/)]);
});

test("a group with one contour left is still a group", () => {
  const [one, two] = [g.rect(0, 0, 2, 2), g.rect(5, 5, 2, 2)];
  widgets.useRecipe(recipe("group", { a: { zones: one } }));
  const zones = widgets.regionInput(g.group([one, two]));
  expect(widgets.tune({ zones }, () => 0, { name: "a" }).value.zones).toEqual(g.group([one]));
});
