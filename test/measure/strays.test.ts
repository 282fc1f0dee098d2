import { describe, expect, test } from "vitest";
import * as g from "../../src/index.js";
import { seededRandom } from "../../src/simulate/random.js";
import { watchNotices } from "../support/notices.js";

const notices = watchNotices();
const [width, height] = [160, 120];
const METHODS = ["interclass", "clustering", "entropy", "metric", "moments"] as const;

function frame(depth: g.Depth, level: (x: number, y: number) => number): g.Image {
  const { normal } = seededRandom(1);
  const data = Array.from({ length: width * height }, (_, i) =>
    Math.round(level(i % width, Math.floor(i / width)) + 5 * normal()),
  );
  return g.createImage({ width, height, depth, data });
}

function spoiled(image: g.Image, pixels: readonly (readonly number[])[]): g.Image {
  const copy = g.copyImage(image);
  for (const [x, y, value] of pixels) copy.data[y * width + x] = value;
  return copy;
}

const differences = (a: g.Image, b: g.Image, by = 0) =>
  a.data.reduce((count, value, i) => count + Number(!(Math.abs(value - b.data[i]) <= by)), 0);
const bars = (x: number) => (x % 40 >= 14 && x % 40 < 26 ? 300 : 110);
const cluster = [0, 1, 2, 3].map((i) => [84 + (i & 1), 60 + (i >> 1), 65535 - i]);
const sprinkle = Array.from({ length: 40 }, (_, i) => [3 + 3 * i, (37 * i) % 120, 1500 * (i + 1)]);

describe.each<[string, g.Depth, number, number[][]]>([
  ["a hot pixel", "u16", 0, [[84, 60, 65535]]],
  ["a 12-bit hot pixel", "u16", 0, [[84, 60, 4095]]],
  ["a cluster", "u16", 0, cluster],
  ["many hot pixels", "u16", 0, sprinkle],
  ["a hot column", "u16", 0, Array.from({ length: height }, (_, y) => [84, y, 60000])],
  ["a dead pixel", "u16", 30000, [[84, 60, 0]]],
  [
    "both extremes",
    "i16",
    -200,
    [
      [84, 60, 32767],
      [0, 0, -32768],
    ],
  ],
  ["a huge count", "u32", 0, [[84, 60, 4e9]]],
  [
    "a huge float",
    "f32",
    0,
    [
      [84, 60, 3e38],
      [5, 5, -1e12],
    ],
  ],
])("with %s", (_, depth, floor, pixels) => {
  const clean = frame(depth, (x) => floor + bars(x));
  const image = spoiled(clean, pixels);

  test("every threshold gives what it does without", () => {
    for (const options of [...METHODS.map((method) => ({ method })), { classes: 3 }]) {
      const [a, b] = [image, clean].map((each) => g.autoThreshold(each, options));
      expect(Math.abs(a.level - b.level)).toBeLessThanOrEqual(3);
    }
    expect(notices()).toEqual([
      expect.stringMatching(`^autoThreshold: .* ${pixels.length} isolated`),
    ]);
    for (const objects of ["bright", "dark"] as const) {
      for (const method of ["background", "sauvola", "mean"] as const) {
        const options = { method, objects, offset: 30, k: floor > 0 ? 0 : 0.2, size: 61 };
        const [a, b] = [image, clean].map((each) => g.localThreshold(each, options));
        expect(differences(a, b)).toBeLessThanOrEqual(pixels.length + 20);
      }
    }
  });

  test("every stretch gives what it does without", () => {
    const toBytes = (each: g.Image) => g.toneCurve(each, "linear", { depth: "u8" });
    for (const stretch of [toBytes, g.equalize, g.invert]) {
      expect(differences(stretch(image), stretch(clean), 3)).toBeLessThanOrEqual(pixels.length);
    }
    expect(notices()).toHaveLength(3);
  });

  test("a histogram counts them, and says so", () => {
    expect(g.histogram(image).count).toBe(width * height);
    expect(notices()).toEqual([expect.stringMatching(/^histogram: .*isolated pixel/)]);
    g.histogram(clean, { strict: true });
  });

  test("edges and crossings stay where they are", () => {
    const path = g.line(g.point(0, 60), g.point(159, 60));
    const steps = [0, 40, 80, 120].flatMap((x) => [x + 13.5, x + 25.5]);
    const places = steps.map((x) => ({ x: expect.closeTo(x, 0) }));
    expect(g.findCrossings(image, path, { relative: true })).toMatchObject(places);
    // On a high floor the default contrast finds nothing, with strays or without.
    if (floor <= 0) expect(g.findEdges(image, path)).toMatchObject(places);
  });
});

test("NaN and infinities have no say, beside a hot pixel", () => {
  const clean = frame("f32", bars);
  const pixels = [NaN, Infinity, -Infinity, 1e9].map((value, i) => [84 + i, 60, value]);
  expect(g.autoThreshold(spoiled(clean, pixels)).level).toBeCloseTo(
    g.autoThreshold(clean).level,
    0,
  );
});

test("a colour image's hot pixel does not darken it", () => {
  const clean = g.convert(frame("u16", bars), { kind: "rgb" });
  const image = g.setPixel(clean, g.point(84, 60), [65535, 65535, 65535]);
  const [a, b] = [image, clean].map((each) => g.toneCurve(each, "linear", { depth: "u8" }));
  expect(differences(a, b)).toBe(3);
});

test("small bright objects and thin lines are no strays, even beside one", () => {
  const spot = (x: number, y: number) => Math.abs(x - 30) < 2 && Math.abs(y - 30) < 2;
  const scratch = (x: number, y: number) => x === y && x > 40;
  for (const [isObject, area] of [
    [spot, 9],
    [scratch, 79],
  ] as const) {
    const image = frame("u16", (x, y) => (isObject(x, y) ? 3000 : 110));
    const count = (found: g.AutoThreshold) => g.histogram(found.image).counts[1];
    expect(count(g.autoThreshold(image, { strict: true }))).toBe(area);
    expect(count(g.autoThreshold(spoiled(image, [[84, 6, 65535]])))).toBe(area + 1);
  }
  const flat = spoiled(g.createImage({ width, height, depth: "u16" }), [[9, 9, 500]]);
  expect(g.findParticles(g.autoThreshold(flat).image)).toMatchObject([{ x: 9, y: 9 }]);
});

test("a glint leaves the bins fine enough for Otsu's level", () => {
  const image = g.resize(
    frame("u16", (x) => (x < 80 ? 100 : 200)),
    { scale: 10, interpolation: "nearest" },
  );
  const glint = g.fill(image, 30000, { roi: g.rect(900, 9, 3, 1) });
  const wider = g.fill(glint, 30000, { roi: g.rect(900, 10, 2, 1) });
  // Cutting off 5 pixels has a variance of 2,320 between classes, and the two halves 2,500.
  expect(g.histogram(g.autoThreshold(wider).image).counts[1]).toBe(800 * 1200);
});

test("canny, watershed and the dot finder go by rank", () => {
  const clean = frame("u16", bars);
  const image = spoiled(clean, [[84, 60, 65535]]);
  const strong = { quantile: 0.9, lowRatio: 0.9 };
  expect(differences(g.canny(image, strong), g.canny(clean, strong))).toBeLessThan(150);
  const basins = (each: g.Image) => g.histogram(g.watershed(each, { minDepth: 100 })).max;
  expect([basins(image), basins(clean)]).toEqual([5, 5]);
  const dots = frame("u16", (x, y) => (Math.hypot((x % 20) - 10, (y % 20) - 10) < 4.5 ? 110 : 300));
  const { points } = g.learnGridCalibration(spoiled(dots, [[80, 60, 65535]]), { pitch: 1 });
  expect(points).toHaveLength(48);
});
