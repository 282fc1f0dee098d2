import { describe, expect, test } from "vitest";
import * as g from "../../src/index.js";
import { presentationOf } from "../../src/result/result.js";
import { disc, drawScene, slab, without } from "../support/edges.js";
import { watchNotices } from "../support/notices.js";

const notices = watchNotices();
const image = drawScene(120, 100, disc({ x: 60, y: 50 }, 30));
const across = ({ x, width }: g.Rect) => g.line(g.point(x, 50), g.point(x + width - 1, 50));
const around = ({ x }: g.Rect) => g.annulus({ x: 60, y: 50, inner: 15, outer: x < 0 ? 70 : 40 });
const color = (from: g.Image) => g.convert(from, { kind: "rgb" });
const spectrum = g.learnColor(color(image));

type Tool = (image: g.Image, roi: g.Rect, options: { strict?: boolean }) => unknown;
const TOOLS: Record<string, Tool> = {
  lightMeter: g.lightMeter,
  quantify: g.quantify,
  rake: g.rake,
  clampOutside: g.clampOutside,
  clampInside: (im, roi, o) => g.clampInside(im, { ...roi, y: 40, height: 20 }, o),
  histogram: (im, roi, o) => g.histogram(im, { roi, ...o }),
  centroid: (im, roi, o) => g.centroid(im, { roi, ...o }),
  projections: (im, roi, o) => g.projections(im, { roi, ...o }),
  autoThreshold: (im, roi, o) => g.autoThreshold(im, { roi, ...o }),
  meanColor: (im, roi, o) => g.meanColor(color(im), { roi, ...o }),
  colorHistogram: (im, roi, o) => g.colorHistogram(color(im), { roi, ...o }).red,
  matchColor: (im, roi, o) => g.matchColor(color(im), spectrum, { roi, ...o })[0],
  lineProfile: (im, roi, o) => g.lineProfile(im, across(roi), o),
  findEdges: (im, roi, o) => g.findEdges(im, across(roi), o)[0],
  findCrossings: (im, roi, o) => g.findCrossings(im, across(roi), o)[0],
  findEdgePairs: (im, roi, o) => g.findEdgePairs(im, across(roi), o)[0],
  lineGauge: (im, roi, o) => g.lineGauge(im, across(roi), o),
  findStraightEdge: (im, roi, o) =>
    g.findStraightEdge(
      im,
      { ...roi, y: 42, height: 16 },
      { polarity: "rising", select: "last", ...o },
    ),
  spoke: (im, roi, o) => g.spoke(im, around(roi), o),
  findCircularEdge: (im, roi, o) =>
    g.findCircularEdge(im, around(roi), { direction: "outward", ...o }),
};

describe.each(Object.entries(TOOLS))("%s", (name, tool) => {
  const inside = g.rect(10, 10, 100, 80);
  const expectClipped = (from: g.Image, roi: g.Rect, cause: RegExp) => {
    const found = tool(from, roi, {});
    expect(found).toMatchObject({ clipped: true });
    expect(presentationOf(found)?.summary).toMatch(/clipped/);
    expect(notices()).toEqual([expect.stringMatching(new RegExp(`^${name}: .*${cause.source}`))]);
    expect(() => tool(from, roi, { strict: true })).toThrow(cause);
  };

  test("says when its area is partly off the image, and only then", () => {
    for (const roi of [inside, g.rect(0, 0, 120, 100)]) {
      expect(tool(image, roi, { strict: true })).not.toHaveProperty("clipped");
    }
    expectClipped(image, g.rect(-20, 10, 130, 80), /partly off the 120x100 image/);
  });

  test("says when its area holds fill", () => {
    const framed = g.shift(g.shift(image, -24, 0), 24, 0, { fill: 50 });
    expectClipped(g.gaussian(framed), inside, /fill/);
  });
});

test("fill is known after correcting, turning, cropping and resizing, but not after a quarter turn", () => {
  const corners = [g.point(20, 10), g.point(100, 10), g.point(115, 90), g.point(5, 90)];
  const world = [g.point(0, 0), g.point(9, 0), g.point(9, 9), g.point(0, 9)];
  const tilted = g.learnPointCalibration(
    image,
    corners.map((p, i) => ({ ...p, world: world[i] })),
  );
  const corrected = g.correctImage(g.calibrate(image, tilted));
  const turned = g.rotate(image, 30);
  const filled = [
    corrected,
    turned,
    g.resize(turned, { scale: 0.5 }),
    g.extract(turned, g.rect(0, 0, 50, 50)),
  ];
  for (const each of filled) expect(g.histogram(each).clipped).toBe(true);
  const clean = [g.rotate(image, 90, { expand: true }), g.extract(turned, g.rect(40, 30, 40, 40))];
  for (const each of clean) expect(g.histogram(each).clipped).toBeUndefined();
  notices();
  g.calibrate(corrected, tilted);
  expect(notices()).toEqual([expect.stringMatching(/^calibrate: the image is already corrected/)]);
});

test("an image can be moved any number of times", () => {
  let moved = g.createImage({ width: 8, height: 8 });
  for (let i = 0; i < 6000; i++) moved = g.shift(moved, i % 2 ? 1 : -1, 0);
  expect(g.lightMeter(moved, g.rect(1, 0, 7, 8)).clipped).toBeUndefined();
  expect(g.lightMeter(moved, g.rect(0, 0, 7, 8)).clipped).toBe(true);
});

test("a mask from a larger image, and each contour of a group, say if they are cut", () => {
  const small = g.resize(image, { scale: 0.5 });
  expect(g.lightMeter(small, g.threshold(image)).clipped).toBe(true);
  expect(g.quantify(small, g.label(g.threshold(image))).clipped).toBe(true);
  const { regions } = g.quantify(image, g.group([g.rect(5, 5, 9, 9), g.rect(115, 5, 9, 9)]));
  expect(regions.map(({ clipped }) => clipped)).toEqual([undefined, true]);
});

test("tools without a field for it give a notice", () => {
  const roi = g.rect(-9, 0, 60, 60);
  g.extract(image, roi);
  g.unwrap(image, around(roi));
  g.countObjects(image, { roi });
  g.learnColor(color(image), { roi });
  g.findCrossings(g.convert(image, { depth: "u16" }), across(g.rect(0, 0, 99, 1)));
  g.lightMeter(
    g.createImage({ width: 2, height: 1, depth: "f32", data: [1, NaN] }),
    g.rect(0, 0, 2, 1),
  );
  const names = ["extract", "unwrap", "countObjects", "learnColor", "findCrossings", "lightMeter"];
  expect(notices().map((text) => text.split(":")[0])).toEqual(names);
});

test("a clamp says when the part reaches past its rectangle", () => {
  expect(g.clampOutside(image, g.rect(22, 10, 77, 80), { strict: true })?.distance).toBeCloseTo(
    60,
    0,
  );
  expect(g.clampOutside(image, g.rect(35, 10, 70, 80))?.clipped).toBe(true);
  const plate = without(slab({ x: 20, y: 50 }, 150, 200), disc({ x: 50, y: 50 }, 12));
  expect(g.clampOutside(drawScene(120, 100, plate), g.rect(0, 0, 120, 100))?.clipped).toBe(true);
});

test("a coordinate system says when a side was sought off the image", () => {
  const part = drawScene(120, 100, slab({ x: 60, y: 50 }, 70, 50));
  const sides = (height: number) => [g.rect(40, 60, 40, height), g.rect(5, 35, 40, 30)];
  expect(g.findCoordinateSystem(part, sides(35))).not.toHaveProperty("clipped");
  expect(g.findCoordinateSystem(part, sides(60))?.clipped).toBe(true);
});

test("the corners that extract made transparent are not measured in silence", () => {
  const round = g.extract(image, g.oval({ x: 60, y: 50, width: 50, height: 50 }));
  g.histogram(round);
  expect(notices()).toEqual([expect.stringMatching(/roi: image.alpha/)]);
  expect(g.histogram(round, { roi: round.alpha, strict: true }).mean).toBeCloseTo(200, 0);
});

test("a polygon that crosses itself, and results of two scales, give a notice", () => {
  const [a, b, c, d] = [g.point(0, 0), g.point(4, 0), g.point(4, 4), g.point(0, 4)];
  const spot = (from: g.Image) => g.centroid(from) ?? a;
  g.polygonArea([a, b, c, d]);
  g.measureDistance(spot(image), spot(g.invert(image)));
  expect(notices()).toEqual([]);
  g.polygonArea([a, c, b, d]);
  g.measureDistance(spot(image), spot(g.resize(image, { scale: 2 })));
  expect(notices()).toEqual([
    expect.stringMatching(/cross/),
    expect.stringMatching(/different sizes/),
  ]);
});
