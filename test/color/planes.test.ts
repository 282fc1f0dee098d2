import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  colorDifference,
  colorEqualize,
  colorHistogram,
  colorLookup,
  colorThreshold,
  combinePlanes,
  deltaE,
  extractPlanes,
  meanColor,
  replacePlanes,
  toLab,
} from "../../src/color/index.js";
import { convert } from "../../src/image/index.js";
import { histogram } from "../../src/measure/index.js";
import { equalize, toneCurve } from "../../src/process/pixels/index.js";
import { rect } from "../../src/roi/index.js";
import { row } from "../image/formulas.js";
import { awkwardSize, expectEverywhere, expectPixels, noiseImage } from "../support/images.js";
import { lacksPython, python } from "../support/oracle.js";
import { hueSpaceOf } from "./formulas.js";

const colors = (...pixels) => row(pixels.flat(), { width: pixels.length, kind: "rgb" });
const anyRgb = awkwardSize.map(({ width, height }) => noiseImage(width, height, { kind: "rgb" }));
const channel = (samples, c) => samples.filter((_, i) => i % 3 === c);
const everyProperty = (check) => fc.assert(fc.property(anyRgb, check), { numRuns: 20 });

test.each(["rgb", "hsl", "hsv", "hsi"])("the %s planes follow their formulas", (space) => {
  everyProperty((image) => {
    const expected = space === "rgb" ? image.data : hueSpaceOf(image, space, 40);
    for (const c of [0, 1, 2]) {
      expectEverywhere(
        () => Object.values(extractPlanes(image, space, { hueOffset: 40 }))[c],
        channel(expected, c),
      );
    }
  });
});

// Half a step of hue turns a channel of a full colour by up to 4 levels; the other planes add theirs.
test.each([
  ["rgb", 0],
  ["lab", 0],
  ["hsv", 5],
  ["hsi", 6],
  ["hsl", 12],
])("%s planes combine into their image", (space, tolerance) => {
  everyProperty((image) => {
    const options = { hueOffset: -9 };
    const planes = extractPlanes(image, space, options);
    expectEverywhere(() => combinePlanes(planes, options), image, tolerance);
  });
});

test("planes are replaced in the space that their names imply", () => {
  const red = colors([200, 0, 0], [200, 0, 0]);
  expectPixels(replacePlanes(red, { blue: row([1, 2]) }), [200, 0, 1, 200, 0, 2]);
  expectPixels(
    replacePlanes(red, { saturation: row([0, 0]) }, { roi: rect(0, 0, 1, 1) }),
    [60, 60, 60, 200, 0, 0],
  );
  expectPixels(
    replacePlanes(red, { saturation: row([0, 255]) }, { space: "hsv" }),
    [200, 200, 200, 200, 0, 0],
  );
  expectPixels(
    replacePlanes(convert(red, { kind: "hsl" }), { hue: row([9, 8]) }),
    [9, 255, 60, 8, 255, 60],
  );
  expectPixels(
    replacePlanes(convert(red, { kind: "hsl" }), { red: row([0, 0]) }),
    [0, 0, 0, 0, 0, 0],
  );
  const deep = noiseImage(33, 3, { kind: "rgb", depth: "u16" });
  expectEverywhere(() => replacePlanes(deep, extractPlanes(deep, "lab")), deep, 1);
});

test("each plane has its own table, histogram and equalization", () => {
  for (const depth of ["u8", "u16"]) {
    const image = noiseImage(131, 5, { kind: "rgb", depth });
    const expected = image.data.map((v, i) => [v >> 1, v, v ^ 85][i % 3]);
    expectEverywhere(
      () => colorLookup(image, { red: (v) => v >> 1, blue: (v) => v ^ 85 }),
      expected,
    );
  }
  expectPixels(colorLookup(colors([200, 0, 0]), { value: (v) => v / 2 }), [100, 0, 0]);
  const dull = toneCurve(noiseImage(60, 40, { kind: "rgb" }), "linear", { to: [90, 130] });
  const roi = rect(5, 7, 30, 20);
  const planes = extractPlanes(dull, "hsi");
  expect(colorHistogram(dull, { space: "hsi", roi }).hue).toEqual(histogram(planes.hue, { roi }));
  expectPixels(colorEqualize(dull, { space: "rgb", roi }), equalize(dull, { roi }));
  const { luminance } = extractPlanes(dull, "hsl");
  expectPixels(colorEqualize(dull), replacePlanes(dull, { luminance: equalize(luminance) }));
  expectPixels(
    colorEqualize(colors([90, 90, 90], [99, 99, 99]), { space: "lab" }),
    [0, 0, 0, 255, 255, 255],
  );
});

test("a colour threshold needs all its ranges, and hue wraps", () => {
  everyProperty((image) => {
    const hsl = hueSpaceOf(image, "hsl");
    const isRed = (hue, i) => Number((hue >= 230 || hue <= 20) && hsl[3 * i + 1] >= 90);
    expectEverywhere(
      () => colorThreshold(image, { hue: [230, 20], saturation: [90, 255] }),
      channel(hsl, 0).map(isRed),
    );
  });
  const image = colors([255, 0, 0], [0, 255, 0], [250, 9, 0]);
  expectEverywhere(
    () => colorThreshold(image, { a: [40, Infinity], foreground: 255 }),
    [255, 0, 255],
  );
  expectPixels(colorThreshold(image, { red: [200, 255], roi: rect(1, 0, 2, 1) }), [0, 0, 1]);
});

describe.skipIf(lacksPython())("beside scikit-image", () => {
  const [source, other] = [1, 2].map((seed) => noiseImage(203, 101, { kind: "rgb", seed }));
  const prelude = "from skimage import color; lab = color.rgb2lab";

  // Its matrix and white point have fewer digits, which leaves its own white 0.005 from neutral.
  test.each(["lightness", "a", "b"])("Lab's %s agrees", async (name) => {
    const c = ["lightness", "a", "b"].indexOf(name);
    const expected = await python(`${prelude}; image(lab(source)[..., ${c}])`, { source });
    expectEverywhere(() => extractPlanes(source, "lab")[name], expected, 0.02);
  });

  test.each([
    ["cie76", "cie76"],
    ["cie94", "ciede94"],
    ["ciede2000", "ciede2000"],
  ])("%s agrees", async (formula, name) => {
    const planes = Object.fromEntries(
      [source, other].flatMap((image, i) =>
        Object.values(extractPlanes(image, "lab")).map((plane, c) => [`p${3 * i + c}`, plane]),
      ),
    );
    const stacks = "np.dstack([p3, p4, p5]).astype(float), np.dstack([p0, p1, p2]).astype(float)";
    const expected = await python(`${prelude}; image(color.deltaE_${name}(${stacks}))`, planes);
    expectEverywhere(() => colorDifference(source, other, { formula }), expected, 0.001);
  });
});

test("white is neutral, and differences hold at grays and opposite hues", () => {
  expect(toLab([255, 255, 255])).toEqual({ lightness: expect.closeTo(100, 4), a: 0, b: 0 });
  expect(toLab([0, 0, 0])).toEqual({ lightness: 0, a: 0, b: 0 });
  const lab = (a, b) => ({ lightness: 50, a, b });
  // From the test data of Sharma, Wu and Dalal (2005).
  expect(deltaE(lab(2.6772, -79.7751), lab(0, -82.7485))).toBeCloseTo(2.0425, 3);
  expect(deltaE(lab(0, 0), lab(-1, 2))).toBeCloseTo(2.3669, 3);
  expect(deltaE(lab(2.49, -0.001), lab(-2.49, 0.0009))).toBeCloseTo(7.1792, 3);
  expect(deltaE(lab(2.49, -0.001), lab(-2.49, 0.0011))).toBeCloseTo(7.2195, 3);
  expect(deltaE([9, 9, 9], [9, 9, 9])).toBe(0);
});

test("a mean colour serves as a reference", () => {
  const image = colors([10, 20, 30], [12, 20, 50], [0, 255, 0]);
  const mean = meanColor(image, { roi: rect(0, 0, 2, 1) });
  expect(mean).toEqual({ red: 11, green: 20, blue: 40, count: 2, ...toLab([11, 20, 40]) });
  const each = [0, 3, 6].map((i) => deltaE([...image.data.subarray(i, i + 3)], mean));
  expectEverywhere(() => colorDifference(image, mean), each, 1e-3);
});

test("misuse names its remedy", () => {
  const image = colors([1, 2, 3]);
  expect(() => extractPlanes(row([1]))).toThrow(/read it in colour/);
  expect(() => extractPlanes(convert(image, { depth: "u16" }), "hsl")).toThrow(/toneCurve/);
  expect(() => colorThreshold(image, { hue: [350, 10] })).toThrow(/each from 0 to 255/);
  expect(() => colorThreshold(image, { red: [9, 1] })).toThrow(/low <= high/);
  expect(() => colorThreshold(image, { hue: [0, 9], red: [0, 9] })).toThrow(
    /one space.*got red, hue/,
  );
  expect(() => replacePlanes(image, { red: row([1, 2]) })).toThrow(/2x1 and 1x1/);
  expect(() => combinePlanes({ red: row([1]) })).toThrow(/green plane is missing/);
  expect(() => deltaE([1, 2], [1, 2, 3])).toThrow(/\[red, green, blue\]/);
});
