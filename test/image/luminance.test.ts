import fc from "fast-check";
import { expect, test } from "vitest";
import { DEPTHS, VALUE_RANGES } from "../../src/image/formats.js";
import { atDepth, luminanceOf } from "../../src/image/luminance.js";
import { createImage } from "../../src/index.js";
import { awkwardSize, expectEverywhere, noiseImage } from "../support/images.js";
import { lacksPython, python } from "../support/oracle.js";

const weigh = ({ data }) =>
  Float64Array.from(
    { length: data.length / 3 },
    (_, i) => (299 * data[3 * i] + 587 * data[3 * i + 1] + 114 * data[3 * i + 2]) / 1000,
  );

test("8-bit luminance is the formula, rounded exactly", () => {
  const rgb = noiseImage(1001, 700, { kind: "rgb" });
  expectEverywhere(() => luminanceOf("test", rgb), weigh(rgb).map(Math.round));
});

test("luminance follows the formula at every depth and awkward size", () => {
  const depths = fc.constantFrom("u8", "u16", "i16", "f32");
  fc.assert(
    fc.property(awkwardSize, depths, ({ width, height }, depth) => {
      const rgb = noiseImage(width, height, { kind: "rgb", depth });
      expectEverywhere(() => luminanceOf("test", rgb), weigh(rgb), depth === "f32" ? 1e-3 : 0.51);
    }),
  );
});

test.skipIf(lacksPython())("luminance agrees with OpenCV", async () => {
  const rgb = noiseImage(333, 200, { kind: "rgb" });
  const expected = await python("image(cv2.cvtColor(rgb, cv2.COLOR_RGB2GRAY))", { rgb });
  expectEverywhere(() => luminanceOf("test", rgb), expected, 1);
});

test.each(DEPTHS)("a cast to %s rounds halves away from zero, then saturates", (depth) => {
  const data = [-1e10, -2.5, -0.5, 0.49999997, 0.5, 1.5, 2.5, 300, 70000, 8388609, 1e10, NaN];
  const source = createImage({ width: data.length, height: 1, depth: "f32", data });
  const [min, max] = VALUE_RANGES[depth];
  const round = (v) => Math.min(max, Math.max(min, Math.sign(v) * Math.round(Math.abs(v)) || 0));
  const expected = depth === "f32" ? source.data : Array.from(source.data, round);
  expectEverywhere(() => atDepth("test", source, depth), expected);
  expect(atDepth("test", source, depth).depth).toBe(depth);
});
