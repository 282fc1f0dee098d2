import fc from "fast-check";
import { expect, test } from "vitest";
import { DEPTHS } from "../../src/image/formats.js";
import { convert } from "../../src/image/index.js";
import * as pixels from "../../src/process/pixels/index.js";
import { rect } from "../../src/roi/index.js";
import { row, stored } from "../image/formulas.js";
import { awkwardSize, expectEverywhere, expectPixels, noiseImage } from "../support/images.js";

const { add, and, applyMask, clearWhere, divide, minimum, modulo, multiply, nand, subtract, xor } =
  pixels;
const byName = { ...pixels };
const ARITHMETIC = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  modulo: (a, b) => a % b,
  average: (a, b) => (a + b) / 2,
  minimum: Math.min,
  maximum: Math.max,
  absoluteDifference: (a, b) => Math.abs(a - b),
};
const BITWISE = {
  and: (a, b) => a & b,
  nand: (a, b) => ~(a & b),
  or: (a, b) => a | b,
  nor: (a, b) => ~(a | b),
  xor: (a, b) => a ^ b,
  xnor: (a, b) => ~(a ^ b),
  andNot: (a, b) => a & ~b,
};
const depth = fc.constantFrom(...DEPTHS);
const pair = ({ width, height }, first, second = first) => [
  noiseImage(width, height, first),
  noiseImage(width, height, { ...second, seed: 2 }),
];
const zip = (a, b, f) => Array.from(a.data, (value, i) => f(value, b.data[i]));

test.each(Object.entries(ARITHMETIC))("%s follows its formula on every depth", (name, formula) => {
  const check = (size, first, second, depth) => {
    const [a, b] = pair(size, { depth: first }, { depth: second });
    const expected = zip(a, b, (x, y) => stored(formula(x, y), depth));
    expectEverywhere(() => byName[name](a, b, { depth }), expected);
  };
  fc.assert(fc.property(awkwardSize, depth, depth, depth, check), { numRuns: 25 });
  fc.assert(
    fc.property(awkwardSize, depth, (size, one) => check(size, one, one, one)),
    { numRuns: 25 },
  );
  check({ width: 301, height: 230 }, "u8", "u8", "u8");
});

test.each(Object.entries(ARITHMETIC))(
  "%s takes a constant, or one for each channel",
  (name, formula) => {
    for (const depth of ["u8", "i16", "f32"]) {
      const image = noiseImage(131, 33, { kind: "rgb", depth });
      for (const constant of [7, -3, 1.5, 300, [1, 20, 200], [0.5, 2, -1]]) {
        const formulaAt = (value, i) => stored(formula(value, constant[i % 3] ?? constant), depth);
        expectEverywhere(() => byName[name](image, constant), Array.from(image.data, formulaAt));
      }
    }
  },
);

test.each(Object.entries(BITWISE))(
  "%s works on bits, and on binary images as logic",
  (name, formula) => {
    fc.assert(
      fc.property(awkwardSize, fc.constantFrom("u8", "u16", "i16", "u32"), (size, depth) => {
        const [a, b] = pair(size, { depth });
        expectEverywhere(
          () => byName[name](a, b),
          a.data.map((value, i) => formula(value, b.data[i])),
        );
        expectEverywhere(
          () => byName[name](a, 77),
          a.data.map((value) => formula(value, 77)),
        );
      }),
      { numRuns: 20 },
    );
    const [a, b] = [
      [0, 0, 255, 2],
      [0, 9, 0, 1],
    ].map((data) => row(data, { kind: "binary" }));
    const logical = byName[name](a, b);
    expect(logical.kind).toBe("binary");
    expectPixels(
      logical,
      zip(a, b, (x, y) => formula(Math.sign(x), Math.sign(y)) & 1),
    );
  },
);

test("the result has the wider format", () => {
  const formatOf = (first, second) => String(add(...pair({ width: 1, height: 1 }, first, second)));
  expect(formatOf({ depth: "u8" }, { depth: "i16" })).toContain("gray i16");
  expect(formatOf({ depth: "u16" }, { depth: "i16" })).toContain("gray f32");
  expect(formatOf({ depth: "u16" }, { kind: "rgb" })).toContain("rgb u16");
  expect(formatOf({ kind: "complex" }, {})).toContain("complex f32");
  expect(formatOf({ kind: "binary" })).toContain("gray u8");
  expectPixels(subtract(row([9, 8, 7], { kind: "rgb", width: 1 }), row([7])), [2, 1, 0]);
  expectPixels(nand(row([1]), row([1])), [254]);
  expectPixels(xor(row([1]), row([257], { depth: "u16" })), [256]);
});

test("a zero pixel divisor saturates integers and follows IEEE in floats", () => {
  const [a, zero] = [
    [5, 0, -5],
    [0, 0, 0],
  ].map((data) => row(data, { depth: "i16" }));
  expectEverywhere(() => divide(a, zero), [32767, 0, -32768]);
  expectEverywhere(() => modulo(a, zero), [0, 0, 0]);
  expectEverywhere(() => divide(a, zero, { depth: "f32" }), [Infinity, NaN, -Infinity]);
  expectPixels(divide(row([200, 100]), row([250, 125]), { scale: 240 }), [192, 192]);
  const [x, y] = [
    [NaN, 1],
    [1, NaN],
  ].map((data) => row(data, { depth: "f32" }));
  expectEverywhere(() => minimum(x, y), [NaN, NaN]);
});

test("spectra multiply and divide as complex numbers", () => {
  const [a, b] = pair({ width: 33, height: 7 }, { kind: "complex" });
  const product = a.data.map((_, i) => {
    const at = i & ~1;
    const [p, q, r, s] = [a.data[at], a.data[at + 1], b.data[at], b.data[at + 1]];
    return i % 2 ? p * s + q * r : p * r - q * s;
  });
  expectEverywhere(() => multiply(a, b), product);
  expectEverywhere(() => divide(multiply(a, b), b), a, 1e-3);
  expectPixels(
    multiply(a, 2),
    a.data.map((part) => 2 * part),
  );
});

test.each([
  ["<", [0, 2, 3]],
  ["<=", [0, 0, 3]],
  ["==", [1, 0, 3]],
  [">=", [1, 0, 0]],
  [">", [1, 2, 0]],
])("clearWhere %s", (comparison, expected) => {
  expectEverywhere(() => clearWhere(row([1, 2, 3]), comparison, 2), expected);
  expectEverywhere(() => clearWhere(row([1, 2, 3]), comparison, row([2, 2, 2])), expected);
});

test("a roi keeps the pixels outside, applyMask clears them, and either operand can be the output", () => {
  const [a, roi] = [row([1, 2, 3]), rect(1, 0, 1, 1)];
  expectPixels(add(a, 300, { roi, depth: "u16" }), [1, 302, 3]);
  expectPixels(applyMask(a, roi), [0, 2, 0]);
  expectPixels(applyMask(a, row([9, 0])), [1, 0, 0]);
  const into = convert(a);
  expectPixels(add(into, a, { roi, into }), [1, 4, 3]);
  expectPixels(subtract(row([9, 9, 9]), into, { into }), [8, 5, 6]);
});

test("misuse names its remedy", () => {
  const image = noiseImage(4, 3);
  expect(() => add(image, noiseImage(3, 4))).toThrow(/4x3 and 3x4/);
  expect(() => add(image, "1")).toThrow(/b must be an Image, or a number/);
  expect(() => add(image, NaN)).toThrow(/b is NaN/);
  expect(() => add(image, 1, { scale: 2 })).toThrow(/no option "scale"/);
  expect(() => divide(image, 0)).toThrow(/divisor b is 0/);
  expect(() => and(image, 256)).toThrow(/integer from 0 to 255/);
  expect(() => and(noiseImage(4, 3, { depth: "f32" }), 1)).toThrow(/convert\(a, \{ depth/);
  expect(() => add(noiseImage(4, 3, { kind: "hsl" }), image)).toThrow(/convert both/);
});
