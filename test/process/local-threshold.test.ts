import fc from "fast-check";
import { expect, test } from "vitest";
import { createImage } from "../../src/image/index.js";
import { autoThreshold, invert, localThreshold } from "../../src/process/pixels/index.js";
import { rect } from "../../src/roi/index.js";
import { seededRandom } from "../../src/simulate/random.js";
import { tabulate } from "../image/formulas.js";
import {
  awkwardSize,
  expectEverywhere,
  expectPixels,
  noiseImage,
  onEveryTarget,
} from "../support/images.js";
import { lacksPython, python } from "../support/oracle.js";

const METHODS = ["background", "mean", "niblack", "sauvola"];
const size = { width: 301, height: 200 };
// The lower part is empty, where a careless local threshold finds noise.
const isDot = (x, y) => Number(y < 120 && Math.hypot((x % 30) - 15, (y % 30) - 15) < 6);

function unevenlyLit(depth = "u8", gain = 1) {
  const { uniform } = seededRandom(3);
  const data = tabulate(
    size,
    (x, y) => gain * Math.round(70 + x / 2 - 45 * isDot(x, y) + uniform(-6, 6)),
  );
  return createImage({ ...size, depth, data });
}

test.each([
  ["u8", 1],
  ["u16", 200],
  ["i16", 9],
  ["u32", 1000],
  ["f32", 0.01],
])("background correction finds exactly the dots under uneven light in %s", (depth, gain) => {
  const [image, dots] = [unevenlyLit(depth, gain), tabulate(size, isDot)];
  expectEverywhere(() => localThreshold(image, { objects: "dark" }), dots);
  expectPixels(localThreshold(invert(image)), dots);
  expect([...autoThreshold(image, { objects: "dark" }).image.data]).not.toEqual(dots);
});

test.skipIf(lacksPython()).each([
  ["mean", { offset: 3 }, "filters.threshold_local(padded, 15, 'mean', offset=3)"],
  ["niblack", { k: 0.4 }, "filters.threshold_niblack(padded, 15, k=0.4)"],
  ["sauvola", {}, "filters.threshold_sauvola(padded, 15, r=127.5)"],
])("%s agrees with scikit-image, and is symmetric", async (method, options, level) => {
  const source = unevenlyLit();
  const code = `
    from skimage import filters
    padded = np.pad(source, 7, "symmetric").astype(float)
    image((${level} - padded)[7:-7, 7:-7])`;
  const margin = await python(code, { source });
  onEveryTarget(() => {
    const dark = localThreshold(source, { method, size: 15, objects: "dark", ...options });
    const bright = localThreshold(invert(source), { method, size: 15, ...options });
    const isWrong = (by, i) =>
      Math.abs(by) > 1e-3 && [dark, bright].some(({ data }) => data[i] !== Number(by > 0));
    expect(margin.data.filter(isWrong)).toHaveLength(0);
  });
});

test.each(METHODS)("%s finds nothing in a flat image of any size", (method) => {
  const check = (shape, depth, objects, value) => {
    const flat = createImage({ ...shape, depth, data: tabulate(shape, () => value) });
    expectEverywhere(() => localThreshold(flat, { method, objects }), createImage(shape));
  };
  const [depth, objects] = [fc.constantFrom("u8", "u16", "f32"), fc.constantFrom("bright", "dark")];
  fc.assert(fc.property(awkwardSize, depth, objects, fc.integer({ min: 0, max: 255 }), check), {
    numRuns: 25,
  });
});

test("a roi clears the rest, and an offset is the least contrast", () => {
  const image = unevenlyLit();
  const left = localThreshold(image, {
    objects: "dark",
    roi: rect(0, 0, 90, 200),
    into: noiseImage(301, 200),
  });
  expectPixels(
    left,
    tabulate(size, (x, y) => (x < 90 ? isDot(x, y) : 0)),
  );
  expectPixels(localThreshold(image, { objects: "dark", offset: 70 }), createImage(size));
  expect(() => localThreshold(image, { size: 30 })).toThrow(/localThreshold: size must be an odd/);
});
