import { expect, test } from "vitest";
import { convert, createImage } from "../../src/image/index.js";
import { histogram } from "../../src/measure/index.js";
import { autoThreshold, multiply, threshold } from "../../src/process/pixels/index.js";
import { presentationOf } from "../../src/result/result.js";
import { rect } from "../../src/roi/index.js";
import { seededRandom } from "../../src/simulate/random.js";
import { row } from "../image/formulas.js";
import { expectEverywhere, expectPixels } from "../support/images.js";
import { lacksPython, python } from "../support/oracle.js";

const METHODS = ["interclass", "clustering", "entropy", "metric", "moments"];

/** Pixels drawn from a few overlapping bell curves. */
function mixture(seed, peaks = 2) {
  const { uniform, normal } = seededRandom(seed);
  const bells = Array.from({ length: peaks }, (_, i) => [
    40 + (170 * i) / (peaks - 1) + uniform(-9, 9),
    uniform(6, 50 / peaks),
  ]);
  const image = createImage({ width: 97, height: 61 });
  for (let i = 0; i < image.data.length; i++) {
    const [centre, width] = bells[Math.floor(uniform() ** (1 + (seed % 3)) * peaks)];
    image.data[i] = Math.max(0, Math.min(255, centre + width * normal()));
  }
  return image;
}

const SEARCH = `
  import skimage.filters
  p = np.bincount(source.ravel(), minlength=256) / source.size
  i = np.arange(256.0)
  def best(cost):
      ks = range(source.min(), source.max())
      return min(ks, key=lambda k: round(cost([(p[s], i[s]) for s in (slice(k + 1), slice(k + 1, 256))]), 11))
  entropy = best(lambda parts: -sum(scipy.special.entr(q / q.sum()).sum() for q, _ in parts))
  metric = best(lambda parts: sum(q @ abs(v - q @ v / q.sum()) for q, v in parts))
  m1, m2, m3 = (p @ i**j for j in (1, 2, 3))
  z0, z1 = sorted(np.roots([1, (m1 * m2 - m3) / (m2 - m1**2), (m1 * m3 - m2**2) / (m2 - m1**2)]))
  moments = best(lambda parts: abs(parts[0][0].sum() - (z1 - m1) / (z1 - z0)))
  k = int(source.mean())
  for _ in range(99): k = int((source[source <= k].mean() + source[source > k].mean()) / 2)
  assert k in skimage.filters.threshold_isodata(source, return_all=True)
  [skimage.filters.threshold_otsu(source), k, entropy, metric, moments]`;

test.skipIf(lacksPython())("each method agrees with scikit-image or a plain search", async () => {
  for (let seed = 1; seed <= 6; seed++) {
    const source = mixture(seed);
    const levels = METHODS.map((method) => autoThreshold(source, { method }).level);
    expect(levels).toEqual(await python(SEARCH, { source }));
  }
});

test.each(["u8", "u16", "i16", "u32", "f32"])(
  "the ranges of %s give the same image again",
  (depth) => {
    const image = multiply(mixture(4), { u8: 1, i16: -37, f32: -0.013 }[depth] ?? 200, { depth });
    for (const objects of ["bright", "dark"]) {
      const { ranges, level } = autoThreshold(image, { objects });
      expectEverywhere(() => autoThreshold(image, { objects }).image, threshold(image, ranges[1]));
      expectPixels(
        threshold(image, ranges[1]),
        Array.from(image.data, (v) => Number(v > level === (objects === "bright"))),
      );
      const counts = ranges.map(({ min, max }) => histogram(image, { range: [min, max] }).count);
      expect(counts[0] + counts[1]).toBe(image.data.length);
    }
  },
);

test.each([3, 6])("clustering into %i classes cuts midway between their means", (classes) => {
  const source = mixture(3, classes);
  const { image, ranges } = autoThreshold(source, { classes });
  const means = ranges.map(({ min, max }) => histogram(source, { range: [min, max] }).mean);
  expect(ranges.slice(0, -1).map(({ max }) => max)).toEqual(
    means.slice(1).map((mean, i) => Math.floor((mean + means[i]) / 2)),
  );
  expect(image.kind).toBe("labels");
  expectPixels(
    image,
    source.data.map((v) => ranges.findIndex(({ max }) => v <= max)),
  );
});

test.each(METHODS)("%s copes with flat images, two values, NaN and a roi", (method) => {
  for (const objects of ["bright", "dark"])
    expectPixels(autoThreshold(row([7, 7]), { method, objects }).image, [0, 0]);
  expectPixels(autoThreshold(row([7, 8, 8]), { method }).image, [0, 1, 1]);
  expectPixels(
    autoThreshold(row([NaN, -1, 1, Infinity], { depth: "f32" }), { method }).image,
    [0, 0, 1, 1],
  );
  expectPixels(autoThreshold(row([255, 3, 9]), { method, roi: rect(1, 0, 2, 1) }).image, [0, 0, 1]);
  expectPixels(
    autoThreshold(convert(row([1, 9]), { depth: "u16" }), { method, roi: row([0, 0]) }).image,
    [0, 0],
  );
});

test("it shows its histogram with the level", () => {
  const found = autoThreshold(mixture(1));
  expect(presentationOf(found).panels[1].guides).toMatchObject([
    { axis: "x", label: `${found.level}` },
  ]);
  expect(() => autoThreshold(row([1]), { classes: 3, method: "entropy" })).toThrow(
    /use "clustering"/,
  );
});
