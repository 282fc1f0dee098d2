import { expect, test } from "vitest";
import { spacingError } from "../../bench/gauging-accuracy.js";
import { calibrate, learnGridCalibration } from "../../src/calibration/index.js";
import {
  clampInside,
  clampOutside,
  findCircularEdge,
  findCoordinateSystem,
  findEdgePairs,
  findStraightEdge,
  lineGauge,
  spoke,
} from "../../src/edges/index.js";
import {
  fitEllipse,
  intersection,
  measureAngle,
  measureDistance,
  perpendicular,
} from "../../src/geometry/index.js";
import { angleOf, gap } from "../../src/geometry/vectors.js";
import { extract } from "../../src/image/index.js";
import { learnPattern, matchPattern } from "../../src/match/index.js";
import { findParticles } from "../../src/particles/index.js";
import { threshold } from "../../src/process/pixels/index.js";
import { presentationOf } from "../../src/result/result.js";
import { annulus, line, rect, rotatedRect } from "../../src/roi/index.js";
import * as simulate from "../../src/simulate/index.js";
import { worst } from "../support/edges.js";

const lens = { tilt: 20, distortion: 0.1 };
const grid = simulate.dotGrid(lens);
const learned = learnGridCalibration(grid.image, { pitch: 5, model: "nonlinear" });
const calibration = learned.withAxes({ origin: grid.truth.toPixel({ x: 0, y: 0 }) });
const { image: raw, truth } = simulate.bracket(lens);
const image = calibrate(raw, calibration);
const at = (x: number, y: number) => truth.toPixel({ x, y });
const box = (x: number, y: number, width: number, height: number) =>
  rect(Math.round(at(x, y).x - width / 2), Math.round(at(x, y).y - height / 2), width, height);
const [bottomSide, leftSide] = [box(0, 22, 160, 70), box(-40, -5, 70, 70)];
const around = (hole: number) =>
  annulus({ x: truth.holes[hole].x, y: truth.holes[hole].y, inner: 10, outer: 45 });
// A pixel is about 0.2 mm, so this is a tenth of one.
const mm = (value: number) => expect.closeTo(value, 1.4);

test("a bracket at any pose has its hole spacing to the worth of 0.1 px", () => {
  const errors = Array.from({ length: 20 }, (_, seed) => spacingError(calibration, lens, seed));
  expect(worst(errors)).toBeLessThan(0.1);
});

test("a hole is a circle in the world, burr or not", () => {
  const burred = calibrate(simulate.bracket({ ...lens, burr: 1.5 }).image, calibration);
  const hole = findCircularEdge(burred, around(1), { direction: "outward" });
  expect(hole?.world).toMatchObject({
    unit: "mm",
    x: mm(26),
    y: mm(7),
    diameter: mm(12),
    extrapolated: false,
  });
  expect(hole && gap(hole, truth.holes[1])).toBeLessThan(0.05);
  expect(hole?.rejected.length).toBeGreaterThan(15);
  const ellipse = fitEllipse(spoke(image, around(0), { direction: "outward" }).first);
  expect(ellipse.world).toMatchObject({ width: mm(12), height: mm(12) });
  expect(ellipse.height / ellipse.width).toBeLessThan(0.97);
});

test("sides are straight and square in the world", () => {
  const bottom = findStraightEdge(image, bottomSide, { direction: "bottomToTop" });
  const left = findStraightEdge(image, leftSide);
  if (!bottom || !left) return expect.fail("a side is missing");
  expect(bottom.world?.angle).toBeCloseTo(0, 1);
  expect(bottom.rms).toBeLessThan(0.04);
  expect(measureAngle(bottom, left).world?.angle).toBeCloseTo(90, 1);
  expect(intersection(bottom, left).world).toMatchObject({ x: mm(-40), y: mm(22) });
  expect(perpendicular(truth.holes[0], bottom).world?.distance).toEqual(mm(15));
});

test("calipers and clamps read millimetres", () => {
  const across = line(at(-46, 17), at(46, 17));
  expect(lineGauge(image, across)?.world?.distance).toEqual(mm(80));
  const [slot] = findEdgePairs(image, line(at(-9, -14), at(16, -14)), {
    polarity: "falling-rising",
  });
  expect(slot.world?.distance).toEqual(mm(14));
  expect(clampInside(image, box(4, -14, 110, 1))?.world?.distance).toBeCloseTo(14, 1);
  expect(
    clampOutside(image, box(-11, 0, 1, 260), { direction: "topToBottom" })?.world?.distance,
  ).toBeCloseTo(44, 0);
});

test("search areas follow the part", () => {
  const moved = calibrate(
    simulate.bracket({ ...lens, x: 2, y: -1.5, angle: 5 }).image,
    calibration,
  );
  const [reference, current] = [image, moved].map((each) =>
    findCoordinateSystem(each, [bottomSide, leftSide]),
  );
  if (!reference || !current) return expect.fail("not located");
  expect(current.world?.angle).toBeCloseTo(5, 1);
  const hole = findCircularEdge(moved, around(1), {
    direction: "outward",
    transform: { reference, current },
  });
  expect(hole?.world?.diameter).toEqual(mm(12));
});

test.each(["down", "up"] as const)(
  "clamp jaws turn with the part in a world with y %s",
  (yAxis) => {
    const frame = (angle: number) =>
      calibrate(
        simulate.bracket({ ...lens, angle, noise: 0 }).image,
        calibration.withAxes({ yAxis }),
      );
    const wall = measureDistance(at(4, -10), at(4, -18));
    const slot = rotatedRect({ ...at(4, -14), width: 110, height: 40, angle: angleOf(wall) - 90 });
    const reference = findCoordinateSystem(frame(0), [bottomSide, leftSide]);
    for (const moved of [frame(-6), frame(6)]) {
      const current = findCoordinateSystem(moved, [bottomSide, leftSide]);
      if (!reference || !current) return expect.fail("not located");
      expect(
        clampInside(moved, slot, { transform: { reference, current } })?.world?.distance,
      ).toEqual(mm(14));
    }
  },
);

test("a pattern carries search areas to any pose, and its match is in the world", () => {
  const outline = box(0, 0, 440, 260);
  const pattern = learnPattern(extract(raw, outline));
  const reference = findCoordinateSystem(image, pattern);
  if (!reference) return expect.fail("not located");
  expect(gap(reference.origin, { x: outline.x - 0.5, y: outline.y + 259.5 })).toBeLessThan(0.8);
  const [match] = matchPattern(image, pattern);
  expect(match.world?.x).toEqual(mm(truth.toWorld(match).x));
  for (const angle of [-150, -40, 75, 180]) {
    const moved = calibrate(
      simulate.bracket({ ...lens, x: angle / 20, y: 3, angle }).image,
      calibration,
    );
    const current = findCoordinateSystem(moved, pattern, { angles: "any" });
    if (!current) return expect.fail(`not located at ${angle}°`);
    const options = { direction: "outward", transform: { reference, current } } as const;
    const [left, right] = [0, 1].map((hole) => findCircularEdge(moved, around(hole), options));
    expect(left && right && measureDistance(left, right).world?.distance).toEqual(mm(52));
  }
  expect(findCoordinateSystem(grid.image, pattern)).toBeUndefined();
});

test("particles have their area in the world", () => {
  const [part] = findParticles(threshold(image, { min: 125 }));
  const area = 80 * 44 - 14 * 18 - 12 ** 2 / 2 - Math.PI * (2 * 36 + 9);
  expect((part.world?.area ?? 0) / area).toBeCloseTo(1, 2);
});

test("what lies outside the calibrated region is flagged", () => {
  const small = learnGridCalibration(grid.image, { pitch: 5, roi: rect(100, 100, 300, 400) });
  const [inside, outside] = [0, 1].map((hole) =>
    findCircularEdge(calibrate(raw, small), around(hole), { direction: "outward" }),
  );
  expect([inside?.world?.extrapolated, outside?.world?.extrapolated]).toEqual([false, true]);
  expect(presentationOf(outside)?.summary).toMatch(/extrapolated/);
});
