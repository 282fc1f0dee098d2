import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  canny,
  convert,
  createImage,
  edgeFilter,
  findParticles,
  gaussian,
  type Image,
  rect,
} from "../../../src/index.js";
import { expectEverywhere, expectPixels, noiseImage, onEveryTarget } from "../../support/images.js";
import { lacksPython, python } from "../../support/oracle.js";
import { awkwardImage, forAll, NUMERIC_DEPTHS, perChannel, stored } from "./support.js";

const FORMULAS = {
  sobel: "np.maximum(abs(ndi.sobel(p, 0)), abs(ndi.sobel(p, 1)))",
  prewitt: "np.maximum(abs(ndi.prewitt(p, 0)), abs(ndi.prewitt(p, 1)))",
  roberts: "np.maximum(abs(nw - p), abs(n - w))",
  gradient: "np.maximum(abs(nw - n), abs(nw - w))",
  difference: "np.max([abs(p - w), abs(p - nw), abs(p - n)], 0)",
  sigma: "np.where((9 * p - s) ** 2 <= 9 * (block ** 2).sum((2, 3)) - s ** 2, s / 9, p)",
};
const METHODS = Object.keys(FORMULAS) as (keyof typeof FORMULAS)[];
const withNeighbours = (formula: string) => `(lambda block: (lambda nw, n, w, s: ${formula})(
  block[..., 0, 0], block[..., 0, 1], block[..., 1, 0], block.sum((2, 3))))(windows(p, 3, 3))`;

const count = (image: Image) => image.data.filter(Boolean).length;

describe.skipIf(lacksPython())("edgeFilter", () => {
  test.each(METHODS)("%s follows its formula on every depth", async (method) => {
    for (const depth of NUMERIC_DEPTHS) {
      await forAll(awkwardImage(depth), 5, async (image) => {
        const expected = await perChannel(image, withNeighbours(FORMULAS[method]));
        const tolerance = depth === "f32" ? 2e-3 : 0;
        expectEverywhere(() => edgeFilter(image, { method }), stored(expected, depth), tolerance);
        expectEverywhere(() => edgeFilter(image, { method, depth: "f32" }), expected, 0.01);
      });
    }
  });
});

test.skipIf(lacksPython()).each(["u8", "u16", "i16"] as const)("Sobel of bytes into %s", (depth) =>
  forAll(awkwardImage("u8"), 20, async (image) => {
    const expected = stored(await perChannel(image, FORMULAS.sobel), depth);
    expectEverywhere(() => edgeFilter(image, { depth }), expected);
  }),
);

describe.skipIf(lacksPython())("canny", () => {
  const opencv = (source: Image, [low, high]: readonly number[]) =>
    python("image(cv2.Canny(source, low, high, L2gradient=True) // 255)", { source, low, high });

  test("equals OpenCV's on awkward sizes", () =>
    forAll(fc.tuple(awkwardImage("u8", ["gray"]), fc.nat(400)), 30, async ([image, low]) => {
      const thresholds = [low, 2 * low + 100] as const;
      expectEverywhere(
        () => canny(image, { sigma: 0, thresholds }),
        await opencv(image, thresholds),
      );
    }));

  test.each(NUMERIC_DEPTHS)("follows weak edges across tiles on %s", async (depth) => {
    const source = gaussian(noiseImage(1400, 270), { sigma: 2 });
    const expected = await opencv(source, [5, 70]);
    expect(count(expected)).toBeGreaterThan(5000);
    const image = convert(source, { depth });
    expectEverywhere(() => canny(image, { sigma: 0, thresholds: [5, 70] }), expected);
  });

  test.each([0, 0.3, 0.7, 0.99, 1])("the quantile %d sets the high threshold", async (quantile) => {
    const source = noiseImage(131, 90);
    const code = `
      p = source.astype(float)
      np.quantile(ndi.sobel(p, 0) ** 2 + ndi.sobel(p, 1) ** 2, quantile, method="inverted_cdf")`;
    const squared = await python<number>(code, { source, quantile });
    const limits = [Math.floor(squared / 4), squared].map((limit) => Math.sqrt(limit + 0.1));
    const expected = await opencv(source, limits);
    expectEverywhere(() => canny(source, { sigma: 0, quantile, lowRatio: 0.5 }), expected);
  });
});

test("canny's own smoothing is gaussian's", () => {
  const image = noiseImage(1300, 140);
  onEveryTarget(() => {
    const smooth = gaussian(image, { sigma: 1, size: 9, depth: "f32" });
    expectPixels(canny(image), canny(smooth, { sigma: 0 }));
  });
});

test("a disc gives one closed outline on its rim, and a flat image none", () => {
  const radiusAt = (i: number) => Math.hypot((i % 100) - 49.3, Math.floor(i / 100) - 50.6);
  const data = Float32Array.from({ length: 10_000 }, (_, i) => 100 * Math.tanh(30 - radiusAt(i)));
  const edges = canny(createImage({ width: 100, height: 100, data }), { thresholds: [10, 100] });
  expect(edges.data.every((value, i) => value === 0 || Math.abs(radiusAt(i) - 30) < 1)).toBe(true);
  expect(findParticles(edges)).toHaveLength(1);
  expect(count(edges)).toBeGreaterThan(4 * Math.SQRT2 * 29);
  expect(count(canny(createImage({ width: 30, height: 30, data: Array(900).fill(77) })))).toBe(0);
});

test("canny finds the same peaks inside roi, and none outside", () => {
  const image = noiseImage(90, 70);
  const isInside = (i: number) => i % 90 >= 21 && i % 90 < 61 && i >= 90 * 15 && i < 90 * 45;
  const expected = canny(image, { thresholds: [50, 50] }).data.map((v, i) => (isInside(i) ? v : 0));
  expectPixels(canny(image, { thresholds: [50, 50], roi: rect(21, 15, 40, 30) }), expected);
  expect(count(canny(image, { roi: createImage({ width: 9, height: 9 }), sigma: 0 }))).toBe(0);
});

test("fixed and relative thresholds exclude each other", () => {
  const options = { thresholds: [1, 2], quantile: 0.5 } as const;
  expect(() => canny(noiseImage(5, 5), options)).toThrow(/one or the other/);
});
