import { describe, expect, test } from "vitest";
import * as g from "../../src/index.js";
import { expectEverywhere, expectPixels, noiseImage } from "../support/images.js";
import { lacksPython, python } from "../support/oracle.js";
import { binaryOf, blobs, drawn, rowsOf, SAMPLES, speckle } from "./support.js";

const patternOf = (rows: string) =>
  rows.split("/").map((row) => [...row].map((cell) => (cell === "x" ? cell : Number(cell))));

// A hexagonal 3x3 loses its right corners on even rows, and its left ones on odd rows.
const DEFINITIONS = `
  def by_grid(operation, cells, grid):
      if grid == "square": return operation(cells)
      even, odd = cells.copy(), cells.copy()
      even[::2, 2] = odd[::2, 0] = -1
      result = operation(even)
      result[1::2] = operation(odd)[1::2]
      return result
  def hits(a, cells, outside=0):
      windows = np.lib.stride_tricks.sliding_window_view(
          np.pad(a, [(n // 2,) for n in cells.shape], constant_values=outside), cells.shape)
      return (windows[..., cells >= 0] == cells[cells >= 0]).all(-1)
  def cells_of(rows):
      return np.array([[-1 if c == "x" else int(c) for c in row] for row in rows.split("/")])
  def E(a, outside=1):
      return by_grid(lambda cells: hits(a, cells, outside), cells_of(rows), grid)
  D = lambda a: ~E(~a)
  O, C = lambda a: D(E(a)), lambda a: E(D(a))
  I = binary > 0
`;
const oracle = (code: string, binary: g.Image, rows = "111/111/111", grid = "square") =>
  python(DEFINITIONS + code.replace(/^\n?\s*/, "  ").replaceAll("\n      ", "\n  "), {
    binary,
    rows,
    grid,
  });

describe.skipIf(lacksPython()).each(["square", "hexagonal"] as const)("in a %s grid", (grid) => {
  const binary = blobs(150, 90, 3, 5);
  binary.data.set(binary.data.map((value, i) => value * (1 + (i % 255))));

  test.each([
    ["erode", "E(I)"],
    ["dilate", "D(I)"],
    ["open", "O(I)"],
    ["close", "C(I)"],
    ["properOpen", "I & C(O(C(I)))"],
    ["properClose", "I | O(C(O(I)))"],
    ["autoMedian", "O(C(O(I))) | (I & C(O(C(I))))"],
    ["innerGradient", "I & ~E(I)"],
    ["outerGradient", "D(I) & ~I"],
    ["gradient", "D(I) & ~E(I)"],
  ] as const)("%s is %s", async (name, formula) => {
    const basic = { erode: g.erode, dilate: g.dilate }[name];
    const result = basic?.(binary, { grid }) ?? g.morphology(binary, name as never, { grid });
    expect(result.kind).toBe("binary");
    expectPixels(result, await oracle(`image(${formula})`, binary, undefined, grid));
  });

  test.each(["00x/011/x1x", "110/100/xx1", "000/000/000"])("hit-miss by %s", async (rows) => {
    const pattern = patternOf(rows);
    for (const sample of [binary, ...SAMPLES]) {
      const expected = (formula: string) => oracle(`image(${formula})`, sample, rows, grid);
      expectEverywhere(() => g.hitMiss(sample, pattern, { grid }), await expected("E(I, 0)"));
      expectPixels(g.thin(sample, pattern, { grid }), await expected("I & ~E(I, 0)"));
      expectPixels(g.thicken(sample, pattern, { grid }), await expected("I | E(I, 0)"));
    }
  });

  test.each(["111/111/111", "x1x/111/x1x", "1xx/x11/xxx"])("erosionMap by %s", async (rows) => {
    const element = patternOf(rows.replaceAll("x", "0")) as number[][];
    const code = `
      count = np.zeros(I.shape)
      while I.any(): count, I = count + I, E(I, 0)
      image(count)`;
    // Wide enough for threads to share its rows, with distances that reach across their bands.
    const data = Array.from({ length: 2100 * 70 }, (_, i) => Number(i % 9973 !== 5000));
    const wide = g.createImage({ width: 2100, height: 70, kind: "binary", data });
    for (const sample of [binary, wide, ...SAMPLES]) {
      const expected = await oracle(code, sample, rows, grid);
      expectEverywhere(() => g.erosionMap(sample, { element, grid }), expected);
    }
  });

  test("sizeFilter keeps what survives the erosions, whole", async () => {
    for (const connectivity of [4, 8] as const) {
      const near = `ndi.generate_binary_structure(2, ${connectivity / 4})`;
      const large = `ndi.binary_propagation(E(E(I)), ${near}, I)`;
      for (const [keep, formula] of [
        ["large", large],
        ["small", `I & ~${large}`],
      ] as const) {
        const expected = await oracle(`image(${formula})`, binary, undefined, grid);
        expectPixels(g.sizeFilter(binary, { grid, connectivity, keep }), expected);
      }
    }
  });

  test.each([1, 2, 4])("separate regrows what %i erosions leave", async (erosions) => {
    const code = `
      cores = I
      for _ in range(${erosions}): cores = E(cores)
      owner = skimage.measure.label(cores)
      lowest = lambda: ndi.minimum_filter(np.where(owner, owner, 10**6), 3, mode="nearest")
      while (free := I & (owner == 0) & (lowest() < 10**6)).any(): owner = np.where(free, lowest(), owner)
      image(I & ~(lowest() < owner))`;
    for (const sample of [binary, ...SAMPLES]) {
      const expected = await oracle(code, sample, undefined, grid);
      expectEverywhere(() => g.separate(sample, { erosions, grid }), expected);
    }
  });
});

describe.skipIf(lacksPython())("beside NumPy", () => {
  test.each(["L", "M", "inverse"] as const)("the %s skeleton is its thinnings", async (method) => {
    const code = `
      templates = ${method === "M" ? '["x0x/111/111"] + ' : ""}["000/x1x/111", "x00/110/x1x"]
      I, before = ${method === "inverse" ? "~I" : "I"}, None
      while before is None or (I != before).any():
          before = I
          for turn in range(4):
              for rows in templates: I = I & ~hits(I, np.rot90(cells_of(rows), -turn))
      image(I)`;
    for (const sample of [...SAMPLES, blobs(260, 100, 8, 40)]) {
      expectEverywhere(() => g.skeleton(sample, { method }), await oracle(code, sample));
    }
  });

  test("a pattern may be wider than a word and taller than the image", async () => {
    const middle = `1${"x".repeat(49)}1${"x".repeat(49)}0`;
    const rows = ["0".padEnd(101, "x"), ...Array(4).fill("x".repeat(101)), middle];
    const text = [...rows, ...Array(5).fill("x".repeat(101))].join("/");
    for (const sample of [speckle(200, 30), speckle(70, 2), speckle(3, 20)]) {
      const expected = await oracle("image(E(I, 0))", sample, text);
      expectEverywhere(() => g.hitMiss(sample, patternOf(text)), expected);
    }
  });
});

test.each(["L", "M"] as const)("the %s skeleton keeps particles and holes", (method) => {
  const holes = (image: g.Image) =>
    g
      .findParticles(image, { measure: ["holeCount"] })
      .map((p) => p.holeCount)
      .sort();
  const binary = blobs(900, 700, 4, 30);
  const thinned = g.skeleton(binary, { method });
  expect(holes(thinned)).toEqual(holes(binary));
  expectPixels(g.skeleton(thinned, { method }), thinned);
});

test("thinning repeats, keeps to its roi, and may write over its source", () => {
  const line = drawn("######.###");
  const leftEnd = [[0, 1, 1]];
  expect(rowsOf(g.thin(line, leftEnd, { iterations: 3 }))).toEqual(["...###...#"]);
  expect(rowsOf(g.thin(line, leftEnd, { roi: g.rect(3, 0, 7, 1) }))).toEqual(["######..##"]);
  g.thin(line, leftEnd, { iterations: 10_000, into: line });
  expect(rowsOf(line)).toEqual([".....#...#"]);
});

test("size is thickness, not area", () => {
  const shapes = binaryOf(
    60,
    14,
    (x, y) => (x > 0 && y > 0 && x < 6 && y < 6) || (y > 7 && y < 12),
  );
  expect(g.findParticles(g.sizeFilter(shapes))).toMatchObject([{ area: 25 }]);
  expectPixels(g.sizeFilter(shapes, { erosions: 0 }), shapes);
});

test("bad input names its cause", () => {
  for (const operation of [g.skeleton, g.sizeFilter, g.separate, g.erosionMap]) {
    expect(() => operation(noiseImage(4, 4))).toThrow(/threshold\(/);
  }
  const binary = speckle(5, 5);
  expect(() => g.thin(noiseImage(4, 4), [[1]])).toThrow(/threshold\(/);
  for (const pattern of [[[1, 1]], [[2]], [], [[1], [1, 0, 1], [1]], undefined]) {
    expect(() => g.hitMiss(binary, pattern)).toThrow(/odd length, holding 0, 1 or "x"/);
  }
  expect(() => g.erosionMap(binary, { size: 103 })).toThrow(/limit of 101/);
  expect(() => g.separate(binary, { element: [[0]] })).toThrow(/^separate: element selects no/);
});
