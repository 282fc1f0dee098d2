import { readFileSync } from "node:fs";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { mapErrors } from "../../bench/gauging-accuracy.js";
import { type Calibration, dotGrid, learnGridCalibration } from "../../src/calibration/index.js";
import { gap } from "../../src/geometry/vectors.js";
import { createImage, type Image, resize, rotate } from "../../src/image/index.js";
import { readImage, writeDotGrid } from "../../src/io/index.js";
import { presentationOf } from "../../src/result/result.js";
import { DEGREE } from "../../src/roi/angles.js";
import { type Point, rect } from "../../src/roi/index.js";
import * as simulate from "../../src/simulate/index.js";
import { seededRandom } from "../../src/simulate/random.js";
import { disc, drawScene, rms, union, worst } from "../support/edges.js";
import { noiseImage, onEveryTarget, withThreads } from "../support/images.js";
import { dataPath, lacksData } from "../support/needs.js";

const nonlinear = { pitch: 5, model: "nonlinear" } as const;

function roundTripError(calibration: Calibration) {
  const { width, height } = calibration;
  const pixels = Array.from({ length: 900 }, (_, i) => ({
    x: ((i % 30) * (width - 1)) / 29,
    y: (Math.floor(i / 30) * (height - 1)) / 29,
  }));
  return worst(calibration.toPixel(calibration.toWorld(pixels)).map((p, i) => gap(p, pixels[i])));
}

describe("simulated grids", () => {
  test.each([
    { tilt: 0, distortion: 0 },
    { tilt: 15, distortion: 0.05 },
    { tilt: 30, distortion: 0.1 },
    { tilt: 20, distortion: -0.1 },
    { tilt: 20, distortion: 0.1, pitch: 10 },
  ])("%j is learned to 0.05 px, between the dots too", (lens) => {
    const scene = simulate.dotGrid(lens);
    const calibration = learnGridCalibration(scene.image, {
      ...nonlinear,
      pitch: scene.truth.pitch,
    });
    const errors = mapErrors(calibration, scene);
    expect(errors.length).toBeGreaterThan((0.85 * 800 * 600) / 49);
    expect(rms(errors)).toBeLessThan(0.05);
    expect(roundTripError(calibration)).toBeLessThan(0.001);
  });

  const scene = simulate.dotGrid({ width: 480, pitch: 8 });
  const options = { ...nonlinear, pitch: 8 };
  const remade = (level: (value: number, x: number, y: number) => number) =>
    createImage({
      width: 480,
      height: 360,
      depth: "f32",
      data: Array.from(scene.image.data, (value, i) => level(value, i % 480, Math.floor(i / 480))),
    });
  const plain = learnGridCalibration(scene.image, options);

  test("every target and thread count agrees", () => {
    onEveryTarget(() => {
      const { points } = withThreads(1, () => learnGridCalibration(scene.image, options));
      expect(worst(points.map((point, i) => gap(point, plain.points[i])))).toBeLessThan(0.001);
      expect(withThreads(4, () => learnGridCalibration(scene.image, options)).points).toEqual(
        points,
      );
    });
  });

  test.each<[string, Parameters<typeof remade>[0], number]>([
    ["light dots", (v) => 255 - v, 1],
    ["tiny floats", (v) => v * 1e-6, 1],
    ["a high floor", (v) => v + 60_000, 1],
    ["vignetting", (v, x, y) => v * Math.exp(-((x - 200) ** 2 + (y - 150) ** 2) / 50_000), 1],
    ["glare", (v, x, y) => v + 400 * Math.exp(-((x - 240) ** 2 + (y - 180) ** 2) / 9000), 1],
    ["a hidden middle", (v, x, y) => (Math.hypot(x - 240, y - 180) < 70 ? 200 : v), 0.85],
    ["a cover that cuts a column of dots", (v, x) => (x < 62 ? 200 : v), 0.8],
    ["a scratch", (v, x, y) => (Math.abs(y - 170 - 0.02 * x) < 2 ? 50 : v), 0.88],
    ["holes in the data", (v, x, y) => ((x * 7 + y * 13) % 5003 === 0 ? NaN : v), 0.95],
  ])("copes with %s", (_, level, share) => {
    const calibration = learnGridCalibration(remade(level), options);
    expect(calibration.points.length).toBeGreaterThanOrEqual(share * plain.points.length);
    expect(rms(mapErrors(calibration, scene))).toBeLessThan(0.05);
  });

  test("roi leaves dots out, and range and dots say which they are", () => {
    const roi = rect(100, 80, 200, 150);
    const { points } = learnGridCalibration(scene.image, {
      pitch: 8,
      roi,
      range: [0, 120],
      dots: "dark",
    });
    const inside = ({ x, y }: Point) => x > 99.5 && x < 299.5 && y > 79.5 && y < 229.5;
    expect(points).toHaveLength(plain.points.filter(inside).length);
    expect(() => learnGridCalibration(scene.image, { pitch: 8, dots: "bright" })).toThrow(
      /no grid/,
    );
  });

  test("it shows its dots and their residuals", () => {
    const [picture] = presentationOf(learnGridCalibration(scene.image, { pitch: 8 }))?.panels ?? [];
    const marks = picture?.type === "picture" ? (picture.marks ?? []) : [];
    expect(marks.filter((mark) => mark.type === "arrow").length).toBeGreaterThan(50);
    expect(marks).toContainEqual(
      expect.objectContaining({ points: expect.objectContaining({ length: plain.points.length }) }),
    );
  });

  test("no grid is an error that says what to try", () => {
    const { uniform } = seededRandom(4);
    const spots = Array.from({ length: 150 }, () =>
      disc({ x: uniform(0, 300), y: uniform(0, 300) }, 4),
    );
    const images = [
      createImage({ width: 1, height: 1 }),
      createImage({ width: 99, height: 99 }),
      noiseImage(300, 300),
      simulate.bracket({ width: 320 }).image,
      drawScene(300, 300, union(...spots)),
    ];
    for (const image of images) {
      expect(() => learnGridCalibration(image, { pitch: 5 })).toThrow(/no grid was found.*roi/);
    }
    expect(() => learnGridCalibration(scene.image, {} as never)).toThrow(/pitch is needed/);
  });
});

describe("dotGrid", () => {
  const printed = async (svg: string) => readImage(await sharp(Buffer.from(svg)).png().toBuffer());

  test.each([
    [{}, 17 * 23, 10 / 25.4],
    [{ unit: "in", pitch: 0.5, columns: 3, rows: 3 }, 9, 0.5],
  ] as const)("%j prints at true size", async (options, count, inches) => {
    const target = dotGrid(options);
    const { points } = learnGridCalibration(await printed(target.svg), { pitch: target.pitch });
    expect(points).toHaveLength(count);
    // It was drawn at 72 dots an inch.
    expect(gap(points[0], points[2]) / 2 / 72).toBeCloseTo(inches, 2);
  });

  test.each([0, 30, -40, 100])(
    "turned by %d°, rows are nearest horizontal and start top left",
    async (angle) => {
      const image = await printed(dotGrid({ columns: 7, rows: 5 }).svg);
      const { points } = learnGridCalibration(rotate(image, angle, { expand: true, fill: 255 }), {
        pitch: 10,
      });
      const last = angle === 100 ? { x: 40, y: 60 } : { x: 60, y: 40 };
      expect([points[0].world, points[1].world, points[34].world]).toEqual([
        { x: 0, y: 0 },
        { x: 10, y: 0 },
        last,
      ]);
      const slope = Math.atan2(points[0].y - points[1].y, points[1].x - points[0].x) / DEGREE;
      expect(slope).toBeCloseTo(angle % 90, 0);
    },
  );

  test("unequal pitches scale each axis", async () => {
    const image: Image = await printed(dotGrid({ columns: 5, rows: 5 }).svg);
    const squashed = resize(image, { width: image.width * 2, height: image.height });
    const { points } = learnGridCalibration(squashed, { pitch: { x: 20, y: 10 } });
    expect(points[24].world).toEqual({ x: 80, y: 40 });
  });

  test("misuse is refused", async () => {
    expect(() => dotGrid({ diameter: 9 })).toThrow(/diameter must be .* at most 8/);
    await expect(writeDotGrid("target.png", dotGrid())).rejects.toThrow(/\.svg file/);
  });
});

describe.skipIf(lacksData())("photographs", () => {
  const truthOf = (name: string) =>
    JSON.parse(readFileSync(dataPath("grids", "truth.json"), "utf8"))[name];

  test.each([0, 2, 3, 4])("board %d has 80 dots and the published residual", async (number) => {
    const name = `board-${number}.jpg`;
    const [image, { centers, homographyRmsPx }] = [
      await readImage(dataPath("grids", name)),
      truthOf(name),
    ];
    const perspective = learnGridCalibration(image, { pitch: 25, unit: "mm" });
    const bent = learnGridCalibration(image, { pitch: 25, unit: "mm", model: "nonlinear" });
    expect(perspective.points).toHaveLength(80);
    for (const [i, point] of perspective.points.entries()) {
      expect(gap(point, { x: centers[i][0], y: centers[i][1] })).toBeLessThan(0.6);
      expect(point.world).toEqual({ x: 25 * (i % 10), y: 25 * Math.floor(i / 10) });
    }
    expect(Math.abs(perspective.rmsPixels - homographyRmsPx)).toBeLessThan(0.1);
    expect(bent.rmsPixels).toBeLessThan(perspective.rmsPixels);
    expect(roundTripError(bent)).toBeLessThan(0.001);
  });

  test("coins in rough rows are no grid", async () => {
    const coins = await readImage(dataPath("particles", "coins.png"));
    expect(() => learnGridCalibration(coins, { pitch: 25 })).toThrow(/no grid.*even rows/);
  });

  // The box is where the picture has clear dots.
  test.each([
    ["01", { left: 0, top: 150, right: 2560, bottom: 1930 }],
    ["02", { left: 0, top: 0, right: 2560, bottom: 2160 }],
    ["05", { left: 0, top: 0, right: 1280, bottom: 800 }],
    ["06", { left: 0, top: 0, right: 3280, bottom: 2464 }],
  ])("dot pattern %s is learned to its edges", async (number, { left, top, right, bottom }) => {
    const name = `dot_pattern_${number}.jpg`;
    const [image, { centerPitchPx, centerAngle }] = [
      await readImage(dataPath("grids", name)),
      truthOf(name),
    ];
    const calibration = learnGridCalibration(image, { pitch: 1, model: "nonlinear" });
    // A misindexed dot would be a whole pitch off.
    expect(worst(calibration.points.map((point) => point.error))).toBeLessThan(0.15);
    for (const share of [0.15, 0.5, 0.85]) {
      const [x, y] = [left + share * (right - left), top + share * (bottom - top)];
      for (const rim of [
        { x, y: top },
        { x, y: bottom },
        { x: left, y },
        { x: right, y },
      ]) {
        const nearest = Math.min(...calibration.points.map((point) => gap(point, rim)));
        expect(nearest).toBeLessThan(1.6 * centerPitchPx);
      }
    }
    const middle = calibration.toWorld({ x: image.width / 2, y: image.height / 2 });
    const [a, b] = calibration.toPixel(
      [-3, 3].map((step) => ({ x: middle.x + step, y: middle.y })),
    );
    expect(Math.abs(gap(a, b) / 6 / centerPitchPx - 1)).toBeLessThan(0.015);
    expect(Math.abs(Math.atan2(a.y - b.y, b.x - a.x) / DEGREE - centerAngle)).toBeLessThan(0.2);
    expect(roundTripError(calibration)).toBeLessThan(0.001);
  });
});
