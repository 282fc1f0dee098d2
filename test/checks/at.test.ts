import { expect, test } from "vitest";
import { at } from "../../src/checks/at.js";

test("an item is given, also a falsy one, and a wrong index throws", () => {
  expect(at(Float32Array.of(3, 0), 1)).toBe(0);
  expect(at(["a", ""], 1)).toBe("");
  for (const index of [-1, 2, 0.5, NaN]) expect(() => at([1, 2], index)).toThrow(/list of 2/);
});
