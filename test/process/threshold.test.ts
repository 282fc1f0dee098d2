import fc from "fast-check";
import { expect, test } from "vitest";
import { DEPTHS } from "../../src/image/formats.js";
import { multiThreshold, threshold } from "../../src/process/pixels/index.js";
import { rect } from "../../src/roi/index.js";
import { row } from "../image/formulas.js";
import { awkwardSize, expectEverywhere, expectPixels, noiseImage } from "../support/images.js";

test("both limits are inclusive, on every depth and size", () => {
  const value = fc.constantFrom(1, 255, "keep");
  fc.assert(
    fc.property(awkwardSize, fc.constantFrom(...DEPTHS), value, (size, depth, value) => {
      const image = noiseImage(size.width, size.height, { depth });
      const [min, max] = [image.data[0], image.data.at(-1)].sort((a, b) => a - b);
      const inside = (v) => (value === "keep" ? v : value);
      const expected = Array.from(image.data, (v) => (v >= min && v <= max ? inside(v) : 0));
      expectEverywhere(() => threshold(image, { min, max, foreground: value }), expected);
    }),
  );
});

test("a limit may be left out, fractional or beyond the depth", () => {
  const image = row([0, 127, 128, 255]);
  expectPixels(threshold(image), [0, 0, 1, 1]);
  expectPixels(threshold(image, { max: 127.9 }), [1, 1, 0, 0]);
  expectPixels(threshold(image, { min: 127.1, max: 127.9 }), [0, 0, 0, 0]);
  expectPixels(threshold(image, { min: 256 }), [0, 0, 0, 0]);
  expectPixels(threshold(image, { min: -5, roi: rect(1, 0, 2, 1) }), [0, 1, 1, 0]);
  expectPixels(threshold(row([NaN, 0.1, Infinity], { depth: "f32" }), { min: 0.1 }), [0, 1, 1]);
});

test("the first of several ranges wins", () => {
  const image = row([5, 15, 25, 35], { depth: "u16" });
  const ranges = [{ min: 10, max: 20 }, { max: 30 }];
  expectEverywhere(() => multiThreshold(image, ranges), [2, 1, 2, 0]);
  expectPixels(
    multiThreshold(image, [{ max: 9, foreground: 7 }, { foreground: "keep" }]),
    [7, 15, 25, 35],
  );
});

test("misuse names its remedy", () => {
  expect(() => threshold(row([1]), { min: 9, max: 3 })).toThrow(/min \(9\) is above max \(3\)/);
  expect(() => threshold(row([1]), { min: NaN })).toThrow(/min must be a number/);
  expect(() => threshold(row([1], { depth: "u16" }))).toThrow(/autoThreshold/);
  expect(() => multiThreshold(row([1]), [{ mim: 1 }])).toThrow(/ranges\[0\].*did you mean "min"/);
});
