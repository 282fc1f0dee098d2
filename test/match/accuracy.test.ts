import { describe, expect, test } from "vitest";
import {
  convert,
  createImage,
  extract,
  learnColorPattern,
  learnPattern,
  matchColorPattern,
  matchPattern,
  oval,
  rect,
} from "../../src/index.js";
import { onEveryTarget, withThreads } from "../support/images.js";
import { lacksPython } from "../support/oracle.js";
import { recallOf } from "./recall.js";
import { errorOf, makeScene, rms, withScenes } from "./scenes.js";

function expectPoses(matches, poses, tolerance = 0.02) {
  expect(matches).toHaveLength(poses.length);
  const errors = poses.map((pose) => errorOf(pose, matches));
  expect(rms(errors.map(({ distance }) => distance))).toBeLessThan(tolerance);
  expect(rms(errors.map(({ angle }) => angle))).toBeLessThan(tolerance);
}

describe.skipIf(lacksPython())("scenes with known poses", () => {
  test.each([
    ["text", [96, 64]],
    ["texture", [64, 64]],
    ["smooth", [80, 80]],
    ["thin", [160, 24]],
    ["periodic", [64, 64]],
    ["lines", [100, 100]],
    ["ring", [100, 100]],
    ["gear", [90, 90]],
  ])("%s is found to 0.02 px and 0.02°, with the published score", async (kind, size) => {
    const { image, template, poses } = await makeScene({ kind, size, width: 720, height: 600 });
    const matches = matchPattern(image, learnPattern(template), { angles: "any", minScore: 900 });
    expectPoses(matches, poses);
    const scores = await withScenes(
      "[formula(scene, template, m['x'], m['y'], m['angle']) for m in matches]",
      { matches },
    );
    for (const [i, { score }] of matches.entries())
      expect(Math.abs(score - scores[i])).toBeLessThan(0.06);
    expect(matches.map(({ score }) => score)).toEqual(
      matches.map(({ score }) => score).sort((a, b) => b - a),
    );
  });

  test("every SIMD target agrees, and so does any number of threads", async () => {
    const { image, template, poses } = await makeScene({
      kind: "face",
      size: [70, 50],
      width: 517,
      height: 333,
      count: 4,
      colour: true,
    });
    const [gray, colour] = [learnPattern(template), learnColorPattern(template)];
    onEveryTarget(() => {
      for (const run of [
        () => matchPattern(image, gray, { angles: "any" }),
        () =>
          matchPattern(image, gray, {
            angles: [
              [-170, 10],
              [10, 190],
            ],
          }),
        () => matchColorPattern(image, colour, { angles: "any", minScore: 900 }),
      ]) {
        const serial = withThreads(1, run);
        expectPoses(serial, poses);
        expect(withThreads(4, run)).toEqual(serial);
      }
    });
  });

  test("the position has no bias at any subpixel phase", async () => {
    const { image, template, poses } = await makeScene({
      kind: "text",
      size: [64, 64],
      width: 1600,
      height: 1200,
      count: 120,
      turn: 0,
    });
    const matches = matchPattern(image, learnPattern(template));
    for (let phase = 0; phase < 5; phase++) {
      const errors = poses
        .filter(({ x }) => Math.floor(5 * (x % 1)) === phase)
        .map((pose) => errorOf(pose, matches).x);
      expect(errors.length).toBeGreaterThan(10);
      expect(Math.abs(errors.reduce((sum, error) => sum + error) / errors.length)).toBeLessThan(
        0.005,
      );
    }
  });

  test("hundreds of 16 px parts are all found", async () => {
    const { image, template, poses } = await makeScene({
      kind: "texture",
      size: [16, 16],
      width: 900,
      height: 700,
      count: 300,
    });
    const matches = matchPattern(image, learnPattern(template), { angles: "any", minScore: 900 });
    expect(poses).toHaveLength(300);
    expect(matches).toHaveLength(300);
    for (const pose of poses) expect(errorOf(pose, matches).distance).toBeLessThan(0.1);
  });

  test("a 1500 px template is found", async () => {
    const { image, template, pose } = await withScenes(`
      scene = clutter(np.random.default_rng(3), 1800, 1700, False, "")
      template = cv2.GaussianBlur(scene, (0, 0), 1)[100:1600, 150:1650]
      turn = cv2.getRotationMatrix2D((899.5, 849.5), 3.3, 1) + [[0, 0, 11.4], [0, 0, -7.7]]
      scene = cv2.warpAffine(cv2.GaussianBlur(scene, (0, 0), 1), turn, (1800, 1700), flags=cv2.INTER_CUBIC)
      {"image": image(to_bytes(scene)), "template": image(to_bytes(template)), "pose": {"x": 910.9, "y": 841.8, "angle": 3.3}}`);
    expectPoses(matchPattern(image, learnPattern(template), { angles: "any" }), [pose]);
  });

  test("angles around ±180° are found from either side, and reported in (-180, 180]", async () => {
    const { image, template, poses } = await makeScene({
      kind: "text",
      size: [64, 48],
      turn: 2,
      around: 180,
      count: 8,
    });
    for (const angles of [
      "any",
      [[175, 185]],
      [[-185, -175]],
      [
        [-180, -170],
        [170, 180],
      ],
    ]) {
      const matches = matchPattern(image, learnPattern(template), { angles });
      expectPoses(matches, poses);
      expect(matches.every(({ angle }) => angle > -180 && angle <= 180)).toBe(true);
    }
    expect(matchPattern(image, learnPattern(template))).toEqual([]);
  });

  test.each([
    ["u16", 250, 300],
    ["u16", 1, 40_000],
    ["i16", 100, -12_000],
    ["f32", 1 / 255, 0],
  ])("a %s image with gain %d and offset %d gives the same poses", async (depth, gain, offset) => {
    const { image, template, poses } = await makeScene({ kind: "text", size: [64, 64] });
    const deep = ({ width, height, data }) =>
      createImage({
        width,
        height,
        depth,
        data: Array.from(data, (value) => value * gain + offset),
      });
    expectPoses(matchPattern(deep(image), learnPattern(deep(template)), { angles: "any" }), poses);
  });

  test("masked pixels do not count, however they are masked", async () => {
    const { image, template, poses } = await makeScene({ kind: "face", size: [90, 90] });
    const disc = oval({ x: 44.5, y: 44.5, width: 90, height: 90 });
    const { alpha } = extract(template, disc);
    const data = template.data.map((value, i) => (alpha.data[i] ? value : (i * 97) % 256));
    const spoilt = createImage({ width: 90, height: 90, data });
    for (const pattern of [
      learnPattern(spoilt, { mask: disc }),
      learnPattern(spoilt, { mask: alpha }),
      learnPattern(extract(spoilt, disc)),
    ]) {
      const matches = matchPattern(image, pattern, { angles: "any" });
      expectPoses(matches, poses);
      const score = await withScenes("formula(scene, template, m['x'], m['y'], m['angle'], mask)", {
        m: matches[0],
        mask: alpha,
      });
      expect(Math.abs(matches[0].score - score)).toBeLessThan(0.06);
    }
  });

  test("a template is found where it was cut, also in each corner", async () => {
    const { image } = await makeScene({
      kind: "text",
      size: [40, 40],
      width: 301,
      height: 203,
      noise: 6,
    });
    for (const [x, y] of [
      [0, 0],
      [250, 0],
      [0, 163],
      [250, 163],
      [100, 80],
    ]) {
      const pattern = learnPattern(extract(convert(image, { depth: "u16" }), rect(x, y, 51, 40)));
      const [match] = matchPattern(image, pattern, { minScore: 1000 });
      expectPoses([match], [{ x: x + 25, y: y + 19.5, angle: 0 }], 0.002);
      expect(match.corners[0].x).toBeCloseTo(x - 0.5, 1);
      expect(match.corners[2].y).toBeCloseTo(y + 39.5, 1);
    }
  });

  // The benchmark runs these for over a thousand instances.
  test.each([1, 2, 3, 5, 7, 15, 22, 29, 39, 41, 63, 173, 176])(
    "nothing that an exhaustive search finds is missed in scene %i",
    async (seed) => {
      const { due, missed } = await recallOf(seed);
      expect(due.length).toBeGreaterThan(0);
      expect(missed).toEqual([]);
    },
  );
});

test.skipIf(lacksPython())("a minScore just under a part's own score still finds it", async () => {
  for (const [seed, kind] of [
    "text",
    "texture",
    "smooth",
    "thin",
    "periodic",
    "lines",
    "ring",
    "gear",
    "cup",
  ].entries()) {
    const { image, template } = await makeScene({
      kind,
      size: [64, 56],
      seed,
      count: 12,
      noise: seed,
    });
    const pattern = learnPattern(template);
    const loose = matchPattern(image, pattern, { angles: "any" }).slice(0, 12);
    const strict = matchPattern(image, pattern, {
      angles: "any",
      minScore: loose.at(-1).score - 1,
    });
    for (const match of loose) expect(errorOf(match, strict).distance, kind).toBeLessThan(0.1);
  }
});

// What hides a part pulls its coarse peak aside, most of all along a thin one.
test.skipIf(lacksPython())(
  "long parts that are partly hidden are found down to a score of 620",
  async () => {
    const errors = [];
    for (const [kind, size] of [
      ["cup", [160, 40]],
      ["thin", [128, 64]],
      ["thin", [200, 32]],
    ]) {
      for (const [seed, hidden] of [0.15, 0.22, 0.3].entries()) {
        const scene = { kind, size, hidden, seed, width: 900, height: 800, count: 10 };
        const { image, template, poses } = await makeScene(scene);
        const scores = await withScenes("[formula(scene, template, **pose) for pose in poses]");
        const matches = matchPattern(image, learnPattern(template), {
          angles: "any",
          minScore: 600,
        });
        const due = poses.filter((_, i) => scores[i] >= 620);
        errors.push(...due.map((pose) => errorOf(pose, matches).distance / size[0]));
      }
    }
    expect(errors.length).toBeGreaterThan(60);
    // One of them has a peak of 3 px on a plateau, which is a stated limit.
    expect(errors.filter((error) => error > 0.03).length).toBeLessThan(2);
  },
);
