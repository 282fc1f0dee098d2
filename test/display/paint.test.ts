import fc from "fast-check";
import { expect, test } from "vitest";
import { paint, shadingOf } from "../../src/display/shading.js";
import { addOverlay, convert, createImage, mergeOverlay, relief } from "../../src/index.js";
import { awkwardSize, expectEverywhere, noiseImage, onEveryTarget } from "../support/images.js";

const row = (data: number[], options = {}) =>
  createImage({ width: data.length, height: 1, data, ...options });
const colors = (image, look?) => {
  const { data } = mergeOverlay(image, look);
  return Array.from({ length: image.width }, (_, x) => [...data.subarray(3 * x, 3 * x + 3)]);
};
const grays = (image, look?) => colors(image, look).map(([red]) => red);

test("every depth is stretched as 255 (v - min) / (max - min)", () => {
  fc.assert(
    fc.property(awkwardSize, fc.constantFrom("u16", "i16", "f32"), ({ width, height }, depth) => {
      const image = noiseImage(width, height, { depth });
      const values = [...image.data];
      const [min, max] = [Math.min(...values), Math.max(...values)];
      const levels = values.map((value) => (max > min ? (255 * (value - min)) / (max - min) : 0));
      const expected = levels.flatMap((level) => [level, level, level]);
      expectEverywhere(() => mergeOverlay(image), expected, 0.501);
    }),
    { numRuns: 25 },
  );
});

test("8-bit colour is shown as stored, and HSL as the colour that it stands for", () => {
  const image = noiseImage(131, 9, { kind: "rgb" });
  expectEverywhere(() => mergeOverlay(image), image);
  const [[red, green, blue]] = colors(
    convert(row([255, 0, 0], { width: 1, kind: "rgb" }), { kind: "hsl" }),
  );
  expect([red > 250, green < 5, blue < 5]).toEqual([true, true, true]);
});

test("a reduced picture is the mean of the pixels under it", () => {
  const image = noiseImage(99, 30);
  onEveryTarget(() => {
    const { data } = paint(shadingOf(image), { left: 0, top: 0, scale: 1 / 3 }, 33, 10);
    for (let at = 0; at < 330; at++) {
      const corner = 3 * 99 * Math.floor(at / 33) + 3 * (at % 33);
      const under = [0, 1, 2, 99, 100, 101, 198, 199, 200].map((step) => image.data[corner + step]);
      expect(Math.abs(data[4 * at] - under.reduce((a, b) => a + b) / 9)).toBeLessThan(0.501);
    }
  });
});

test("the 16-bit mappings", () => {
  const image = row([0, 15, 16, 1000, 4095, 65535], { depth: "u16" });
  expect(grays(image, { range: { shift: 4 } })).toEqual([0, 0, 1, 62, 255, 255]);
  expect(grays(image, { range: "full" })).toEqual([0, 0, 0, 4, 16, 255]);
  expect(grays(image, { range: [0, 2000] })).toEqual([0, 2, 2, 128, 255, 255]);
  const ramp = row(
    Array.from({ length: 101 }, (_, x) => 10 * x),
    { depth: "i16" },
  );
  const middle = grays(ramp, { range: { percentiles: [5, 95] } });
  expect([middle[5], middle[6], middle[50], middle[94], middle[95]]).toEqual([0, 3, 128, 252, 255]);
});

test("NaN is magenta, infinities saturate, and a flat image is black", () => {
  const image = row([NaN, -Infinity, 1, 3, Infinity], { depth: "f32" });
  expect(colors(image)[0]).toEqual([255, 0, 255]);
  expect(grays(image).slice(1)).toEqual([0, 0, 255, 255]);
  expect(grays(row([7, 7], { depth: "u16" }))).toEqual([0, 0]);
});

test("a spectrum is the logarithm of 1 + magnitude", () => {
  const spectrum = createImage({
    width: 3,
    height: 1,
    kind: "complex",
    data: [0, 0, 0, -3, 9, 12],
  });
  const [dark, middle, bright] = grays(spectrum);
  expect([dark, bright]).toEqual([0, 255]);
  expect(Math.abs(middle - (255 * Math.log(4)) / Math.log(16))).toBeLessThan(0.51);
});

test("a spectrum's mean does not leave the rest black", () => {
  const data = Array.from({ length: 400 }, (_, i) => (i % 2 === 0 ? i / 1e5 : 0));
  data[0] = 100;
  const shown = grays(createImage({ width: 200, height: 1, kind: "complex", data }));
  expect(shown[0]).toBe(255);
  expect(Math.abs(shown[100] - 127.5)).toBeLessThan(2);
});

test("palettes", () => {
  const ends = row([0, 255]);
  expect(colors(ends, { palette: "rainbow" }).flat()).toEqual([0, 0, 255, 255, 0, 0]);
  expect(colors(ends, { palette: "gradient" }).flat()).toEqual([255, 0, 0, 255, 255, 255]);
  expect(colors(ends, { palette: "viridis" }).flat()).toEqual([68, 1, 84, 253, 231, 37]);
  expect(colors(row([0, 1, 17]), { palette: "binary" }).flat()).toEqual([
    0, 0, 0, 255, 0, 0, 255, 0, 0,
  ]);
  const table = ["navy", [1, 2, 3]];
  expect(colors(row([0, 1, 9]), { palette: table }).flat()).toEqual([0, 0, 128, 1, 2, 3, 9, 9, 9]);
  expect(colors(row([51]), { palette: { gradient: ["black", "red"] } })).toEqual([[51, 0, 0]]);
  expect(() => colors(ends, { palette: ["no colour"] })).toThrow(/palette must be gray, viridis/);
});

test("any non-zero pixel of a mask is white, and neighbouring labels differ, however large", () => {
  expect(grays(row([0, 1, 200], { kind: "binary" }))).toEqual([0, 255, 255]);
  const labels = [0, ...Array.from({ length: 40 }, (_, n) => 2 ** 31 + n)];
  const shown = colors(row(labels, { kind: "labels" })).map(String);
  expect(shown[0]).toBe("0,0,0");
  expect(new Set(shown).size).toBe(41);
});

test("marks cross the seams of an image that is merged in tiles", () => {
  const wide = createImage({ width: 5000, height: 3 });
  const bar = { type: "rect", x: 4090, y: 1, width: 12, height: 1 };
  const { data } = mergeOverlay(addOverlay(wide, bar, { fill: true, color: "red" }));
  const lit = [...data.keys()].filter((at) => data[at] > 0);
  expect(lit).toEqual(Array.from({ length: 12 }, (_, x) => 3 * (5000 + 4090 + x)));
});

test("a relief rises by the height that is asked for", () => {
  const step = createImage({ width: 100, height: 100 });
  for (let y = 0; y < 100; y++) step.data.fill(255, 100 * y + 50, 100 * y + 100);
  const drawn = relief(step, { angle: 0, elevation: 30, height: 0.4, size: 216 });
  const skyline = (x: number) => {
    const green = (y: number) => drawn.data[3 * (y * drawn.width + x) + 1];
    return Array.from({ length: drawn.height }, (_, y) => green(y)).findIndex(
      (g) => g !== green(0),
    );
  };
  // 100 pixels span 200 of the 216, and a height is foreshortened by the cosine.
  expect(Math.abs(skyline(40) - skyline(180) - 2 * 40 * Math.cos(Math.PI / 6))).toBeLessThan(1);
  expect(relief(row([5])).kind).toBe("rgb");
});
