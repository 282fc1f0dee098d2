import fc from "fast-check";
import { expect, test } from "vitest";
import { type Image, sweep } from "../../src/index.js";
import { presentationOf } from "../../src/result/result.js";
import { widestSafeBlock } from "../../src/study/safe-range.js";
import { stillOf } from "../support/render.js";
import { folderOf, pixel } from "./support.js";

const folder = folderOf({
  "good/a.pgm": 100,
  "good/b.pgm": 140,
  "bad/a.pgm": 30,
  "bad/b.pgm": 55,
  "bad/torn.pgm": "",
});
const levelOf = (image: Image) => image.data[0] ?? 0;

test("suggests the middle of the gap between bad and good", async () => {
  const limits = { min: { from: 20, to: 150, step: 10 } };
  const swept = await sweep(folder, limits, (image, { min }) => levelOf(image) >= min, {
    labels: "folders",
  });
  expect(swept).toMatchObject({ suggestion: { min: 80 }, safe: { min: [60, 100] } });
  expect(swept.rows.map((row) => row.escapes).join("")).toBe("22110000000000");
  expect(swept.rows.map((row) => row.falseRejects).join("")).toBe("00000000011112");
  expect(swept.notes).toEqual([expect.stringMatching(/Left out 1 file.*torn.pgm/)]);
  expect((await stillOf(swept)).length).toBeGreaterThan(1000);
});

test("width counts in values, not in steps, and steps do not drift", async () => {
  const wide = await sweep(
    [pixel(0)],
    { x: [50, 1, 2, 3, 4, 10, 20, 99] },
    (_, { x }) => x !== 4 && x !== 99,
  );
  expect(wide).toMatchObject({ suggestion: { x: 20 }, safe: { x: [10, 50] } });
  const fine = await sweep([pixel(0)], { x: { from: 0, to: 0.3, step: 0.1 } }, () => true);
  expect(fine.rows.map((row) => row.setting.x)).toEqual([0, 0.1, 0.2, 0.3]);
  expect(fine.notes.join()).toMatch(/No image is labelled bad.*reaches an end/);
});

test("a choice is swept beside a number", async () => {
  const swept = await sweep(
    [pixel(0)],
    { mode: ["fast", "fine"], size: [1, 3, 5, 7, 9] },
    (_, { mode, size }) => (mode === "fine" ? size > 1 && size < 9 : size === 9),
  );
  expect(swept.suggestion).toEqual({ mode: "fine", size: 5 });
  expect((await stillOf(swept)).length).toBeGreaterThan(1000);
});

test("with no safe setting there is no suggestion, and throws are counted", async () => {
  const swept = await sweep(
    [pixel(0)],
    { x: [1, 2] },
    (_, { x }) => x === 2 && Promise.reject(new Error("no edge")),
  );
  expect(swept.suggestion).toBeUndefined();
  expect(swept.rows.map((row) => row.errors)).toEqual([0, 1]);
  expect(presentationOf(swept)?.summary).toBe(
    "No setting is safe; the best is x 1, with 0 escapes and 1 false reject",
  );
});

test("the block of two parameters is safe, and no square is larger", () => {
  const axis = { positions: [0, 1, 2, 3, 4, 5], isOrdered: true };
  const grids = fc.array(fc.nat(4).map(Boolean), { minLength: 36, maxLength: 36 });
  const property = fc.property(grids, (cells) => {
    const allSafe = (x: number, y: number, width: number, height: number) =>
      x + width <= 6 &&
      y + height <= 6 &&
      cells.every(
        (safe, i) => safe || i % 6 < x || i % 6 >= x + width || i < 6 * y || i >= 6 * (y + height),
      );
    const block = widestSafeBlock(axis, axis, (x, y) => cells[6 * y + x] === true);
    const [width = 0, height = 0] = block?.map(({ first, last }) => last - first + 1) ?? [];
    if (block) expect(allSafe(block[0].first, block[1].first, width, height)).toBe(true);
    const larger = Math.min(width, height) + 1;
    expect(cells.some((_, i) => allSafe(i % 6, Math.floor(i / 6), larger, larger))).toBe(false);
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  [{}, /one or two parameters/],
  [{ x: [] }, /x must be { from, to, step }/],
  [{ x: { from: 0, to: 1e9, step: 1 } }, /take larger steps/],
  [{ x: { from: 2, to: 1, step: 1 } }, /swap from and to/],
])("the parameters %j are refused", async (parameters, message) => {
  await expect(sweep([pixel(0)], parameters, () => true)).rejects.toThrow(message);
});
