import { expect, test } from "vitest";
import * as g from "../../src/index.js";
import { stillOf } from "../support/render.js";

const flat = g.fill(g.createImage({ width: 101, height: 101 }), 100);
const none = { noise: [], blur: [], light: [], rotation: [] };
const valuesOf = ({ rows }: g.Stress, name: string) => rows.map((row) => Number(row.values[name]));

test("light and noise break a gray level's checks where arithmetic says", async () => {
  const checks = { mean: { min: 65, max: 130 }, deviation: { max: 12 } };
  const found = await g.stress(flat, (image) => g.histogram(image), { checks });
  expect(found.safe).toEqual({
    noise: [0, 10],
    blur: [0, 8],
    light: [0.7, 1.2],
    rotation: [-45, 45],
  });
  expect(found.rows.find((row) => row.level === 1.4)?.reason).toBe("mean 140 is above 130");
  expect((await stillOf(found)).length).toBeGreaterThan(1000);
});

test("noise has the deviation asked for, in colour too, and repeats for a seed", async () => {
  const color = g.convert(flat, { kind: "rgb", depth: "u16" });
  const spread = ({ data }: g.Image) =>
    Math.sqrt(Array.from(data).reduce((sum, v) => sum + (v - 100) ** 2, 0) / data.length);
  const run = async (seed: number) =>
    valuesOf(await g.stress(color, spread, { ...none, noise: [10], seed }), "value");
  // 30,603 samples give the deviation to 0.04.
  expect((await run(1))[1]).toBeCloseTo(10, 0.5);
  expect(await run(1)).toEqual(await run(1));
  expect(await run(2)).not.toEqual(await run(1));
});

test("blur lowers a point as a Gaussian does, and rotation moves it", async () => {
  const dot = g.createImage({ width: 101, height: 101, depth: "f32" });
  dot.data[50 * 101 + 80] = 2 * Math.PI;
  const peaks = await g.stress(dot, (image) => image.data[50 * 101 + 80], { ...none, blur: [2] });
  expect(valuesOf(peaks, "value")[1]).toBeCloseTo(1 / 4, 2);
  const turned = await g.stress(dot, (image) => g.centroid(image), {
    ...none,
    rotation: [90, -90],
  });
  expect(valuesOf(turned, "y").map(Math.round)).toEqual([80, 50, 20]);
});

test("a level that passes beyond a failure is not safe", async () => {
  const inspect = (image: g.Image) => image.data[0] !== 120;
  expect((await g.stress(flat, inspect, { ...none, light: [1.1, 1.2, 1.3] })).safe).toEqual({
    light: [1, 1.1],
  });
});

test("rotation keeps the calibration", async () => {
  const calibrated = g.calibrate(flat, g.simpleCalibration(flat, { pixelSize: 0.1, unit: "mm" }));
  const found = await g.stress(calibrated, (image) => image.calibration !== undefined, {
    ...none,
    rotation: [5],
  });
  expect(found.safe).toEqual({ rotation: [0, 5] });
});

test("an image that fails undisturbed is refused", async () => {
  const run = g.stress(flat, () => ({ width: 1 }), { checks: { widt: 1 } });
  await expect(run).rejects.toThrow(/fails before it is disturbed.*did you mean "width"/);
});
