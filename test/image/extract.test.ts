import { expect, test } from "vitest";
import { withParts } from "../../src/image/image.js";
import { createImage, extract } from "../../src/image/index.js";
import { oval, rect } from "../../src/roi/index.js";
import { expectPixels, noiseImage } from "../support/images.js";
import { sampleAt, tabulate } from "./formulas.js";

const image = noiseImage(40, 30, { kind: "rgb", depth: "u16" });

test("a rectangle is copied, clipped to the image, and stays opaque", () => {
  const part = extract(image, rect(35, -2, 20, 9));
  expect([part.width, part.height, part.alpha]).toEqual([5, 7, undefined]);
  expectPixels(
    part,
    tabulate(part, (x, y, c) => sampleAt(image, x + 35, y, c)),
  );
});

test("another shape gives its box, and an alpha mask of the shape", () => {
  const part = extract(image, oval({ x: 20, y: 12, width: 10, height: 10 }));
  expectPixels(
    part,
    tabulate(part, (x, y, c) => sampleAt(image, x + 15, y + 7, c)),
  );
  const disc = tabulate({ width: 11, height: 11 }, (x, y) => 255 * (Math.hypot(x - 5, y - 5) <= 5));
  expectPixels(part.alpha, disc);
});

test("the calibration is dropped, because the pixels have moved", () => {
  const calibration = {
    unit: "mm",
    toWorld: ({ x, y }) => ({ x: x / 2, y: y / 2 }),
    toPixel: ({ x, y }) => ({ x: x * 2, y: y * 2 }),
  };
  const part = extract(withParts(image, { calibration }), rect(10, 4, 5, 5));
  expect(part.calibration).toBeUndefined();
});

test("a region off the image, a missing one and an empty mask are errors", () => {
  expect(() => extract(image, rect(50, 0, 5, 5))).toThrow(/x 49.5 to 54.5.*40x30/);
  expect(() => extract(image, undefined)).toThrow(/roi must be a region/);
  expect(() => extract(image, createImage({ width: 4, height: 4 }))).toThrow(/no non-zero pixel/);
});
