import assert from "node:assert";
import { expect, test } from "vitest";
import { resultList } from "../../src/result/result.js";

const summary = async (value) => (await value[Symbol.for("Jupyter.display")]())["text/plain"];
const make = () =>
  resultList([{ n: 1 }, { n: 2 }, { n: 3 }], (items) => ({
    summary: `[${items.map((item) => item.n)}]`,
    panels: [],
  }));

test("results are read-only plain data in a real array", () => {
  assert.deepStrictEqual(make(), [{ n: 1 }, { n: 2 }, { n: 3 }]);
  expect(JSON.stringify(make())).toBe('[{"n":1},{"n":2},{"n":3}]');
  expect(Object.isFrozen(make()[0])).toBe(true);
});

test("an item and any selection show themselves", async () => {
  const list = make();
  expect(await summary(list[1])).toBe("[2]");
  expect(await summary(list.filter((item) => item.n > 1).slice(1))).toBe("[3]");
  expect(await summary(list.filter(() => false))).toBe("[]");
});
