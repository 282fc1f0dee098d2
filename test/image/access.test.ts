import { expect, test } from "vitest";
import {
  copyImage,
  createImage,
  extract,
  fill,
  getLine,
  getPixel,
  paste,
  setLine,
  setPixel,
} from "../../src/image/index.js";
import { line, oval, point, rect } from "../../src/roi/index.js";
import { expectPixels, noiseImage } from "../support/images.js";
import { sampleAt, tabulate } from "./formulas.js";

const ramp = () =>
  createImage({
    width: 5,
    height: 3,
    data: tabulate({ width: 5, height: 3 }, (x, y) => 10 * y + x),
  });

test("pixels are read and written, and the input stays as it was", () => {
  const image = createImage({ width: 2, height: 1, kind: "rgb", data: [1, 2, 3, 4, 5, 6] });
  expect(getPixel(image, point(0.7, 0))).toEqual([4, 5, 6]);
  expect(getPixel(ramp(), point(3, 2))).toBe(23);
  expectPixels(setPixel(image, point(0, 0), 9), [9, 9, 9, 4, 5, 6]);
  expectPixels(image, [1, 2, 3, 4, 5, 6]);
  setPixel(image, point(1, 0), [7, 8, 9], { into: image });
  expectPixels(image, [1, 2, 3, 7, 8, 9]);
});

test("a copy has the same values in memory of its own", () => {
  const image = createImage({ width: 2, height: 1, kind: "binary", data: [0, 255] });
  const copy = copyImage(image);
  image.data.fill(7);
  expectPixels(copy, [0, 255]);
});

test("a line runs from its start to its end", () => {
  const slant = line(point(4, 2), point(1, 1));
  expect(getLine(ramp(), slant)).toEqual([24, 23, 12, 11]);
  expect(getLine(setLine(ramp(), slant, Uint8Array.of(1, 2, 3, 4)), slant)).toEqual([1, 2, 3, 4]);
  expect(getLine(ramp(), line(point(2, 1), point(2, 1)))).toEqual([12]);
});

test("fill sets a region and keeps the rest", () => {
  const expected = tabulate(ramp(), (x, y) => (x >= 3 && y === 1 ? 99 : 10 * y + x));
  expectPixels(fill(ramp(), 99, { roi: rect(3, 1, 9, 1) }), expected);
  expectPixels(fill(noiseImage(2, 1, { kind: "complex" }), 1.5), [1.5, 0, 1.5, 0]);
});

test("paste clips, leaves out transparent pixels, and may overlap its source", () => {
  const image = noiseImage(20, 20);
  const disc = extract(image, oval({ x: 10, y: 10, width: 6, height: 6 }));
  const expected = tabulate(image, (x, y) =>
    Math.hypot(x - 1, y - 18) <= 3 ? sampleAt(image, x + 9, y - 8) : sampleAt(image, x, y),
  );
  expectPixels(paste(image, disc, point(-2, 15)), expected);
  const into = ramp();
  const moved = tabulate(into, (x, y) => 10 * y + Math.max(x - 1, 0));
  expectPixels(paste(into, into, point(1, 0), { into }), moved);
});

test("misuse names its cause", () => {
  const across = line(point(0, 0), point(4, 0));
  expect(() => getPixel(ramp(), point(5, 0))).toThrow(/5, 0 lies off the 5x3 image/);
  expect(() => setLine(ramp(), across, [1])).toThrow(/5 pixels, but values has 1/);
  expect(() => fill(ramp(), [1, 2, 3])).toThrow(/value must be a number for a 5x3 gray/);
  expect(() => paste(ramp(), noiseImage(1, 1, { kind: "rgb" }), point(0, 0))).toThrow(/convert it/);
});
