import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  calibrate,
  calibrationOf,
  correctImage,
  errorMap,
  learnGridCalibration,
  learnPointCalibration,
  simpleCalibration,
} from "../../src/calibration/index.js";
import { polygonArea } from "../../src/geometry/index.js";
import { gap } from "../../src/geometry/vectors.js";
import { convert, createImage, type Image } from "../../src/image/index.js";
import { offsetPoint } from "../../src/roi/angles.js";
import { type Point, rect } from "../../src/roi/index.js";
import * as simulate from "../../src/simulate/index.js";
import { awkwardSize, expectEverywhere, expectPixels, noiseImage } from "../support/images.js";
import { lacksPython, python } from "../support/oracle.js";

const { image } = simulate.dotGrid({ width: 500, pitch: 8, distortion: 0.1 });
const size = { width: 500, height: 375 };
const roi = rect(60, 50, 300, 250);
const whole = learnGridCalibration(image, { pitch: 8, model: "nonlinear" });
const partial = learnGridCalibration(image, { pitch: 8, model: "nonlinear", roi });

const pixelsOf = ({ width, height }: Image): Point[] =>
  Array.from({ length: width * height }, (_, i) => ({ x: i % width, y: Math.floor(i / width) }));
const count = ({ data }: Image) =>
  data.reduce((sum: number, value: number) => sum + Number(value > 0), 0);

describe("correctImage", () => {
  test.each(["fit", "preserveArea"] as const)(
    "%s makes the grid square and level, in the same world",
    (scaling) => {
      const turned = whole.withAxes({ origin: { x: 200, y: 100 }, angle: 33, yAxis: "up" });
      const corrected = correctImage(calibrate(image, turned), { scaling, fill: 200 });
      if (scaling === "fit") expect(corrected).toMatchObject(size);
      const { points, rmsPixels } = learnGridCalibration(corrected, { pitch: 8 });
      expect(rmsPixels).toBeLessThan(0.05);
      const after = calibrationOf(corrected);
      expect(after).toMatchObject({ model: "simple", corrected: true, angle: 33, yAxis: "up" });
      const places = after?.toPixel(turned.points.map((point) => point.world)) ?? [];
      const matched = points.filter((point) => places.some((place) => gap(place, point) < 0.15));
      expect(matched.length).toBeGreaterThan(0.97 * turned.points.length);
      const row = places.filter((_, i) => whole.points[i].world.y === 40);
      for (const { y } of row) expect(y).toBeCloseTo(row[0].y, 6);
      expect(() => correctImage(corrected)).toThrow(/already corrected/);
    },
  );

  test("each region keeps its area in pixels", () => {
    const ones = calibrate(
      createImage({ ...size, data: new Uint8Array(500 * 375).fill(1) }),
      partial,
    );
    const hull = polygonArea(partial.region.points).area;
    const areas = {
      image: 500 * 375,
      roi: 75_000,
      union: 75_000,
      calibrated: hull,
      intersection: hull,
    };
    for (const [region, area] of Object.entries(areas)) {
      const corrected = correctImage(ones, { scaling: "preserveArea", region: region as "image" });
      expect(Math.abs(count(corrected) / area - 1)).toBeLessThan(0.012);
    }
    const part = correctImage(ones, { scaling: "preserveArea", roi: rect(0, 0, 160, 150) });
    expect(Math.abs(count(part) / 10_000 - 1)).toBeLessThan(0.01);
    expect(() => correctImage(ones, { roi: rect(400, 0, 50, 50) })).toThrow(/outside the region/);
  });

  test("the table follows the model to 0.01 px on every target", () => {
    const ramp = (axis: "x" | "y") =>
      calibrate(
        createImage({ ...size, depth: "f32", data: pixelsOf(image).map((p) => p[axis]) }),
        whole,
      );
    for (const axis of ["x", "y"] as const) {
      const source = ramp(axis);
      const correct = () => correctImage(source, { region: "calibrated", fill: NaN });
      const first = correct();
      const exact = whole.toPixel(calibrationOf(first)?.toWorld(pixelsOf(first)) ?? []);
      expect(count(first)).toBeGreaterThan(100_000);
      expectEverywhere(
        correct,
        exact.map((p, i) => (Number.isNaN(first.data[i]) ? NaN : p[axis])),
        0.01,
      );
    }
  });

  test.skipIf(lacksPython()).each(["gray", "rgb"] as const)(
    "%s agrees with SciPy",
    async (kind) => {
      const source = calibrate(
        createImage({
          ...size,
          kind,
          data: noiseImage(500, 375, { kind }).data.map((v) => v || 1),
        }),
        whole,
      );
      const correct = () =>
        correctImage(source, { roi: rect(100, 100, 90, 45), scaling: "preserveArea" });
      const corrected = correct();
      const from = whole.toPixel(calibrationOf(corrected)?.toWorld(pixelsOf(corrected)) ?? []);
      const expected = await python(
        `at = [np.reshape(v, ours.shape[:2]) for v in (ys, xs)]
all = np.dstack([ndi.map_coordinates(plane.astype(float), at, order=1) for plane in cv2.split(source)])
image(np.where(np.atleast_3d(ours).any(2, keepdims=True), all, 0))`,
        { source, ours: corrected, xs: from.map((p) => p.x), ys: from.map((p) => p.y) },
      );
      expectEverywhere(correct, expected, 0.6);
    },
  );

  test.each([0, 8, 40])("bytes agree with floats when rows slant by %d°", (angle) => {
    const corners = [0, 1, 2, 3].map((i) => ({ x: 100 * (i % 2), y: 100 * (i >> 1) }));
    const slanted = learnPointCalibration(
      size,
      corners.map((world) => ({
        ...offsetPoint({ x: 99, y: 99 }, angle, world.x, world.y),
        world,
      })),
    );
    const bytes = calibrate(noiseImage(500, 375), slanted);
    expectEverywhere(
      () => correctImage(bytes),
      correctImage(convert(bytes, { depth: "f32" })),
      0.6,
    );
  });

  test("labels are not blended, and into may be the image itself", () => {
    const data = image.data.map((value) => (value < 125 ? 9 : 3));
    const labels = calibrate(createImage({ ...size, kind: "labels", data }), whole);
    const corrected = correctImage(labels);
    expect(new Set(corrected.data)).toEqual(new Set([0, 3, 9]));
    expectPixels(correctImage(labels, { into: labels }), corrected);
  });

  test("square pixels stay, and oblong ones become square", () => {
    const noise = noiseImage(33, 17);
    expectPixels(
      correctImage(calibrate(noise, simpleCalibration(noise, { pixelSize: 3, angle: 20 }))),
      noise,
    );
    const oblong = calibrate(noise, simpleCalibration(noise, { pixelSize: { x: 4, y: 1 } }));
    expect(correctImage(oblong, { scaling: "preserveArea" })).toMatchObject({
      width: 66,
      height: 9,
    });
  });

  test.each(["gray", "rgb"] as const)(
    "a %s image of any size survives a correction that changes nothing",
    (kind) => {
      fc.assert(
        fc.property(awkwardSize, ({ width, height }) => {
          const noise = noiseImage(width, height, { kind });
          expectEverywhere(
            () => correctImage(calibrate(noise, simpleCalibration(noise, { pixelSize: 0.3 }))),
            noise,
          );
        }),
        { numRuns: 40 },
      );
    },
  );

  test("no calibration, or a horizon in view, says what to do", () => {
    expect(() => correctImage(image)).toThrow(/not calibrated; use calibrate/);
    const road = learnPointCalibration(size, [
      { x: 220, y: 200, world: { x: 0, y: 0 } },
      { x: 280, y: 200, world: { x: 4, y: 0 } },
      { x: 50, y: 350, world: { x: 0, y: 9 } },
      { x: 450, y: 350, world: { x: 4, y: 9 } },
    ]);
    expect(() => correctImage(calibrate(image, road))).toThrow(/horizon.*"calibrated"/);
    expect(correctImage(calibrate(image, road), { region: "calibrated" })).toMatchObject(size);
  });
});

test("errorMap holds the worst error of the four nearest points, and -1 outside", () => {
  const calibration = learnGridCalibration(image, { pitch: 8, roi });
  const map = errorMap(calibration);
  for (const pixel of pixelsOf(map).filter((_, i) => i % 97 === 0)) {
    const value = map.data[pixel.y * 500 + pixel.x];
    if (calibration.toWorld(pixel).extrapolated) expect(value).toBe(-1);
    if (value === -1) continue;
    const nearest = calibration.points
      .toSorted((a, b) => gap(a, pixel) - gap(b, pixel))
      .slice(0, 4);
    expect(value).toBeCloseTo(Math.max(...nearest.map((point) => point.error)), 6);
  }
  expect(count(map) / polygonArea(calibration.region.points).area).toBeCloseTo(1, 1);
  expectEverywhere(() => errorMap(calibration), map);
});
