import fc from "fast-check";
import { expect, test } from "vitest";
import { resolveArea } from "../../src/image/area.js";
import { withParts } from "../../src/image/image.js";
import * as g from "../../src/index.js";
import { noiseImage, onEveryTarget } from "../support/images.js";

const image = g.createImage({ width: 60, height: 50 });

function covered(roi) {
  const { runs } = resolveArea("test", image, { roi });
  const pixels = [];
  for (let i = 0; i < runs.length; i += 3) {
    for (let x = runs[i + 1]; x < runs[i + 2]; x++) pixels.push(runs[i] * 60 + x);
  }
  return pixels;
}
const where = (inside) => [...Array(3000).keys()].filter((i) => inside(i % 60, Math.floor(i / 60)));
const real = (min, max) => fc.integer({ min: min * 97, max: max * 97 }).map((n) => n / 97 + 0.0013);

test("a rect covers exactly its pixels, clipped to the image", () => {
  expect(covered(g.rect(55, -2, 10, 4))).toEqual(where((x, y) => x >= 55 && y < 2));
});

test("turned rectangles and ovals cover the pixel centres inside them", () => {
  const sizes = { width: real(3, 70), height: real(3, 70), angle: real(-180, 180) };
  fc.assert(
    fc.property(fc.record({ x: real(10, 50), y: real(10, 40), ...sizes }), (shape) => {
      const [cos, sin] = [Math.cos, Math.sin].map((f) => f((shape.angle * Math.PI) / 180));
      const local = (x, y) => [
        (2 * ((x - shape.x) * cos - (y - shape.y) * sin)) / shape.width,
        (2 * ((x - shape.x) * sin + (y - shape.y) * cos)) / shape.height,
      ];
      const inRect = (x, y) => local(x, y).every((c) => Math.abs(c) < 1);
      expect(covered(g.rotatedRect({ ...shape }))).toEqual(where(inRect));
      expect(covered(g.oval({ ...shape }))).toEqual(
        where((x, y) => Math.hypot(...local(x, y)) < 1),
      );
    }),
  );
});

test("a sector runs counter-clockwise from its start", () => {
  fc.assert(
    fc.property(real(-360, 360), real(20, 359), real(0, 10), (start, sweep, inner) => {
      const inside = (x, y) => {
        const angle = (Math.atan2(25.2 - y, x - 30.1) * 180) / Math.PI;
        const radius = Math.hypot(x - 30.1, y - 25.2);
        return radius >= inner && radius <= 28 && (angle - start + 1080) % 360 <= sweep;
      };
      const sector = g.annulus({ x: 30.1, y: 25.2, inner, outer: 28, start, end: start + sweep });
      expect(covered(sector)).toEqual(where(inside));
    }),
  );
});

test("a polygon includes its outline, and a line has one pixel for each step", () => {
  const triangle = g.polygon([g.point(5, 5), g.point(25, 5), g.point(5, 25)]);
  expect(covered(triangle)).toEqual(where((x, y) => x >= 5 && y >= 5 && x + y <= 30));
  expect(covered(g.line(g.point(2, 3), g.point(41, 20)))).toHaveLength(40);
});

test("a mask is placed at its offset", () => {
  const mask = withParts(noiseImage(130, 9, { kind: "binary" }), { offset: { x: -70, y: 45 } });
  const expected = where((x, y) => y >= 45 && mask.data[(y - 45) * 130 + x + 70] !== 0);
  onEveryTarget(() => expect(covered(mask)).toEqual(expected));
});

test("a region off the image is an error that gives both extents", () => {
  expect(() => covered(g.rect(100, 0, 10, 10))).toThrow(/x 99.5 to 109.5.*60x50/);
});

test("a rect follows a part that turns a quarter", () => {
  const reference = { origin: g.point(0, 0), angle: 0, yAxis: "up" };
  const current = { origin: g.point(10, 40), angle: 90, yAxis: "up" };
  expect(g.transformRegion(g.rect(4, 1, 3, 5), { reference, current })).toEqual(
    g.rotatedRect({ x: 13, y: 35, width: 3, height: 5, angle: 90 }),
  );
});
