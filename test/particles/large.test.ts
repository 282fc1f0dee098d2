import { getHeapStatistics } from "node:v8";
import { expect, test } from "vitest";
import * as g from "../../src/index.js";
import { DISPLAY } from "../../src/result/presentation.js";
import { presentationOf } from "../../src/result/result.js";
import { stillPixels } from "../support/render.js";
import { drawn } from "./support.js";
import { WORST_CASES } from "./worst-cases.js";

const SIZE = 1000;
const measure = ["holeCount", "maxFeret", "perimeter"] as const;

test("a checkerboard is one particle full of holes, or half a million", () => {
  const board = WORST_CASES.checkerboard(SIZE);
  const expected = { area: SIZE ** 2 / 2, holeCount: (SIZE - 2) ** 2 / 2 };
  expect(g.findParticles(board, { measure })).toMatchObject([expected]);
  expect(g.label(board, { connectivity: 4 }).data.at(-1)).toBe(SIZE ** 2 / 2);
});

test("a spiral is one particle without holes, and floods without recursion", () => {
  const spiral = WORST_CASES.spiral(SIZE);
  expect(g.findParticles(spiral, { measure, connectivity: 4 })).toMatchObject([{ holeCount: 0 }]);
  expect(g.findParticles(g.fillHoles(spiral))).toEqual(g.findParticles(spiral));
  expect(g.findParticles(g.splitParticles(spiral))).toEqual(g.findParticles(spiral));
});

test("one image-sized particle has exact sums, and one disc", () => {
  const full = WORST_CASES["one particle"](2001);
  const [{ sumXX, x }] = g.findParticles(full, { measure: ["sumXX"] });
  expect([sumXX, x]).toEqual([(2001 * 2000 * 2001 * 4001) / 6, 1000]);
  // The frame is no outline, so the disc needs a margin.
  expect(g.findCircles(full)).toEqual([]);
  const inset = g.regionToMask(g.rect(1, 1, 2001, 2001), { size: { width: 2003, height: 2003 } });
  expect(g.findCircles(inset)).toMatchObject([{ area: 2001 ** 2 }]);
});

test("a million particles show as a summary", async () => {
  const found = g.findParticles(WORST_CASES["single pixels"](2000));
  expect(found.at(-1)).toMatchObject({ label: 1e6, x: 1998, y: 1998 });
  const bundle = await found[DISPLAY]();
  expect(bundle["text/plain"]).toContain("1,000,000 particles of area 1 px²");
  expect(JSON.stringify(bundle).length).toBeLessThan(1e6);
});

test("a list that would fill the heap is refused, but its image can be filtered", () => {
  // Each measurement of a particle takes at least a slot and a boxed number.
  const count = getHeapStatistics().heap_size_limit / (60 * 24) / 2;
  const specks = WORST_CASES["single pixels"](2 * Math.ceil(Math.sqrt(count)));
  expect(() => g.findParticles(specks, { measure: "all" })).toThrow(/GB.*filterParticles/);
  expect(g.findParticles(g.filterParticles(specks, { area: { min: 2 } }))).toEqual([]);
});

test("a selection shows just its own particles, outlined, numbered and listed", async () => {
  const found = g.findParticles(drawn(".........", ".###..#..", ".###.....", "........."));
  const [picture, table] = presentationOf(found.filter(({ area }) => area === 1)).panels;
  const corners = [
    [5.5, 0.5],
    [6.5, 0.5],
    [6.5, 1.5],
    [5.5, 1.5],
  ].map(([x, y]) => ({ x, y }));
  expect(picture).toMatchObject({
    marks: [{ label: "2", shape: { points: expect.arrayContaining(corners) } }],
  });
  expect(table.type === "table" && table.row(0)).toEqual([2, 1, 6, 1, 6, 1, 1, 1]);
  expect(presentationOf(found.slice(9)).summary).toBe("0 particles");
  expect((await stillPixels(found)).width).toBeGreaterThan(9);
});
