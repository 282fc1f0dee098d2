import { describe, expect, test } from "vitest";
import * as g from "../../../src/index.js";
import { expectPixels, noiseImage } from "../../support/images.js";

const FILTERS: Record<string, (image: g.Image, options?: g.FilterOptions) => g.Image> = {
  gaussian: (image, options) => g.gaussian(image, { sigma: [2, 1], ...options }),
  convolve: (image, options) => g.convolve(image, [[1, 2, 3, 4, 5]], options),
  boxFilter: (image, options) => g.boxFilter(image, { size: [3, 9], ...options }),
  removeOutliers: g.removeOutliers,
  median: (image, options) => g.median(image, { size: 5, ...options }),
  edgeFilter: g.edgeFilter,
  erode: (image, options) => g.erode(image, { grid: "hexagonal", iterations: 3, ...options }),
  autoMedian: (image, options) => g.morphology(image, "autoMedian", options),
};

describe.each(Object.entries(FILTERS))("%s", (_, filter) => {
  const image = noiseImage(80, 60, { kind: "rgb" });
  const whole = filter(image);

  test.each([
    [30, 20],
    [0, 21],
    [61, 41],
  ])("changes only the pixels of a roi at %i, %i", (x, y) => {
    const mask = g.createImage({ width: 80, height: 60, kind: "binary" });
    const speckles = noiseImage(19, 19, { kind: "binary" });
    for (let row = 0; row < 19; row++) {
      mask.data.set(speckles.data.subarray(19 * row, 19 * row + 19), 80 * (y + row) + x);
    }
    const expected = image.data.map((v, i) => (mask.data[Math.floor(i / 3)] ? whole.data[i] : v));
    expectPixels(filter(image, { roi: mask }), expected);
  });

  test("can write over its input", () => {
    const copy = g.convert(image);
    expect(filter(copy, { into: copy }).data).toBe(copy.data);
    expectPixels(copy, whole);
  });

  test("an empty mask changes nothing", () => {
    expectPixels(filter(image, { roi: g.createImage({ width: 5, height: 5 }) }), image);
  });
});

test("blurring a binary image gives the share of foreground", () => {
  const binary = g.createImage({ width: 3, height: 1, kind: "binary", data: [0, 1, 0] });
  const share = g.boxFilter(binary);
  expect(`${share}`).toBe("3x1 gray f32 image");
  expectPixels(share, [1 / 3, 1 / 3, 1 / 3], 1e-7);
});

test("labels cannot be averaged", () => {
  const labels = g.createImage({ width: 3, height: 3, kind: "labels" });
  expect(() => g.gaussian(labels)).toThrow(/use convert\(image, { kind: "gray" }\)/);
});
