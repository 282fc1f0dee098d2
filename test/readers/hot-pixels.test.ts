import { expect, test } from "vitest";
import {
  convert,
  createImage,
  fill,
  type Image,
  type Point,
  readBarcodes,
  readLcd,
  readMeter,
  rect,
  simulate,
} from "../../src/index.js";
import { offsetPoint } from "../../src/roi/angles.js";

const size = { width: 320, height: 240 };

/** The same levels, 0 to 255, in a deeper picture, with some pixels at the top of 16 bits. */
function withHotPixels(
  image: Image,
  points: readonly Point[],
  depth: "u16" | "f32" = "u16",
): Image {
  const { width, height, kind, channels } = image;
  const deep = createImage({ width, height, kind, depth, data: Array.from(image.data) });
  for (const { x, y } of points) {
    const start = (Math.round(y) * width + Math.round(x)) * channels;
    deep.data.fill(65535, start, start + channels);
  }
  return deep;
}

test.each(["code128", "qr"] as const)(
  "a %s is read beside hot pixels, or a glint",
  async (type) => {
    const { image, truth } = await simulate.barcode({ type, width: 400, height: 400 });
    const points = [
      { x: 0, y: 0 },
      { x: 200, y: 200 },
      { x: 201, y: 200 },
    ];
    const glint = fill(withHotPixels(image, []), 65535, { roi: rect(5, 5, 20, 20) });
    for (const form of [withHotPixels(image, points), withHotPixels(image, points, "f32"), glint]) {
      expect(await readBarcodes(form)).toMatchObject([{ text: truth.text }]);
    }
  },
);

test.each(["dark", "bright"] as const)("a hot pixel changes no %s display", (segments) => {
  const { image, truth } = simulate.lcd({ ...size, text: "407", segments, slant: 0 });
  const [a, , c] = truth.roi.points;
  // In a hole, and where a decimal point would be.
  for (const [across, down] of [
    [0.5, 0.3],
    [0.32, 0.92],
  ]) {
    const point = { x: a.x + across * (c.x - a.x), y: a.y + down * (c.y - a.y) };
    for (const form of [image, convert(image, { kind: "gray" })])
      expect(readLcd(withHotPixels(form, [point]), { roi: truth.roi, digits: 3 })?.value).toBe(407);
  }
});

test.each(["dark", "bright", "colored"] as const)("nor a gauge with a %s needle", (needle) => {
  const { image, truth } = simulate.meter({ ...size, needle, value: 3 });
  for (const turn of [1, 100]) {
    const point = offsetPoint(truth.scale.pivot, truth.angle + turn, 40, 0);
    expect(readMeter(withHotPixels(image, [point]), truth.scale)).toMatchObject({
      value: expect.closeTo(3, 1),
      needle,
      unsure: false,
    });
  }
});
