import fc from "fast-check";
import { expect, test } from "vitest";
import { DEPTHS } from "../../src/image/formats.js";
import { withParts } from "../../src/image/image.js";
import { createImage } from "../../src/image/index.js";
import {
  centroid,
  lightMeter,
  lineProfile,
  projections,
  quantify,
} from "../../src/measure/index.js";
import { presentationOf } from "../../src/result/result.js";
import { group, line, oval, point, rect } from "../../src/roi/index.js";
import { row, sampleAt, tabulate } from "../image/formulas.js";
import { awkwardSize, noiseImage, onEveryTarget, withThreads } from "../support/images.js";
import { lacksPython, python } from "../support/oracle.js";

const drawn = (size, sample, format = {}) =>
  createImage({ ...size, ...format, data: tabulate(size, sample) });
const ramp = drawn({ width: 10, height: 8 }, (x, y) => 10 * y + x);
const anyGray = fc
  .tuple(awkwardSize, fc.constantFrom(...DEPTHS))
  .map(([size, depth]) => noiseImage(size.width, size.height, { depth }));
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const scaled = (toWorld) => ({
  calibration: { unit: "mm", toWorld: (at) => ({ ...toWorld(at), extrapolated: false }) },
});
const moved = (x, y) => {
  const system = (origin) => ({ origin, angle: 0, yAxis: "down" });
  return { reference: system({ x: 0, y: 0 }), current: system({ x, y }) };
};

/** The numbers must be close on every target, and identical on one thread and on four. */
function expectNumbers(compute, expected) {
  onEveryTarget(() => {
    const numbers = withThreads(1, compute);
    expect(numbers).toHaveLength(expected.length);
    const isOff = (value, i) =>
      !(Math.abs(value - expected[i]) <= 1e-9 * (1 + Math.abs(expected[i])));
    expect(numbers.filter(isOff)).toEqual([]);
    expect(withThreads(4, compute)).toEqual(numbers);
  });
}

test("a profile includes both ends and skips what is off the image", () => {
  const profile = lineProfile(ramp, line(point(-3, 2), point(3, 2)));
  expect(profile).toMatchObject({
    values: [20, 21, 22, 23],
    distances: [3, 4, 5, 6],
    mean: 21.5,
    min: 20,
    max: 23,
  });
  expect(profile.box).toEqual({ x: 0, y: 2, width: 4, height: 1 });
  expect(lineProfile(ramp, rect(1, 1, 3, 2)).values).toEqual([11, 12, 13, 23, 22, 21]);
  expect(lineProfile(ramp, point(1, 1), { transform: moved(2, 3) }).values).toEqual([43]);
  expect(lineProfile(row([255, 0, 0], { width: 1, kind: "rgb" }), point(0, 0)).values).toEqual([
    76,
  ]);
  expect(() => lineProfile(ramp, line(point(20, 0), point(30, 0)))).toThrow(
    /path \(x 20 to 30.*10x8/,
  );
});

test.skipIf(lacksPython())("a profile takes the pixels of scikit-image's line", async () => {
  const source = noiseImage(90, 70);
  const values = await python("import skimage.draw; source[skimage.draw.line(60, 3, 8, 82)]", {
    source,
  });
  expect(lineProfile(source, line(point(3, 60), point(82, 8))).values).toEqual(values);
});

test("a calibrated profile measures the line, not the stairs of its pixels", () => {
  const image = withParts(
    ramp,
    scaled(({ x, y }) => ({ x: x, y: 2 * y })),
  );
  const profile = lineProfile(image, line(point(0, 0), point(8, 3)));
  expect(profile.world.distances.at(-1)).toBeCloseTo(10, 9);
  expect(presentationOf(profile).panels[1].xLabel).toContain("mm");
});

test("projections average columns, rows and diagonals", () => {
  const check = (image) => {
    const { width, height } = image;
    const along = (length, place) => {
      const lines = Array.from({ length }, () => []);
      tabulate(image, (x, y) => lines[place(x, y)].push(sampleAt(image, x, y)));
      return lines.map(mean);
    };
    const expected = [
      along(width, (x) => x),
      along(height, (_, y) => y),
      along(width + height - 1, (x, y) => x + y),
      along(width + height - 1, (x, y) => x - y + height - 1),
    ];
    expectNumbers(() => Object.values(projections(image)).slice(1).flat(), expected.flat());
  };
  fc.assert(fc.property(anyGray, check), { numRuns: 30 });
  check(noiseImage(801, 300));
});

test("projections cover only their region, and leave out NaN", () => {
  const roi = group([rect(2, 1, 1, 2), rect(4, 2, 1, 1)]);
  expect(projections(ramp, { roi })).toMatchObject({
    columns: [17, NaN, 24],
    rows: [12, 23],
    box: { x: 2, y: 1 },
  });
  expect(projections(row([1, NaN, 5], { depth: "f32" })).rows).toEqual([3]);
  expect(projections(ramp, { roi: row([0]) }).columns).toEqual([]);
});

test("a light meter reads a point, a line or an area", () => {
  expect(lightMeter(ramp, point(3, 2))).toEqual({
    count: 1,
    mean: 23,
    deviation: 0,
    min: 23,
    max: 23,
  });
  expect(lightMeter(ramp, line(point(0, 0), point(4, 4)))).toMatchObject({ count: 5, mean: 22 });
  const disc = oval({ x: 3, y: 3, width: 4, height: 4 });
  expect(lightMeter(ramp, disc, { transform: moved(2, 1) }).mean).toBeCloseTo(45, 9);
  const colors = row([0, 0, 0, 0, 255, 0], { width: 2, kind: "rgb" });
  expect(lightMeter(colors, point(1, 0)).mean).toBe(150);
  expect(() => lightMeter(ramp, disc, { transform: undefined })).toThrow(/not located/);
});

test("the centroid weighs each pixel by its value", () => {
  const check = (image) => {
    const weighted = (f) => mean(tabulate(image, (x, y) => f(x, y) * sampleAt(image, x, y)));
    const expected = [weighted((x) => x), weighted((_, y) => y)].map(
      (sum) => sum / weighted(() => 1),
    );
    expectNumbers(() => Object.values(centroid(image)), expected);
  };
  fc.assert(fc.property(anyGray, check), { numRuns: 30 });
  check(noiseImage(801, 200));
  expect(centroid(row([9, 1, NaN, 3], { depth: "f32" }), { roi: rect(1, 0, 3, 1) })).toEqual({
    x: 2.5,
    y: 0,
  });
  expect(centroid(row([0, 0]))).toBeUndefined();
  expect(
    centroid(
      withParts(
        row([0, 5]),
        scaled(({ x, y }) => ({ x: 3 * x, y })),
      ),
    ).world.x,
  ).toBe(3);
});

test.skipIf(lacksPython())("quantify agrees with SciPy for each label", async () => {
  const source = noiseImage(533, 240, { depth: "i16" });
  const labels = drawn(
    { width: 533, height: 240 },
    (x, y) => (y < 9 ? 7 : (((x / 5) | 0) * y) % 11) * 1000,
    { kind: "labels" },
  );
  const code = `
    np.seterr(invalid="ignore")
    index = np.unique(labels)[1:]
    each = [f(source, labels, index) for f in (ndi.mean, ndi.standard_deviation, ndi.minimum, ndi.maximum)]
    [*np.stack([index, *each], 1).ravel(), source[labels > 0].mean(), (labels > 0).mean() * 100]`;
  const numbers = () => {
    const all = quantify(source, labels);
    return [
      ...all.regions.flatMap((r) => [r.label, r.mean, r.deviation, r.min, r.max]),
      all.mean,
      all.percent,
    ];
  };
  expectNumbers(numbers, await python(code, { source, labels }));
});

test("quantify takes contours, a binary mask, and labels at an offset", () => {
  const found = quantify(ramp, group([rect(0, 0, 2, 1), rect(1, 0, 3, 1)]));
  expect(found).toMatchObject({
    area: 4,
    mean: 1.5,
    percent: 5,
    regions: [
      { label: 1, mean: 0.5 },
      { label: 2, area: 3 },
    ],
  });
  expect(presentationOf(found.regions.slice(1)).panels[0].marks[0].label).toBe("2");
  expect(quantify(ramp, row([1, 0, 255], { kind: "binary" })).regions).toMatchObject([
    { label: 1, area: 2 },
  ]);
  const labels = withParts(row([3, 2 ** 32 - 1, 5], { kind: "labels" }), {
    offset: { x: -1, y: 2 },
  });
  expect(quantify(ramp, labels).regions).toMatchObject([
    { label: 5, mean: 21 },
    { label: 2 ** 32 - 1, mean: 20 },
  ]);
  expect(quantify(ramp, row([0]))).toMatchObject({ area: 0, mean: NaN, regions: [] });
  expect(() => quantify(ramp, row([1], { depth: "f32" }))).toThrow(/a labels image or a mask/);
});

test("a calibrated area is that of the mapped pixels", () => {
  const image = withParts(
    noiseImage(200, 9),
    scaled(({ x, y }) => ({ x: (x + 0.5) ** 2, y: y / 2 })),
  );
  expect(quantify(image, rect(100, 2, 100, 4)).world.area).toBeCloseTo(
    (200 ** 2 - 100 ** 2) * 2,
    6,
  );
});
