import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createImage, gaussian } from "../../../src/index.js";
import { expectEverywhere, expectPixels, noiseImage } from "../../support/images.js";
import { lacksPython, python } from "../../support/oracle.js";
import { awkwardImage, forAll, NUMERIC_DEPTHS, perChannel } from "./support.js";

// Rounding costs half a level. Bytes are summed in fixed point, within a quarter more; floats lose
// a few units in their 24th bit.
const TOLERANCE = { u8: 0.75, u16: 0.55, i16: 0.55, f32: 1e-3 };

describe.skipIf(lacksPython())("gaussian", () => {
  test.each(NUMERIC_DEPTHS)("agrees with SciPy on %s", (depth) => {
    const sigma = fc.constantFrom(0.4, 1, 2.5, 5, 9);
    return forAll(fc.tuple(awkwardImage(depth), sigma, sigma), 20, async ([image, x, y]) => {
      const radius = [Math.ceil(3 * y), Math.ceil(3 * x)];
      const blur = "ndi.gaussian_filter(p, (y, x), radius=radius)";
      const expected = await perChannel(image, blur, { x, y, radius });
      expectEverywhere(() => gaussian(image, { sigma: [x, y] }), expected, TOLERANCE[depth]);
    });
  });

  test.each([1, 3, 5, 7, 9, 11, 15])("size %i has OpenCV's weights", async (size) => {
    const image = noiseImage(300, 150);
    const blur = "cv2.GaussianBlur(p, (size, size), 0, borderType=cv2.BORDER_REFLECT)";
    const expected = await perChannel(image, blur, { size });
    expectEverywhere(() => gaussian(image, { size, depth: "f32" }), expected, 1e-3);
    expectEverywhere(() => gaussian(image, { size }), expected, TOLERANCE.u8);
  });

  test("leaves no seam in an image wider than a tile", async () => {
    const source = noiseImage(9000, 12);
    const blur = "image(ndi.gaussian_filter(source.astype(float), 2, radius=6))";
    const expected = await python(blur, { source });
    expectEverywhere(() => gaussian(source, { sigma: 2 }), expected, TOLERANCE.u8);
  });
});

test("every flat level stays as it is", () => {
  const image = createImage({ width: 20, height: 3 });
  for (let level = 0; level < 256; level++) {
    image.data.fill(level);
    for (const sigma of [0, 0.1, 1, 3, 5, 40]) expectPixels(gaussian(image, { sigma }), image);
  }
});

test("a bad size or sigma is named", () => {
  const image = noiseImage(8, 8);
  expect(() => gaussian(image, { size: 4 })).toThrow(/size must be an odd integer.*got 4/);
  expect(() => gaussian(image, { sigma: [1, Number.NaN] })).toThrow(/sigma must be a number/);
  expect(() => gaussian(noiseImage(8, 8, { depth: "u32" }))).toThrow(/convert\(image, { depth/);
});
