import fc from "fast-check";
import { expect, test } from "vitest";
import { DEPTHS } from "../../src/image/formats.js";
import { extract, fill } from "../../src/image/index.js";
import { histogram, lightMeter } from "../../src/measure/index.js";
import { rect } from "../../src/roi/index.js";
import { row } from "../image/formulas.js";
import { awkwardSize, noiseImage, onEveryTarget, withThreads } from "../support/images.js";

function expectDefinition(image, bins) {
  const values = Array.from(image.data);
  const [min, max] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  const [start, end] = image.depth === "u8" ? [0, 255] : [min, max];
  const span = end - start + (image.depth === "f32" ? 0 : 1);
  const counts = Array(bins).fill(0);
  for (const v of values)
    counts[Math.min(Math.floor(((v - start) * bins) / span) || 0, bins - 1)]++;
  const mean = values.reduce((a, b) => a + b) / values.length;
  const deviation = Math.sqrt(values.reduce((sum, v) => sum + (v - mean) ** 2, 0) / values.length);
  onEveryTarget(() => {
    const found = withThreads(1, () => histogram(image, { bins }));
    expect(found).toMatchObject({ counts, start, min, max, count: values.length });
    expect(found.mean).toBeCloseTo(mean, 3);
    expect(found.deviation).toBeCloseTo(deviation, 3);
    expect(withThreads(4, () => histogram(image, { bins }))).toEqual(found);
  });
}

test("counts and statistics follow their definitions", () => {
  const bins = fc.constantFrom(1, 10, 256);
  fc.assert(
    fc.property(awkwardSize, fc.constantFrom(...DEPTHS), bins, (size, depth, bins) =>
      expectDefinition(noiseImage(size.width, size.height, { depth }), bins),
    ),
    { numRuns: 50 },
  );
  for (const depth of ["u8", "u16", "i16"]) expectDefinition(noiseImage(701, 403, { depth }), 256);
});

test.each(["u8", "u16"])("a region of a %s image counts as its copy does", (depth) => {
  const [image, roi] = [noiseImage(500, 300, { depth }), rect(13, 7, 401, 250)];
  expect(histogram(image, { roi }).counts).toEqual(histogram(extract(image, roi)).counts);
});

test.each(["u8", "u16"])("%s values out of range are ignored", (depth) => {
  const found = histogram(row([1, 10, 14, 15, 19, 20], { depth }), { range: [10, 19], bins: 2 });
  expect(found).toMatchObject({ counts: [2, 2], start: 10, binWidth: 5, mean: 14.5, max: 19 });
});

test("a large 16-bit image is binned as a small one is", () => {
  const image = noiseImage(700, 400, { depth: "i16" });
  const options = { range: [-999.5, 40_000], bins: 7 };
  const halves = [0, 200].map((y) => histogram(image, { ...options, roi: rect(0, y, 700, 200) }));
  const summed = halves[0].counts.map((count, bin) => count + halves[1].counts[bin]);
  expect(histogram(image, options).counts).toEqual(summed);
});

test("sums stay exact along a long row of the brightest value", () => {
  const white = fill(noiseImage(100_003, 1, { depth: "u16" }), 65_535);
  onEveryTarget(() =>
    expect(lightMeter(white, rect(0, 0, 1e6, 1))).toMatchObject({ mean: 65_535, deviation: 0 }),
  );
});

test("NaN and infinite pixels are left out, and no pixels give NaN", () => {
  const found = histogram(row([NaN, 1, Infinity, 3], { depth: "f32" }), { bins: 2 });
  expect(found).toMatchObject({ counts: [1, 1], count: 2, mean: 2, deviation: 1 });
  expect(histogram(row([NaN], { depth: "f32" }))).toMatchObject({ count: 0, mean: NaN });
  expect(histogram(row([4]), { roi: row([0]) })).toMatchObject({ count: 0, min: NaN });
});
