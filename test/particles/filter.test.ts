import { describe, expect, test } from "vitest";
import * as g from "../../src/index.js";
import { noiseImage } from "../support/images.js";
import { drawn, rowsOf } from "./support.js";

// Areas 1 to 4, of which the first touches the border.
const bars = drawn("...............", "#.##.###.####..", "...............");
const kept = (image: g.Image) => g.findParticles(image).map(({ area }) => area);

describe.each<[g.ParticleCriteria | g.ParticleCriteria[], number[]]>([
  [{ area: { min: 2, max: 3 } }, [2, 3]],
  [{ area: [2, 2] }, [2]],
  [{ area: { min: 2, below: 3 } }, [2]],
  [{ area: { min: 2, below: 4, exclude: true } }, [1, 4]],
  [{ area: { max: 3 }, touchesBorder: false }, [2, 3]],
  [
    [{ area: 1 }, { maxFeret: { min: 4 } }],
    [1, 4],
  ],
  [{ world: { area: { min: 10 } } }, [3, 4]],
  [{ typeFactor: {} }, []],
  [[], []],
  [{}, [1, 2, 3, 4]],
])("the criteria %j", (criteria, areas) => {
  const image = g.calibrate(bars, g.simpleCalibration(bars, { pixelSize: 2, unit: "mm" }));
  const others = [1, 2, 3, 4].filter((area) => !areas.includes(area));

  test("filter an image", () => {
    expect(kept(g.filterParticles(image, criteria))).toEqual(areas);
    expect(kept(g.filterParticles(image, criteria, { exclude: true }))).toEqual(others);
  });

  test("select from a list", () => {
    const all = g.findParticles(image, { measure: "all" });
    expect(kept(g.particlesToMask(g.selectParticles(all, criteria)))).toEqual(areas);
    expect(g.selectParticles(all, criteria, { exclude: true }).map((p) => p.area)).toEqual(others);
  });
});

test("a predicate sees what measure lists, and labels are kept", () => {
  const long = g.filterParticles(g.label(bars), (p) => p.longestRun > 3, {
    measure: ["longestRun"],
  });
  expect(Array.from(long.data.filter(Boolean))).toEqual([4, 4, 4, 4]);
});

test("gray criteria look at the source", () => {
  const source = g.createImage({ width: 15, height: 3, data: [...Array(45).keys()] });
  expect(kept(g.filterParticles(bars, { grayMean: { below: 21 } }, { source }))).toEqual([1, 2]);
});

test("bad criteria name their cause", () => {
  const filter = (criteria) => () => g.filterParticles(bars, criteria);
  expect(filter({ Area: 3 })).toThrow(/did you mean "area"/);
  expect(filter({ area: "1-2" })).toThrow(/limits such as \{ min/);
  expect(filter({ area: { mn: 2 } })).toThrow(/did you mean "min"/);
  expect(filter({ area: { min: 3, max: 2 } })).toThrow(/swap/);
  expect(filter({ area: { min: Number.NaN } })).toThrow(/min must be a number/);
  expect(filter({ grayMean: 3 })).toThrow(/source/);
  expect(filter({ world: { area: 3 } })).toThrow(/calibrat/);
  expect(filter(undefined)).toThrow(/criteria must be/);
  expect(() => g.selectParticles(g.findParticles(bars), { heywood: 1 })).toThrow(/\["heywood"\]/);
  expect(() => g.filterParticles(noiseImage(3, 3), {})).toThrow(/threshold\(/);
});

describe("countObjects", () => {
  const shapes = drawn("#.........", "..###..##.", "..#.#.....", "..###...#.", "..........");
  const gray = g.createImage({ width: 10, height: 5, data: shapes.data.map((v) => 127 + v) });
  const areas = (options: g.CountObjectsOptions) =>
    g.countObjects(gray, options).map((o) => o.area);

  test("takes the threshold itself as bright, at any depth", () => {
    expect(areas({})).toEqual([1, 8, 2, 1]);
    for (const depth of ["u8", "u16", "i16", "u32", "f32"] as const) {
      const image = g.createImage({ ...gray.toJSON(), depth, data: gray.data });
      const dark = g.countObjects(image, { objects: "dark", threshold: 128, connectivity: 4 });
      expect(dark.map(({ area }) => area)).toEqual([37, 1]);
    }
  });

  test("has exclusive size limits, fills holes and rejects the border", () => {
    expect(areas({ minArea: 2, maxArea: 7 })).toEqual([2]);
    expect(areas({ fillHoles: true, rejectBorder: true })).toEqual([9, 2, 1]);
    expect(areas({ fillHoles: true, roi: g.rect(0, 0, 4, 5) })).toEqual([1, 5]);
  });

  test("reports shape, numbers from 1, and works on colour", () => {
    const found = g.countObjects(g.convert(gray, { kind: "rgb" }), { minArea: 2 });
    expect(found).toMatchObject([
      { label: 1, x: 3, y: 2, holeCount: 1 },
      { label: 2, orientation: 0, aspectRatio: Math.sqrt(5) },
    ]);
    expect(rowsOf(g.particlesToMask(found))[1]).toBe("..###..##.");
  });

  test("names what is missing", () => {
    expect(() => g.countObjects(noiseImage(3, 3, { depth: "u16" }))).toThrow(/give a threshold/);
    expect(() => areas({ minArea: 6, maxArea: 5 })).toThrow(/swap/);
  });
});
