import { expect, test } from "vitest";
import * as g from "../../src/index.js";
import { resultList } from "../../src/result/result.js";
import { stillPixels } from "../support/render.js";

const black = g.createImage({ width: 200, height: 160 });

/** The area, centre and bounds of what a drawing paints red. */
function ink(drawing, style = {}) {
  const { data } = g.mergeOverlay(g.addOverlay(black, drawing, { color: "red", ...style }));
  const found = { area: 0, x: 0, y: 0, left: 200, right: 0, top: 160, bottom: 0 };
  for (let at = 0; at < 200 * 160; at++) {
    const [share, x, y] = [(data[3 * at] - data[3 * at + 1]) / 255, at % 200, Math.floor(at / 200)];
    if (share <= 0) continue;
    found.area += share;
    found.x += share * x;
    found.y += share * y;
    [found.left, found.right] = [Math.min(found.left, x), Math.max(found.right, x)];
    [found.top, found.bottom] = [Math.min(found.top, y), Math.max(found.bottom, y)];
  }
  return { ...found, x: found.x / found.area, y: found.y / found.area };
}

const centre = { x: 100, y: 80 };
const square = [g.point(80, 60), g.point(120, 60), g.point(120, 100), g.point(80, 100)];

test.each([
  ["rect", g.rect(90, 75, 21, 11), 231],
  ["rotatedRect", g.rotatedRect({ ...centre, width: 60, height: 20, angle: 25 }), 1200],
  ["oval", g.oval({ ...centre, width: 80, height: 40 }), Math.PI * 800],
  ["annulus", g.annulus({ ...centre, inner: 20, outer: 40 }), Math.PI * 1200],
  ["polygon", g.polygon(square), 1600],
])("a filled %s has its area and centre", (_name, shape, area) => {
  const found = ink(shape, { fill: true });
  expect(found.area / area).toBeCloseTo(1, 1.7);
  expect(Math.hypot(found.x - 100, found.y - 80)).toBeLessThan(0.1);
});

test("outlines have the width that is asked for", () => {
  expect(ink(g.polygon(square), { lineWidth: 3 }).area).toBeCloseTo(160 * 3, 0);
  expect(ink(g.line(g.point(10, 7), g.point(29, 7)), { lineWidth: 1 })).toMatchObject({
    area: 20,
    top: 7,
    bottom: 7,
  });
  expect(ink(g.polyline(square), { lineWidth: 1 }).area).toBeCloseTo(121, 0);
});

test("a sector runs counter-clockwise", () => {
  const found = ink({
    type: "arc",
    ...centre,
    width: 80,
    height: 80,
    start: 0,
    end: 90,
    fill: true,
  });
  const reach = (4 * 40) / (3 * Math.PI);
  expect(found.area / (Math.PI * 400)).toBeCloseTo(1, 1.7);
  expect(Math.hypot(found.x - 100 - reach, found.y - 80 + reach)).toBeLessThan(0.2);
});

test("points are a pixel, a cross or a pattern", () => {
  const points = (symbol) => ink({ type: "points", points: [centre], symbol });
  expect(points("pixel")).toMatchObject({ area: 1, ...centre });
  expect(points("cross").x).toBeCloseTo(100, 1);
  expect(points([[1, 0, 1]])).toMatchObject({ area: 2, left: 99, right: 101, top: 80 });
});

test("text is aligned, anchored, turned and styled", () => {
  const text = (more) => ink({ type: "text", ...centre, text: "HHHH", size: 20, ...more });
  expect(text({}).left).toBeGreaterThanOrEqual(100);
  expect(text({}).bottom).toBeLessThanOrEqual(81);
  expect(text({ align: "right" }).right).toBeLessThanOrEqual(100);
  expect(Math.abs(text({ align: "center" }).x - 100)).toBeLessThan(1);
  expect(text({ anchor: "top" }).top).toBeGreaterThan(80);
  expect(text({ angle: 90 }).top).toBeLessThan(30);
  for (const style of ["bold", "underline", "strikeout"]) {
    expect(text({ [style]: true }).area).toBeGreaterThan(text({}).area + 20);
  }
  expect(text({ color: "black", background: "red" }).area).toBeGreaterThan(1000);
});

test("a bitmap and an SVG drawing fill their boxes", () => {
  const data = Array.from({ length: 18 }, (_, at) => (at % 3 ? 0 : 255));
  const image = g.createImage({ width: 3, height: 2, kind: "rgb", data });
  const box = { area: 6, left: 10, right: 12, top: 20, bottom: 21 };
  expect(ink({ type: "bitmap", x: 10, y: 20, image })).toMatchObject(box);
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 3 2"><rect width="3" height="2" fill="red"/></svg>';
  expect(ink({ type: "svg", x: 10, y: 20, width: 3, height: 2, svg })).toMatchObject(box);
});

test("overlays pile up, are copied and cleared, and leave the pixels alone", () => {
  const once = g.addOverlay(black, g.rect(0, 0, 9, 9), { fill: true, color: "red" });
  const twice = g.addOverlay(once, g.rect(0, 0, 9, 9), { fill: true, color: "blue" });
  expect([...g.mergeOverlay(twice).data.subarray(0, 3)]).toEqual([0, 0, 255]);
  expect(g.mergeOverlay(twice).overlay).toEqual([]);
  expect(g.copyOverlay(once, twice).overlay).toHaveLength(3);
  expect(g.clearOverlay(twice).overlay).toEqual([]);
  expect(twice.data).toBe(black.data);
  expect(black.overlay).toEqual([]);
  expect(black.data.some(Boolean)).toBe(false);
});

test("a result is drawn as it shows itself", () => {
  const found = resultList([g.rect(90, 75, 21, 11)], (boxes) => ({
    summary: "",
    panels: [
      { type: "picture", image: black, marks: boxes.map((shape) => ({ type: "shape", shape })) },
    ],
  }));
  expect(ink(found, { fill: true }).area).toBe(231);
  expect(g.addOverlay(black, found.slice(1)).overlay).toEqual([]);
});

test("a stroke keeps its width when a large picture is scaled down", async () => {
  const large = g.createImage({ width: 8000, height: 4000 });
  const across = g.line(g.point(0, 1999.5), g.point(7999, 1999.5));
  const { at, width } = await stillPixels(g.addOverlay(large, across, { color: "white" }));
  expect(width).toBe(800);
  const isLit = [197, 198, 199, 200, 201, 202].map((y) => at(400, y)[0] > 200);
  expect(isLit).toEqual([false, false, true, true, false, false]);
});

test.each([
  [
    { type: "text", x: 1, y: 1, txt: "a" },
    /addOverlay \(text\): no option "txt"; did you mean "text"/,
  ],
  [{ type: "text", x: NaN, y: 1, text: "a" }, /x must be a number/],
  [{ type: "text", x: 1, y: 1, text: "a", color: "gren" }, /color must be a CSS colour/],
  [{ type: "svg", x: 1, y: 1, width: 5, height: 5, svg: "logo.svg" }, /the text of an SVG/],
  [{ type: "circle" }, /pass a region, a result, or a mark/],
  [undefined, /cannot draw undefined/],
])("a bad mark is refused: %j", (mark, message) => {
  expect(() => g.addOverlay(black, mark)).toThrow(message);
});
