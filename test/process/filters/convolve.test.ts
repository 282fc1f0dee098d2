import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { convolve, createImage, stockKernel } from "../../../src/index.js";
import { expectEverywhere, expectPixels, noiseImage } from "../../support/images.js";
import { lacksPython } from "../../support/oracle.js";
import { awkwardImage, forAll, matrixOf, NUMERIC_DEPTHS, perChannel, stored } from "./support.js";

const correlate = 'np.einsum("yxij,ij->yx", windows(p, len(rows[0]), len(rows)), np.array(rows))';

describe.skipIf(lacksPython())("convolve", () => {
  test.each(["u8", "u16", "i16"] as const)("is exact for integer weights on %s", (depth) => {
    const cases = fc.tuple(
      awkwardImage(depth),
      matrixOf(fc.integer({ min: -4, max: 5 }), 7),
      fc.constantFrom(1, 6, -14),
      fc.constantFrom("u8", "u16", "i16"),
    );
    return forAll(cases, 30, async ([image, rows, divisor, depth]) => {
      const expected = await perChannel(image, `${correlate} / divisor`, { rows, divisor });
      expectEverywhere(() => convolve(image, rows, { divisor, depth }), stored(expected, depth));
    });
  });

  test.each(NUMERIC_DEPTHS)("takes fractional weights on %s", (depth) => {
    const weight = fc.integer({ min: 1, max: 1000 }).map((n) => n / 7);
    return forAll(fc.tuple(awkwardImage(depth), matrixOf(weight, 9)), 10, async ([image, rows]) => {
      const expected = await perChannel(image, `${correlate} / np.sum(rows)`, { rows });
      // 81 additions lose at most 81 * 2^-24 of the largest value.
      const tolerance = { u8: 0.002, f32: 0.005, u16: 0.3, i16: 0.2 }[depth];
      expectEverywhere(() => convolve(image, rows, { depth: "f32" }), expected, tolerance);
    });
  });

  test("sums of bytes that overflow 16 bits stay exact", async () => {
    const [image, rows] = [noiseImage(70, 9), stockKernel("gaussian", { size: 7 })];
    const expected = await perChannel(image, `${correlate} / 4096`, { rows });
    expectEverywhere(() => convolve(image, rows), stored(expected, "u8"));
  });
});

test("weights that cancel, even only nearly in binary, divide by 1", () => {
  const ramp = createImage({ width: 3, height: 1, depth: "f32", data: [0, 10, 20] });
  expect(convolve(ramp, [[-1, 0, 1]]).data[1]).toBe(20);
  expect(convolve(ramp, [[0.1, 0.2, -0.3]]).data[1]).toBeCloseTo(-4, 5);
});

test("NaN spreads only under weights that are not zero", () => {
  const image = createImage({ width: 1, height: 4, depth: "f32", data: [1, Number.NaN, 3, 4] });
  expectPixels(convolve(image, [[1], [0], [1]]), [Number.NaN, 2, Number.NaN, 3.5]);
});

test.each([
  [[1, 2, 1], /list of rows/],
  [[[1, 1]], /odd sides.*2x1/],
  [[[1], [1, 2], [1]], /rows\[1\] must have 1 numbers/],
  [[[Number.NaN]], /rows\[0\]\[0\] must be a number/],
])("refuses the rows %j", (rows, message) => {
  expect(() => convolve(noiseImage(4, 4), rows as number[][])).toThrow(message);
});

test.each([
  ["prewitt", {}, "-1 0 1, -1 0 1, -1 0 1"],
  ["prewitt", { angle: 90, addImage: true }, "1 1 1, 0 1 0, -1 -1 -1"],
  ["sobel", { angle: 180 }, "1 0 -1, 2 0 -2, 1 0 -1"],
  ["sobel", { angle: 45 }, "0 1 2, -1 0 1, -2 -1 0"],
  [
    "prewitt",
    { size: 5, angle: -45 },
    "-1 -1 -1 -1 0, -1 -1 -1 0 1, -1 -1 0 1 1, -1 0 1 1 1, 0 1 1 1 1",
  ],
  ["laplacian", {}, "-1 -1 -1, -1 8 -1, -1 -1 -1"],
  ["laplacian", { connectivity: 4, addImage: true }, "0 -1 0, -1 5 -1, 0 -1 0"],
  ["smoothing", { center: false }, "1 1 1, 1 0 1, 1 1 1"],
  ["gaussian", { size: 5 }, "1 4 6 4 1, 4 16 24 16 4, 6 24 36 24 6, 4 16 24 16 4, 1 4 6 4 1"],
] as const)("the stock %s kernel with %j", (family, options, rows) => {
  const expected = rows.split(", ").map((row) => row.split(" ").map(Number));
  expect(stockKernel(family, options)).toEqual(expected);
});

test("a stock kernel refuses options of another family", () => {
  expect(() => stockKernel("gaussian", { angle: 45 })).toThrow(/has no angle/);
  expect(() => stockKernel("sobel", { size: 5 })).toThrow(/only size 3; use "prewitt"/);
});
