import { expect, test } from "vitest";
import { checkOptions } from "../../src/checks/check.js";
import { integer, number, oneOf, required } from "../../src/checks/rules.js";
import { areaRules } from "../../src/image/area.js";

const rules = { ...areaRules, minScore: number(0, 1000), mode: oneOf(["a", "b"]) };

test.each([
  [{ minscor: 1 }, TypeError, 'f: no option "minscor"; did you mean "minScore"?'],
  [{ toString: 1 }, TypeError, "use roi, transform, minScore or mode"],
  [{ minScore: NaN }, RangeError, "f: minScore must be a number from 0 to 1000, got NaN"],
  [{ minScore: 1001 }, RangeError, "got 1001"],
  [{ minScore: "8" }, TypeError, 'got "8"'],
  [{ mode: "c" }, TypeError, 'mode must be "a" or "b", got "c"'],
  [{ roi: undefined }, TypeError, "roi is undefined"],
  [{ transform: undefined }, TypeError, "transform is undefined"],
  [{ roi: Promise.resolve() }, TypeError, "add await"],
  [5, TypeError, "options must be an object"],
])("%o is refused with its cause", (options, type, message) => {
  expect(() => checkOptions("f", options, rules)).toThrow(type);
  expect(() => checkOptions("f", options, rules)).toThrow(message);
});

test("undefined counts as left out", () => {
  expect(() => checkOptions("f", { mode: undefined }, rules)).not.toThrow();
  expect(() => checkOptions("f", { n: undefined }, { n: required(integer()) })).toThrow("needed");
});
