import { describe, expect, test } from "vitest";
import * as g from "../../src/index.js";
import { binaryOf, drawn, rowsOf, SAMPLES, speckle } from "../particles/support.js";
import { expectPixels, noiseImage } from "../support/images.js";

const points = (...xy: number[]) => xy.flatMap((x, i) => (i % 2 ? [] : [g.point(x, xy[i + 1])]));
const CONTOURS = [
  g.point(7, 9),
  g.line(g.point(3, 4), g.point(40, 21)),
  g.rect(5, 6, 20, 10),
  g.rect(5.25, 6.75, 20.5, 10),
  g.rotatedRect({ x: 30, y: 25, width: 30, height: 11, angle: 25 }),
  g.oval({ x: 30, y: 25, width: 31, height: 17, angle: -40 }),
  g.annulus({ x: 30, y: 25, inner: 6, outer: 15, start: 300, end: 200 }),
  g.polyline(points(2, 2, 30, 8, 12, 40)),
  g.polygon(points(2, 2, 50, 8, 12, 45), { holes: [points(10, 10, 25, 12, 14, 25)] }),
];
const REGIONS = [...CONTOURS, g.group([CONTOURS[1], { ...CONTOURS[6], color: "red" }])];
const size = { width: 64, height: 56 };

describe.each(REGIONS)("a $type", (region) => {
  const mask = g.regionToMask(region, { size });

  test("selects the same pixels as its mask, its own-size mask and its traced outline", () => {
    const photo = noiseImage(size.width, size.height);
    const counts = new Array(256).fill(0);
    for (const [i, value] of photo.data.entries()) counts[value] += mask.data[i];
    const small = g.regionToMask(region);
    for (const roi of [region, mask, small, g.maskToRegion(mask), g.maskToRegion(small)]) {
      expect(Array.from(g.histogram(photo, { roi }).counts)).toEqual(counts);
    }
  });

  test("limits a filter, a threshold and a particle search alike", () => {
    const photo = noiseImage(size.width, size.height);
    const inside = (a: g.Image, b: ArrayLike<number>) =>
      a.data.map((v, i) => (mask.data[i] ? v : b[i]));
    expectPixels(g.median(photo, { roi: region }), inside(g.median(photo), photo.data));
    const bright = inside(g.threshold(photo), mask.data);
    expectPixels(g.threshold(photo, { roi: region }), bright);
    expectPixels(g.particlesToMask(g.findParticles(g.threshold(photo), { roi: region })), bright);
  });

  test("has the box of its pixels", () => {
    const set = [...mask.data.keys()].filter((i) => mask.data[i]);
    const [xs, ys] = [set.map((i) => i % 64), set.map((i) => i >> 6)];
    const [x, y] = [Math.min(...xs), Math.min(...ys)];
    const box = g.rect(x, y, Math.max(...xs) - x + 1, Math.max(...ys) - y + 1);
    expect(g.boundingRect(region)).toEqual(box);
    expect(g.regionToMask(region)).toMatchObject({ width: box.width, offset: { x, y } });
  });

  test("moves, also off the image", () => {
    const [before, after] = [region, g.moveRegion(region, -70, 3)].map((r) => g.regionToMask(r));
    expect(after.offset).toEqual({ x: before.offset.x - 70, y: before.offset.y + 3 });
    expectPixels(after, before);
    expect(g.moveRegion(g.moveRegion(region, -70, 3), 70, -3)).toEqual(region);
  });

  test("survives JSON", () => {
    expect(g.regionFromJson(g.regionToJson(region))).toEqual(region);
    expect(g.regionFromJson(`\uFEFF${JSON.stringify(region, null, 2)}\r\n`)).toEqual(region);
  });
});

test("a group covers the union of its contours", () => {
  const masks = CONTOURS.map((contour) => g.regionToMask(contour, { size }));
  const union = masks[0].data.map((_, i) => (masks.some((mask) => mask.data[i]) ? 255 : 0));
  expectPixels(g.regionToMask(g.group(CONTOURS), { size, foreground: 255 }), union);
});

test("any mask comes back from its region, holes and islands included", () => {
  for (const mask of SAMPLES.filter(({ data }) => data.includes(1))) {
    expectPixels(g.regionToMask(g.maskToRegion(mask), { size: mask }), mask);
  }
  const ring = drawn("#####", "#...#", "#.#.#", "#...#", "#####");
  expect(g.maskToRegion(ring).contours).toMatchObject([{ holes: [{}] }, { points: [{ x: 2 }] }]);
  expect(g.maskToRegion(binaryOf(3, 3, () => false)).contours).toEqual([]);
});

test("there is no cap on points", () => {
  const mask = speckle(500, 400, 0.6);
  const json = g.regionToJson(g.maskToRegion(mask));
  expect(json.match(/"x"/g).length).toBeGreaterThan(100_000);
  expectPixels(g.regionToMask(g.regionFromJson(json), { size: mask }), mask);
});

test("a region is clipped to size, and one that misses it gives both extents", () => {
  const small = { width: 4, height: 2 };
  expect(rowsOf(g.regionToMask(g.rect(2, -5, 9, 6), { size: small }))).toEqual(["..##", "...."]);
  expect(() => g.regionToMask(g.rect(9, 0, 2, 2), { size: small })).toThrow(/8.5 to 10.5.*4x2/);
});

test("bad input names its cause", () => {
  expect(() => g.regionToMask(g.rect(0, 0, 1e6, 1e6))).toThrow(/more than an image holds/);
  expect(() => g.regionToMask(g.group([]))).toThrow(/no contours/);
  expect(() => g.regionToMask(g.rect(0.7, 0.7, 0.1, 0.1))).toThrow(/no pixel centre/);
  expect(() => g.maskToRegion(noiseImage(3, 3))).toThrow(/threshold\(/);
  expect(() => g.regionFromJson("roi.json")).toThrow(/not JSON/);
  expect(() => g.regionFromJson('{"type":"rect","x":1}')).toThrow(/must hold a region/);
  expect(() => g.regionFromJson('{"format":"graticule-region","version":2}')).toThrow(/update/);
});
