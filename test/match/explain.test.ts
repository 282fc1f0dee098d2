import { describe, expect, test } from "vitest";
import {
  assessPattern,
  createImage,
  explainMatch,
  extract,
  learnColorPattern,
  learnPattern,
  matchColorPattern,
  matchPattern,
  rect,
  scoreGap,
  scoreMap,
} from "../../src/index.js";
import { presentationOf } from "../../src/result/result.js";
import { seededRandom } from "../../src/simulate/random.js";
import { lacksPython, python } from "../support/oracle.js";
import { centreOf, drawParts, drawTemplate, places } from "./drawn.js";

const pattern = learnPattern(drawTemplate());
const parts = {
  plain: { x: 20, y: 20 },
  chipped: { x: 120, y: 110, chipped: true },
  faint: { x: 170, y: 20, ink: [36] },
  flipped: { x: 20, y: 110, flipped: true },
  covered: { x: 50, y: 20, chipped: true },
  overhanging: { x: 204, y: 70 },
};
const image = drawParts(Object.values(parts));

describe("explainMatch", () => {
  test.each([
    ["plain", {}, []],
    ["chipped", { minScore: 950 }, ["score"]],
    ["faint", {}, ["contrast"]],
    ["flipped", {}, ["angle"]],
    ["plain", { roi: rect(30, 0, 200, 160) }, ["area"]],
    ["covered", { minScore: 700, maxOverlap: 0.1 }, ["overlap"]],
    ["chipped", { maxMatches: 1 }, ["count"]],
    ["flipped", { roi: rect(30, 0, 200, 160), minContrast: 200 }, ["contrast", "angle", "area"]],
  ])("the %s part under %j fails %j, and the options given accept it", (name, options, causes) => {
    const { x, y } = centreOf(parts[name]);
    const why = explainMatch(image, pattern, { ...options, at: { x: x + 6, y: y - 5 } });
    expect(why.reasons.map(({ cause }) => cause)).toEqual(causes);
    expect(why.found).toBe(causes.length === 0);
    expect(places([why.best])).toEqual([[parts[name].x, parts[name].y]]);
    expect(places(matchPattern(image, pattern, { ...options, ...why.accept }))).toContainEqual(
      places([why.best])[0],
    );
  });

  test("no option accepts a part over the image's edge, or a blank place", () => {
    const why = explainMatch(image, pattern, { at: centreOf(parts.overhanging) });
    expect([why.reasons[0].cause, why.accept]).toEqual(["area", undefined]);
    expect(explainMatch(drawParts([]), pattern, { at: { x: 99, y: 99 } }).best).toBeUndefined();
  });

  test("a wrong colour is named, with the patch, the difference and both spectra", () => {
    const ground = [10, 10, 10];
    const scene = drawParts([{ x: 50, y: 50, ink: [220, 90, 30] }], { ground });
    const red = learnColorPattern(drawTemplate([220, 30, 30], ground), { ignore: "black" });
    const why = explainMatch(scene, red, { sensitivity: "high", at: { x: 70, y: 60 } });
    expect(why.reasons.map(({ cause }) => cause)).toEqual(["color"]);
    expect(matchColorPattern(scene, red, { sensitivity: "high", ...why.accept })).toHaveLength(1);
    const { panels } = presentationOf(why);
    const shown = (caption) => panels.find((panel) => panel.caption === caption).image.data;
    expect(shown("What is there")).toEqual(drawTemplate([220, 90, 30], ground).data);
    expect(Math.max(...shown("Difference").map(Math.abs))).toBeLessThan(0.5);
    expect(panels.filter(({ type }) => type === "chart")).toHaveLength(2);
  });
});

test("scoreGap lies between the worst accepted and the best rejected score", () => {
  const scene = drawParts([parts.plain, parts.chipped]);
  const { accepted, rejected, gap, minScore } = scoreGap(scene, pattern, { minScore: 950 });
  expect(places([...accepted, rejected[0]])).toEqual([
    [20, 20],
    [120, 110],
  ]);
  // Two-level pictures with 272 of 356 inked pixels in common, out of 1200.
  const chipped = 1000 * Math.sqrt((272 * (1200 - 356)) / (356 * (1200 - 272)));
  expect(Math.abs(gap - (1000 - chipped))).toBeLessThan(10);
  expect(Math.abs(minScore - (1000 + chipped) / 2)).toBeLessThan(5);
});

test.skipIf(lacksPython())("a small score map is OpenCV's, to its rounding", async () => {
  const { normal } = seededRandom(1);
  const scene = createImage({
    width: 240,
    height: 160,
    data: image.data.map((value) => value + 20 + 6 * normal()),
  });
  const template = drawParts([{ x: 0, y: 0 }], { width: 41, height: 31 });
  const { scores, step } = scoreMap(scene, learnPattern(template), { angles: [[0, 0]] });
  const worst = await python(
    "np.abs(1000 * cv2.matchTemplate(scene, template, cv2.TM_CCOEFF_NORMED).clip(0) - scores[15:-15, 20:-20]).max()",
    { scene, template, scores },
  );
  expect(step).toBe(1);
  expect(worst).toBeLessThan(20);
});

// Opposite angles are scored together, and a square's quarter turns too.
test.skipIf(lacksPython()).each([
  [31, [0, 180]],
  [31, [0, 90]],
  [31, [90, 180, -90]],
  [31, [0, 90, 180]],
  [31, [0, 90, 180, -90]],
  [15, [0, 90, 180, -90]],
  [31, [-180, 180]],
])("the score map of a template %i high at %j is OpenCV's best", async (height, angles) => {
  const { normal } = seededRandom(2);
  const data = image.data.map((value) => value + 20 + 6 * normal());
  const scene = createImage({ width: 240, height: 160, data });
  const template = extract(scene, rect(24, 22, 31, height));
  const { scores, step } = scoreMap(scene, learnPattern(template), {
    angles: angles.map((angle) => [angle, angle]),
  });
  const worst = await python(
    `np.abs(1000 * np.max([
      np.pad(cv2.matchTemplate(scene, turned, cv2.TM_CCOEFF_NORMED), [[n // 2] * 2 for n in turned.shape])
      for turned in [np.rot90(template, angle // 90).copy() for angle in ${JSON.stringify(angles)}]
    ], 0).clip(0) - scores)[15:-15, 15:-15].max()`,
    { scene, template, scores },
  );
  expect(step).toBe(1);
  expect(worst).toBeLessThan(30);
});

describe("assessPattern", () => {
  const drawn = (shade) =>
    createImage({
      width: 60,
      height: 60,
      data: Array.from({ length: 3600 }, (_, i) =>
        Math.round(shade((i % 60) - 29.5, Math.floor(i / 60) - 29.5)),
      ),
    });
  const adviceOn = (shade) => assessPattern(learnPattern(drawn(shade))).advice.join(" ");

  test("each kind of poor template gets its own advice, and a good one none", () => {
    const { uniform } = seededRandom(2);
    expect(assessPattern(pattern).advice).toEqual([]);
    expect(adviceOn((x, y) => (Math.hypot(x, y) < 20 ? 200 : 30))).toMatch(/angle is ambiguous/);
    expect(adviceOn((x) => (x < 7 ? 200 : 30))).toMatch(/slides along y/);
    expect(adviceOn((_, y) => (y < 7 ? 200 : 30))).toMatch(/slides along x/);
    expect(adviceOn(() => uniform(0, 255))).toMatch(/Only fine texture/);
    expect(adviceOn((x, y) => (x > 0 && x < 9 && y > 0 && y < 5 ? 200 : 30))).toMatch(
      /nearly all background/,
    );
  });

  test("symmetry, background and the look-alike are what geometry says", () => {
    const bar = assessPattern(
      learnPattern(drawn((x, y) => (Math.abs(x) < 20 && Math.abs(y) < 6 ? 200 : 30))),
    );
    expect(bar.symmetry).toEqual({ score: 1000, angle: 180 });
    expect(bar.background).toBeCloseTo(1 - 480 / 3600, 6);
    const { lookAlike } = assessPattern(pattern, {
      image: drawParts([parts.plain, parts.chipped]),
      maxMatches: 1,
    });
    expect(places([lookAlike])).toEqual([[120, 110]]);
  });

  test("the stated precision is the scatter that noise gives", () => {
    const blob = (x, y) => 40 + 200 * Math.exp(-(x ** 2) / 200 - y ** 2 / 50);
    const [learned, { normal }] = [learnPattern(drawn(blob)), seededRandom(3)];
    const errors = Array.from({ length: 150 }, () => {
      const [match] = matchPattern(
        drawn((x, y) => blob(x, y) + 2 * normal()),
        learned,
      );
      return (match.x - 29.5) ** 2;
    });
    const scatter = Math.sqrt(errors.reduce((sum, error) => sum + error) / errors.length);
    expect(scatter / assessPattern(learned).precision.x).toBeGreaterThan(0.8);
    expect(scatter / assessPattern(learned).precision.x).toBeLessThan(1.25);
  });
});
