import { describe, expect, test } from "vitest";
import {
  calibrate,
  calibrationOf,
  learnPointCalibration,
  simpleCalibration,
} from "../../src/calibration/index.js";
import { restoreCalibration } from "../../src/calibration/stored.js";
import { gap } from "../../src/geometry/vectors.js";
import { createImage } from "../../src/image/index.js";
import { type Point, rect } from "../../src/roi/index.js";

const size = { width: 640, height: 480 };
const at = (x: number, y: number) => ({ x: expect.closeTo(x, 5), y: expect.closeTo(y, 5) });
const tilted = ({ x, y }: Point) => {
  const depth = 1 + 0.001 * x + 0.002 * y;
  return { x: (40 + 6 * x + 0.5 * y) / depth, y: (30 + 0.3 * x + 6 * y) / depth };
};
const barrel = (world: Point) => {
  const { x, y } = tilted(world);
  const shrink = 1 - (0.05 * ((x - 320) ** 2 + (y - 240) ** 2)) / 400 ** 2;
  return { x: 320 + (x - 320) * shrink, y: 240 + (y - 240) * shrink };
};
const lattice = (see: (world: Point) => Point, columns: number, rows: number) =>
  Array.from({ length: columns * rows }, (_, i) => {
    const world = {
      x: 10 + (80 * (i % columns)) / (columns - 1),
      y: 5 + (70 * Math.floor(i / columns)) / (rows - 1),
    };
    return { ...see(world), world };
  });
const corners = lattice(tilted, 2, 2);

describe("simpleCalibration", () => {
  test("turns, then scales along the new axes", () => {
    const options = { pixelSize: { x: 2, y: 3 }, origin: { x: 10, y: 20 }, angle: 90 };
    expect(simpleCalibration(size, options).toWorld({ x: 15, y: 10 })).toMatchObject(at(20, 15));
    const up = simpleCalibration(size, { ...options, yAxis: "up" });
    expect(up.toPixel([{ x: 20, y: -15 }])).toEqual([{ ...at(15, 10), extrapolated: false }]);
    expect(() => simpleCalibration(size, { pixelSize: 0 })).toThrow(/pixelSize must be/);
    expect(() => up.toWorld({ x: NaN, y: 0 })).toThrow(/toWorld: point must be/);
  });
});

describe("learnPointCalibration", () => {
  test("four points fix a perspective, counted from the lowest unless told", () => {
    const pixel = tilted({ x: 33, y: 44 });
    const calibration = learnPointCalibration(size, corners);
    expect(calibration.score).toBeCloseTo(1000);
    expect(calibration.toWorld(pixel)).toEqual({ ...at(23, 39), extrapolated: false });
    expect(learnPointCalibration(size, corners, { origin: "given" }).toWorld(pixel)).toMatchObject(
      at(33, 44),
    );
    expect(calibration.toWorld(tilted({ x: 95, y: 40 }))).toEqual({
      ...at(85, 35),
      extrapolated: true,
    });
    expect(calibration.toPixel({ x: -5, y: 9 }).extrapolated).toBe(true);
  });

  test.each([1e-9, 1, 1e9])("a robot's y-up coordinates are kept, at scale %d", (scale) => {
    const points = corners.map((p) => ({
      ...p,
      world: { x: (900 + p.world.x) * scale, y: -p.world.y * scale },
    }));
    const calibration = learnPointCalibration(size, points, { origin: "given" });
    const { x, y } = calibration.toWorld(tilted({ x: 33, y: 44 }));
    expect({ x: x / scale, y: y / scale }).toEqual(at(933, -44));
    expect(calibration.yAxis).toBe("up");
  });

  test("withAxes moves the origin, turns the axes and flips y", () => {
    const moved = learnPointCalibration(size, corners).withAxes({
      origin: tilted({ x: 50, y: 40 }),
      angle: 90,
      yAxis: "up",
    });
    expect(moved.toWorld(tilted({ x: 45, y: 30 }))).toMatchObject(at(10, 5));
    expect(moved.points[0].world).toEqual(at(35, 40));
  });

  test("only the nonlinear model undoes a lens, and the score says so", () => {
    const points = lattice(barrel, 12, 10);
    const plain = learnPointCalibration(size, points);
    const full = learnPointCalibration(size, points, { model: "nonlinear", origin: "given" });
    expect(plain.rmsPixels).toBeGreaterThan(0.5);
    expect(plain.score).toBeCloseTo(1000 - 200 * plain.rmsPixels);
    expect(gap(full.toPixel({ x: 21.3, y: 66.6 }), barrel({ x: 21.3, y: 66.6 }))).toBeLessThan(
      0.002,
    );
  });

  test("points outside roi are left out", () => {
    const points = [...corners, { x: 630, y: 470, world: { x: 0, y: 0 } }];
    expect(learnPointCalibration(size, points, { roi: rect(0, 0, 600, 450) }).points).toHaveLength(
      4,
    );
  });

  test("bad points say what to try", () => {
    const learn = (points: typeof corners) => () => learnPointCalibration(size, points);
    const row = lattice(tilted, 6, 2).slice(0, 6);
    expect(learn([])).toThrow(/at least 4 points, got 0/);
    expect(learn(row)).toThrow(/collinear; spread/);
    expect(learn([...row, corners[3]])).toThrow(/no line holds all but one/);
    expect(learn([...corners, { ...corners[0], world: { x: 1, y: 1 } }])).toThrow(
      /two world positions/,
    );
    const [a, b, c, d] = corners;
    expect(learn([{ ...a, world: b.world }, { ...b, world: a.world }, c, d])).toThrow(
      /no camera could/,
    );
    expect(() => learnPointCalibration(size, corners, { model: "nonlinear" })).toThrow(
      /20 points, got 4.*perspective/,
    );
  });
});

describe("attaching and storing", () => {
  const calibration = learnPointCalibration(size, lattice(barrel, 8, 7), {
    model: "nonlinear",
    unit: "in",
    angle: 12,
    roi: rect(0, 0, 640, 470),
  });
  const stored = JSON.parse(JSON.stringify(calibration));

  test("calibrate attaches and copies, for one size only", () => {
    const blank = createImage(size);
    expect(calibrationOf(calibrate(blank, calibrate(blank, calibration)))).toBe(calibration);
    expect(calibrationOf(blank)).toBeUndefined();
    expect(() => calibrate(blank, blank)).toThrow(/source is not calibrated/);
    expect(() => calibrate(createImage({ width: 320, height: 240 }), calibration)).toThrow(
      /for 640x480.*320x240/,
    );
  });

  test("JSON keeps every digit", () => {
    const restored = restoreCalibration("load", stored);
    expect(restored.points).toEqual(calibration.points);
    expect(restored.toWorld({ x: 3, y: 470 })).toEqual(calibration.toWorld({ x: 3, y: 470 }));
    expect(restored).toMatchObject({ unit: "in", angle: 12, roi: calibration.roi });
  });

  test.each([
    [{ version: 2 }, /version 2.*update/],
    [{ format: "other" }, /not a saved calibration/],
    [{ homography: Array(9).fill(0) }, /homography is damaged/],
    [{ distortion: { ...stored.distortion, dx: [1] } }, /distortion is damaged/],
    [{ distortion: undefined }, /distortion is damaged/],
    [{ hull: [] }, /hull is damaged/],
  ])("damage %# is refused", (change, message) => {
    expect(() => restoreCalibration("load", { ...stored, ...change })).toThrow(message);
  });
});
