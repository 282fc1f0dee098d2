import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  boxFilter,
  createImage,
  localDeviation,
  localMean,
  removeOutliers,
} from "../../../src/index.js";
import { expectEverywhere, expectPixels, noiseImage } from "../../support/images.js";
import { lacksPython } from "../../support/oracle.js";
import { awkwardImage, forAll, NUMERIC_DEPTHS, oddUpTo, perChannel, stored } from "./support.js";

const side = fc.oneof(oddUpTo(9), oddUpTo(25), oddUpTo(131));
const mean = (of: string) => `cv2.blur(${of}, size, borderType=cv2.BORDER_REFLECT)`;
// Floats keep 24 bits of the largest value, less a few for a sum of up to 256 terms.
const PRECISION = { u8: 1e-4, u16: 0.01, i16: 0.01, f32: 1e-3 };

describe.skipIf(lacksPython()).each(NUMERIC_DEPTHS)("on %s", (depth) => {
  const cases = fc.tuple(awkwardImage(depth), fc.tuple(side, side));

  test("the mean agrees with OpenCV", () =>
    forAll(cases, 25, async ([image, size]) => {
      const expected = await perChannel(image, mean("p"), { size });
      const rounding = depth === "f32" ? 0 : 0.5;
      expectEverywhere(() => boxFilter(image, { size }), expected, rounding + PRECISION[depth]);
      expectEverywhere(() => localMean(image, { size }), expected, PRECISION[depth]);
    }));

  test("the deviation agrees with its formula", () =>
    forAll(cases, 12, async ([image, size]) => {
      const formula = `np.sqrt(np.maximum(${mean("p * p")} - ${mean("p")} ** 2, 0))`;
      const expected = await perChannel(image, formula, { size });
      expectEverywhere(() => localDeviation(image, { size }), expected, PRECISION[depth]);
    }));

  test("outliers become the mean of their neighbours", () =>
    forAll(fc.tuple(awkwardImage(depth), fc.constantFrom(3, 5)), 10, async ([image, size]) => {
      const formula = `(lambda s, n: np.where(abs(p * n - s) * 100 > 35 * abs(s), s / n, p))(
        windows(p, size, size).sum((2, 3)) - p, size * size - 1)`;
      const expected = stored(await perChannel(image, formula, { size }), depth);
      const tolerance = depth === "f32" ? PRECISION.f32 : 0;
      expectEverywhere(() => removeOutliers(image, { size, tolerance: 35 }), expected, tolerance);
    }));
});

test.each([
  [1, 257],
  [15, 17],
  [17, 17],
  [2001, 2001],
])("white stays white under %ix%i", (...size) => {
  const image = createImage({ width: 40, height: 3, data: new Uint8Array(120).fill(255) });
  expectEverywhere(() => boxFilter(image, { size }), image);
});

test.each([Number.NaN, 1e30])("a pixel of %d affects only the windows that hold it", (value) => {
  const image = noiseImage(60, 60, { depth: "f32" });
  const before = localMean(image, { size: 21 });
  image.data[0] = value;
  const changed = localMean(image, { size: 21 }).data.filter((v, i) => v !== before.data[i]);
  expect(changed.length).toBe(11 * 11);
});

test("a flat image has no deviation, however far from zero", () => {
  const image = createImage({
    width: 50,
    height: 50,
    data: new Float32Array(2500).fill(12345.678),
  });
  expectPixels(localDeviation(image, { size: 31 }), new Float32Array(2500));
});
