import fc from "fast-check";
import { expect, test } from "vitest";
import { DEPTHS, DEPTHS_OF_KIND, KINDS } from "../../src/image/formats.js";
import { convert, createImage } from "../../src/image/index.js";
import { hueSpaceOf } from "../color/formulas.js";
import { awkwardSize, expectEverywhere, expectPixels, noiseImage } from "../support/images.js";
import { stored } from "./formulas.js";

const row = (data, format = {}) => createImage({ width: data.length, height: 1, data, ...format });

test("a change of depth rounds and saturates, after any shift", () => {
  const depth = fc.constantFrom(...DEPTHS);
  fc.assert(
    fc.property(awkwardSize, depth, depth, fc.constantFrom(0, 3, 8), (size, from, to, shift) => {
      const image = noiseImage(size.width, size.height, { depth: from });
      const shifted = (v) => (from === "f32" ? v / 2 ** shift : Math.floor(v / 2 ** shift));
      const expected = Array.from(image.data, (v) => stored(shifted(v), to));
      expectEverywhere(() => convert(image, { depth: to, shift }), expected);
    }),
  );
});

test("RGB to HSL follows the formulas", () => {
  fc.assert(
    fc.property(awkwardSize, ({ width, height }) => {
      const rgb = noiseImage(width, height, { kind: "rgb" });
      expectEverywhere(() => convert(rgb, { kind: "hsl" }), hueSpaceOf(rgb, "hsl"));
    }),
    { numRuns: 25 },
  );
});

test("every format converts to every kind, and a gray value survives", () => {
  const gray = row([0, 1, 7, 200]);
  for (const from of KINDS.filter((kind) => kind !== "binary")) {
    for (const depth of DEPTHS_OF_KIND[from]) {
      const source = convert(gray, { kind: from, depth });
      for (const kind of KINDS) {
        const there = convert(source, { kind, shift: 0 });
        expect(there.kind).toBe(kind);
        expectPixels(convert(there, { kind: "gray" }), kind === "binary" ? [0, 1, 1, 1] : gray);
      }
    }
  }
});

test("complex gives its magnitude, and any non-zero number is foreground", () => {
  const complex = createImage({ width: 2, height: 1, kind: "complex", data: [3, -4, 0, 2] });
  expectPixels(convert(complex, { kind: "gray" }), [5, 2]);
  const floats = row([0, -0.25, 1e-30, 256, NaN], { depth: "f32" });
  expectEverywhere(() => convert(floats, { kind: "binary" }), [0, 1, 1, 1, 0]);
});

test("a copy has pixels of its own, and into is written", () => {
  const [image, into] = [noiseImage(5, 4), noiseImage(5, 4, { depth: "f32" })];
  expect(convert(image).data.buffer).not.toBe(image.data.buffer);
  expect(convert(image, { depth: "f32", into }).data).toBe(into.data);
  expectPixels(into, image);
});

test("16-bit colour is not clipped to HSL unasked", () => {
  const deep = noiseImage(2, 2, { kind: "rgb", depth: "u16" });
  expect(() => convert(deep, { kind: "hsl" })).toThrow(/pass shift/);
  expect(() => convert(deep, { kind: "hsl", depth: "u16" })).toThrow(/has depth u8, not u16/);
});
