import { describe, expect, test } from "vitest";
import { withParts } from "../../src/image/image.js";
import {
  annulus,
  convert,
  createImage,
  group,
  learnColor,
  learnColorPattern,
  learnPattern,
  matchColorPattern,
  matchPattern,
  matchPatterns,
  rect,
  rotatedRect,
  threshold,
} from "../../src/index.js";
import { patternFromJson, patternToJson } from "../../src/match/stored.js";
import { matchKernels } from "../../src/native/match.js";
import { drawParts, drawTemplate, places } from "./drawn.js";

const pattern = learnPattern(drawTemplate());
const [BLACK, RED, ORANGE, BLUE] = [
  [10, 10, 10],
  [220, 30, 30],
  [220, 90, 30],
  [40, 90, 230],
];

describe("gray", () => {
  const image = drawParts([
    { x: 20, y: 20 },
    { x: 120, y: 90, chipped: true },
    { x: 170, y: 20, ink: [36] },
  ]);

  test("minScore, maxMatches and minContrast each leave out what they should", () => {
    expect(places(matchPattern(image, pattern))).toEqual([
      [20, 20],
      [120, 90],
    ]);
    expect(places(matchPattern(image, pattern, { minScore: 950 }))).toEqual([[20, 20]]);
    expect(places(matchPattern(image, pattern, { minScore: 0, maxMatches: 1 }))).toEqual([
      [20, 20],
    ]);
    expect(places(matchPattern(image, pattern, { minScore: 950, minContrast: 6 })).sort()).toEqual([
      [170, 20],
      [20, 20],
    ]);
    expect(places(matchPattern(image, pattern, { minScore: 950, minContrast: 7 }))).toEqual([
      [20, 20],
    ]);
  });

  test("a match lies wholly inside the area, whatever its shape", () => {
    const count = (roi) => matchPattern(image, pattern, { roi, minScore: 950 }).length;
    expect(count(rect(20, 20, 40, 30))).toBe(1);
    expect(count(rect(22, 20, 60, 60))).toBe(0);
    expect(count(rotatedRect({ x: 39.5, y: 34.5, width: 52, height: 52, angle: 45 }))).toBe(1);
    expect(count(rotatedRect({ x: 39.5, y: 34.5, width: 44, height: 44, angle: 45 }))).toBe(0);
    expect(count(annulus({ x: 40, y: 35, inner: 5, outer: 60 }))).toBe(0);
    expect(count(group([rect(0, 0, 45, 60), rect(45, 10, 30, 45)]))).toBe(1);
    expect(count(threshold(image, { min: 0, max: 255 }))).toBe(1);
    expect(count(threshold(image, { min: 255, max: 255 }))).toBe(0);
  });

  test("a transform moves the area and turns the angles", () => {
    const flipped = drawParts([{ x: 180, y: 110, flipped: true }]);
    const system = (x, y, angle) => ({ origin: { x, y }, angle, yAxis: "down" });
    const transform = { reference: system(0, 0, 0), current: system(239, 159, 180) };
    const [match] = matchPattern(flipped, pattern, { roi: rect(10, 10, 60, 50), transform });
    expect(places([match])).toEqual([[180, 110]]);
    expect(Math.abs(match.angle)).toBeCloseTo(180, 1);
    expect(match.corners[0].x).toBeCloseTo(219.5, 1);
  });

  test("maxOverlap is the share of a match's area", () => {
    const close = drawParts([
      { x: 50, y: 50 },
      { x: 80, y: 50, chipped: true },
    ]);
    expect(matchPattern(close, pattern, { minScore: 700, maxOverlap: 0.27 })).toHaveLength(2);
    expect(places(matchPattern(close, pattern, { minScore: 700, maxOverlap: 0.23 }))).toEqual([
      [50, 50],
    ]);
    const square = { x: 5, y: 5, width: 10, height: 10, angle: 10 };
    expect(matchKernels.footprintOverlap(square, { ...square, angle: 55 })).toBeCloseTo(
      2 * Math.SQRT2 - 2,
      9,
    );
  });

  test("results are plain data, with world poses on a calibrated image", () => {
    const toWorld = ({ x, y }) => ({ x: y / 2, y: -x / 2, extrapolated: x < 20 });
    const [match] = matchPattern(
      withParts(image, { calibration: { unit: "mm", toWorld } }),
      pattern,
    );
    expect(JSON.parse(JSON.stringify(match)).world.unit).toBe("mm");
    expect(match.world.x).toBeCloseTo(34.5 / 2, 2);
    expect(match.world.angle).toBeCloseTo(90, 1);
    expect(match.world.corners[0].y).toBeCloseTo(-19.5 / 2, 2);
    expect(match.world.extrapolated).toBe(true);
  });

  test("several patterns share out the places", () => {
    const chipped = learnPattern(
      drawParts([{ x: 0, y: 0, chipped: true }], { width: 40, height: 30 }),
    );
    const found = matchPatterns(image, { whole: pattern, chipped });
    expect(found.map(({ name }, i) => [name, ...places(found)[i]]).sort()).toEqual([
      ["chipped", 120, 90],
      ["whole", 20, 20],
    ]);
  });

  test("a pattern keeps its own pixels", () => {
    const template = drawTemplate();
    const own = learnPattern(template);
    template.data.fill(0);
    expect(matchPattern(image, own)).toHaveLength(2);
  });

  test("a flat image, or one full of NaN, has no match", () => {
    const flat = createImage({ width: 99, height: 99, depth: "f32" });
    expect(matchPattern(flat, pattern, { minScore: 0, minContrast: 0 })).toEqual([]);
    flat.data.fill(NaN);
    expect(matchPattern(flat, pattern, { minScore: 0, minContrast: 0 })).toEqual([]);
  });
});

describe("colour", () => {
  const image = drawParts(
    [
      { x: 10, y: 10, ink: RED },
      { x: 90, y: 10, ink: ORANGE },
      { x: 170, y: 10, ink: BLUE },
      { x: 90, y: 100, ink: RED, flipped: true },
    ],
    { ground: BLACK },
  );
  const red = learnColorPattern(drawTemplate(RED, BLACK), { ignore: "black" });
  const find = (options, sought = red) =>
    places(matchColorPattern(image, sought, options)).sort((a, b) => a[0] - b[0] || a[1] - b[1]);

  test.each(["conservative", "balanced", "aggressive", "veryAggressive"])(
    "sensitivity tells close hues apart, %s",
    (strategy) => {
      expect(find({ strategy })).toEqual([
        [10, 10],
        [90, 10],
      ]);
      expect(find({ strategy, sensitivity: "high" })).toEqual([[10, 10]]);
      expect(find({ strategy, sensitivity: "high", angles: "any" })).toEqual([
        [10, 10],
        [90, 100],
      ]);
    },
  );

  test("the score weighs colour against shape", () => {
    // Orange is one sector from red, where the smoothed spectra share a half.
    for (const colorWeight of [0, 300, 1000]) {
      const match = matchColorPattern(image, red, {
        sensitivity: "high",
        colorWeight,
        minScore: 490,
        roi: rect(80, 0, 70, 60),
      })[0];
      expect([match.colorScore, match.shapeScore, match.score]).toEqual([
        500,
        1000,
        1000 - colorWeight / 2,
      ]);
    }
  });

  test("features picks what has to agree", () => {
    expect(find({ features: "shape" })).toEqual([
      [10, 10],
      [90, 10],
      [170, 10],
    ]);
    expect(find({ features: "color", sensitivity: "high" })).toEqual([
      [10, 10],
      [90, 100],
    ]);
  });

  test("an ignored colour neither helps nor harms, by name or by a spectrum of any sensitivity", () => {
    const onBlue = drawTemplate(RED, BLUE);
    const location = { features: "color", sensitivity: "high" };
    expect(find(location, learnColorPattern(onBlue))).toEqual([]);
    for (const sensitivity of ["low", "high"]) {
      const ignore = learnColor(onBlue, { roi: rect(0, 0, 4, 4), sensitivity });
      expect(find(location, learnColorPattern(onBlue, { ignore }))).toEqual([
        [10, 10],
        [90, 100],
      ]);
    }
  });

  test("a part as bright as its ground is found by its colour's shape", () => {
    const [ink, ground] = [
      [200, 60, 60],
      [60, 131, 60],
    ];
    const scene = drawParts([{ x: 33, y: 44, ink }], { ground });
    expect(new Set(convert(scene, { kind: "gray" }).data).size).toBe(1);
    expect(places(matchColorPattern(scene, learnColorPattern(drawTemplate(ink, ground))))).toEqual([
      [33, 44],
    ]);
  });

  test("an HSL image is searched like its RGB", () => {
    expect(
      places(matchColorPattern(convert(image, { kind: "hsl" }), red, { sensitivity: "high" })),
    ).toEqual([[10, 10]]);
  });

  test("a pattern comes back whole from its stored form", () => {
    const ignore = ["white", learnColor(image, { roi: rect(0, 0, 4, 4) })];
    const before = learnColorPattern(drawTemplate(RED, BLACK), {
      ignore,
      saturationThreshold: 60,
      mask: rect(2, 2, 36, 26),
    });
    const after = patternFromJson(
      before.template,
      JSON.parse(JSON.stringify(patternToJson(before))),
    );
    expect(matchColorPattern(image, after)).toEqual(matchColorPattern(image, before));
    expect(() => patternFromJson(before.template, { version: 2, kind: "color" })).toThrow(
      /update Graticule/,
    );
  });
});

test("each misuse names its cause and the remedy", () => {
  const [gray, colour] = [drawParts([]), drawParts([], { ground: RED })];
  const red = learnColorPattern(drawTemplate(RED, BLACK));
  for (const [call, message] of [
    [() => learnPattern(gray), /template is flat.*includes edges/],
    [
      () => learnPattern(createImage({ width: 4, height: 9 })),
      /at least 5 pixels; extract a larger/,
    ],
    [() => learnPattern(drawTemplate(), { mask: rect(0, 0, 2, 2) }), /mask leaves 4/],
    [
      () => learnColorPattern(drawParts([], { ground: BLACK }), { ignore: "black" }),
      /every colour .* is ignored; ignore fewer/,
    ],
    [() => matchColorPattern(colour, learnColorPattern(colour)), /flat.*features: "color"/],
    [
      () => matchPattern(gray, pattern, { roi: rect(0, 0, 39, 100) }),
      /40x30 template does not fit in the 39x100 search area.*enlarge roi/,
    ],
    [
      () => matchPattern(gray, pattern, { roi: rect(900, 0, 50, 50) }),
      /covers no pixel of the 240x160 image.*move it/,
    ],
    [() => matchPattern(gray, pattern, { roi: undefined }), /roi is undefined/],
    [
      () => matchColorPattern(gray, red),
      /must be rgb or hsl, got a 240x160 gray.*read it in colour/,
    ],
    [() => matchColorPattern(convert(colour, { depth: "u16" }), red), /8-bit colour.*convert/],
    [() => matchPattern(gray, pattern, { minscore: 5 }), /did you mean "minScore"/],
    [
      () => matchPattern(gray, pattern, { angles: [-15, 15] }),
      /angles must be "any", or a list of \[low, high\] pairs/,
    ],
    [() => matchPattern(gray, drawTemplate()), /pass learnPattern\(template\)/],
    [() => matchPattern(gray, red), /use matchColorPattern/],
    [() => matchPatterns(gray, { a: pattern, b: red }), /all gray or all colour/],
  ]) {
    expect(call).toThrow(message);
  }
  expect(matchPattern(gray, pattern, { roi: rect(0, 0, 32, 100), angles: "any" })).toEqual([]);
});
