import fc from "fast-check";
import { expect, test } from "vitest";
import { DEPTHS } from "../../src/image/formats.js";
import { convert } from "../../src/image/index.js";
import { adjustTone, equalize, invert, lookup, toneCurve } from "../../src/process/pixels/index.js";
import { rect } from "../../src/roi/index.js";
import { row, stored } from "../image/formulas.js";
import { awkwardSize, expectEverywhere, expectPixels, noiseImage } from "../support/images.js";
import { lacksPython, python } from "../support/oracle.js";

const clamp = (t) => Math.min(1, Math.max(0, t));
const extremes = ({ data, depth }) =>
  depth === "u8"
    ? [0, 255]
    : [data.reduce((a, b) => Math.min(a, b)), data.reduce((a, b) => Math.max(a, b))];

test("lookup gives each value its entry, between all depths", () => {
  for (const from of ["u8", "u16", "i16"]) {
    for (const depth of DEPTHS) {
      const table = noiseImage(from === "u8" ? 256 : 65536, 1, { depth, seed: 5 }).data;
      const check = (size, kind) => {
        const image = noiseImage(size.width, size.height, { depth: from, kind });
        expectEverywhere(
          () => lookup(image, table, { depth }),
          Array.from(image.data, (v) => table.at(v)),
        );
      };
      const kind = fc.constantFrom("gray", depth === "u32" ? "gray" : "rgb");
      fc.assert(fc.property(awkwardSize, kind, check), { numRuns: 8 });
      check({ width: 301, height: 170 }, "gray");
    }
  }
});

test("a table may be short, a function, or wider than the image", () => {
  const image = row([0, 1, 2, 200]);
  expectPixels(lookup(image, [9, 8]), [9, 8, 2, 200]);
  expectPixels(
    lookup(image, (v) => 1.5 * v - 1),
    [0, 1, 2, 255],
  );
  expectPixels(lookup(image, Float32Array.of(0.25)), [0.25, 1, 2, 200]);
  expectPixels(
    lookup(image, () => 7, { roi: rect(1, 0, 2, 1) }),
    [0, 7, 7, 200],
  );
  expectPixels(lookup(row([-4, 4], { depth: "i16" }), Math.abs), [4, 4]);
});

test.each(
  Object.entries({
    linear: (t) => t,
    square: (t) => t * t,
    sqrt: Math.sqrt,
    power: (t) => t ** 1.5,
    root: (t) => t ** (1 / 1.5),
    log: (t) => Math.log(1 + 255 * t) / Math.log(256),
    exp: (t) => (256 ** t - 1) / 255,
  }),
)("the %s curve follows its formula", (curve, f) => {
  const check = (size, depth) => {
    const image = noiseImage(size.width, size.height, { depth });
    const [lo, hi] = extremes(image);
    const [a, b] = [lo + (hi - lo) / 7, hi - (hi - lo) / 9];
    const exact = Array.from(image.data, (v) => lo + (hi - lo) * f(clamp((v - a) / (b - a) || 0)));
    expectEverywhere(
      () => toneCurve(image, curve, { range: [a, b] }),
      exact,
      depth === "f32" ? 1e-4 : 0.50001,
    );
  };
  fc.assert(fc.property(awkwardSize, fc.constantFrom(...DEPTHS), check), { numRuns: 20 });
  check({ width: 600, height: 450 }, "i16");
});

test("a curve can change the depth, and keeps NaN", () => {
  expectPixels(
    toneCurve(row([100, 600, 1100], { depth: "u16" }), "linear", { depth: "u8" }),
    [0, 128, 255],
  );
  expectPixels(toneCurve(row([0, 51]), "linear", { depth: "f32", to: [0, 5] }), [0, 1]);
  expectEverywhere(
    () => toneCurve(row([0, NaN, 2, 4], { depth: "f32" }), "square"),
    [0, NaN, 1, 4],
  );
  expectPixels(toneCurve(row([3, 200]), "exp", { range: [9, 9] }), [0, 0]);
});

test("brightness, contrast and gamma follow their formula", () => {
  const ramp = row(Array.from({ length: 256 }, (_, v) => v));
  expectEverywhere(() => adjustTone(ramp), ramp);
  for (const [brightness, contrast, gamma] of [
    [90, 60, 2.2],
    [200, 0, 1],
    [0, 90, 0.5],
  ]) {
    const slope = Math.tan((contrast * Math.PI) / 180);
    const level = (v) => 255 * clamp(((v - 128) * slope + brightness) / 255) ** (1 / gamma);
    expectEverywhere(
      () => adjustTone(ramp, { brightness, contrast, gamma }),
      Array.from(ramp.data, level),
      0.501,
    );
  }
});

test("invert mirrors the scale", () => {
  for (const depth of DEPTHS) {
    const image = noiseImage(67, 5, { depth, kind: depth === "u32" ? "gray" : "rgb" });
    const [lo, hi] = extremes(image);
    expectEverywhere(
      () => invert(image),
      Array.from(image.data, (v) => stored(lo + hi - v, depth)),
    );
  }
  expectPixels(invert(row([0, 1, 255], { kind: "binary" })), [1, 0, 0]);
  expectPixels(invert(row([900, 1, 5], { depth: "u16" }), { roi: rect(1, 0, 2, 1) }), [900, 5, 1]);
});

test.skipIf(lacksPython())("equalize agrees with OpenCV in each channel", async () => {
  const source = toneCurve(noiseImage(211, 97, { kind: "rgb" }), "exp", { to: [30, 140] });
  const code = "image(cv2.merge([cv2.equalizeHist(plane) for plane in cv2.split(source)]))";
  expectEverywhere(() => equalize(source), await python(code, { source }));
});

test("equalize spaces values by rank, on every depth", () => {
  for (const depth of ["u16", "i16", "u32", "f32"]) {
    expectEverywhere(() => equalize(row([100, 101, 103, 400], { depth })), [100, 200, 300, 400]);
  }
  expectPixels(equalize(row([5, 50, 51, 60, 99]), { range: [40, 70] }), [0, 0, 128, 255, 255]);
  expectPixels(equalize(row([0, NaN, 1, 8], { depth: "f32" })), [0, NaN, 4, 8]);
  expectPixels(equalize(row([7, 7])), [7, 7]);
  const into = convert(row([9, 20, 21]));
  expectPixels(equalize(into, { roi: rect(1, 0, 2, 1), into }), [9, 0, 255]);
});

test("misuse names its remedy", () => {
  expect(() => lookup(row([1]), new Array(257).fill(0))).toThrow(/at most 256 entries, got 257/);
  expect(() => lookup(row([1]), ["9"])).toThrow(/gives "9" for 0, not a number/);
  expect(() => lookup(row([1], { depth: "f32" }), [1])).toThrow(/convert\(image, \{ depth: "u16"/);
  expect(() => toneCurve(row([1]), "power", { power: 0 })).toThrow(/power must be a number from/);
  expect(() => toneCurve(row([1]), "gamma")).toThrow(/curve must be "linear"/);
});
