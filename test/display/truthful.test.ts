// A display may round and leave out, but never so that it shows something false.
import { expect, test, vi } from "vitest";
import { chartFigure } from "../../src/display/chart.js";
import { shadingOf } from "../../src/display/shading.js";
import { tableText } from "../../src/display/table.js";
import { pictureTile } from "../../src/display/tile.js";
import * as g from "../../src/index.js";
import { rangeEnds, significant } from "../../src/result/numbers.js";
import type { Series } from "../../src/result/panels.js";
import { presentationOf } from "../../src/result/result.js";
import { smallTable } from "../../src/study/table.js";

test("digits before the point are never made zeros", () => {
  const values = [106554516.0000001, -106554516.4, 999999.7, 12345.678, 1.23456789e-9, 3.4e38];
  const { rows } = tableText(
    smallTable(
      ["a"],
      values.map((value) => [value]),
    ),
    9,
  );
  expect(rows.flat()).toEqual([
    "106554516",
    "-106554516",
    "1000000",
    "12345.7",
    "1.23457e-9",
    "3.4e+38",
  ]);
  expect(significant(123456789012.5, 4)).toBe("123456789013");
  expect(rangeEnds(1000.125, 1000.375, 4)).toEqual(["1000.13", "1000.38"]);
  const image = g.createImage({ width: 2, height: 1, depth: "u32", data: [106554516, 206554517] });
  expect(shadingOf(image).note).toBe("shown from 106554516 to 206554517");
  expect(presentationOf(g.histogram(image))?.summary).toContain("mean 156554517");
});

const chartOf = (series: Series) =>
  chartFigure({ type: "chart", series: [series], xLabel: "", yLabel: "" }, 560);

test("a chart's ticks differ, however large the values", async () => {
  const chart = await chartOf({ style: "line", x: [0, 1], y: [106554510, 106554520] });
  expect(chart.textContent).toContain("106554516");
});

test("a long series keeps a spike beside a gap, and a lone dot between others", async () => {
  const x = Array.from({ length: 6000 }, (_, i) => i);
  const line = await chartOf({ style: "line", x, y: x.map((i) => [NaN, 900][i - 4] ?? 1) });
  expect(line.textContent).toContain("800");
  const y = x.map((i) => (i === 3001 ? 50 : 100 * (i % 2)));
  const dots = await chartOf({ style: "dots", x, y });
  expect(
    new Set([...dots.querySelectorAll("circle")].map((dot) => dot.getAttribute("cy"))).size,
  ).toBe(3);
});

/** Levels from 100 to 299, with some samples replaced. */
function frame(depth: g.Depth, odd: Record<number, number>, kind: "gray" | "rgb" = "gray") {
  const length = 400 * 300 * (kind === "rgb" ? 3 : 1);
  const data = Array.from({ length }, (_, i) => odd[i] ?? 100 + (i % 200));
  return g.createImage({ width: 400, height: 300, depth, kind, data });
}

test.each<[g.Depth, Record<number, number>, string]>([
  ["u16", { 4007: 65535 }, "1 pixel off the scale: 65535 at 7, 10"],
  ["u16", { 1: 3000, 2: 65535, 3: 9000 }, "3 pixels off the scale, the farthest 65535 at 2, 0"],
  ["i16", { 5: -32768, 6: 20000 }, "2 pixels off the scale, the farthest -32768 at 5, 0"],
  ["u32", { 400: 4294967295 }, "1 pixel off the scale: 4294967295 at 0, 1"],
  ["f32", { 0: NaN, 1: Infinity, 9: -1e30 }, "1 pixel off the scale: -1e+30 at 9, 0"],
])("outliers of %s neither set the range nor go unseen: %j", (depth, odd, caption) => {
  const image = frame(depth, odd);
  expect(shadingOf(image)).toMatchObject({ low: 100, high: 299 });
  expect(pictureTile({ type: "picture", image }, { width: 80, height: 60 }).caption).toBe(caption);
});

test("nor in colour, in a merged picture, or in the noise of a stress test", async () => {
  expect(shadingOf(frame("u16", { 7: 65535 }, "rgb"))).toMatchObject({ low: 100, high: 299 });
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  const image = frame("u16", { 7: 65535 });
  expect(g.mergeOverlay(image).data[3 * 199]).toBe(255);
  expect(warn.mock.calls.join()).toContain("65535 at 7, 0");
  const { safe } = await g.stress(image, () => true, { blur: [], light: [], rotation: [] });
  expect(safe.noise?.[1]).toBeCloseTo((50 * 199) / 255, 1);
});

test("a small feature, a lone dot and a chosen range keep their extremes", () => {
  const spot = Object.fromEntries(Array.from({ length: 50 }, (_, i) => [i, 5000]));
  expect(shadingOf(frame("u16", { ...spot, 99: 65535 })).high).toBe(5000);
  const dot = g.createImage({ width: 400, height: 400, depth: "f32" });
  dot.data[77777] = 9;
  for (const range of ["auto", "full", { percentiles: [0, 100] }] as const) {
    expect(shadingOf(dot, { range })).toMatchObject({ low: 0, high: 9, outliers: undefined });
  }
});

test("a gallery says when its pictures are on different scales", () => {
  const images = [frame("u16", {}), frame("u16", {})];
  const last = (options: g.GalleryOptions) =>
    presentationOf(g.gallery(images, options))?.panels.at(-1);
  expect(last({})).toMatchObject({ lines: [expect.stringContaining("stretched by itself")] });
  expect(last({ range: [0, 300] })?.type).toBe("picture");
});
