import { expect, test } from "vitest";
import * as g from "../../src/index.js";
import { offsetPoint, wrapAngle } from "../../src/roi/angles.js";
import { noiseImage, onEveryTarget } from "../support/images.js";
import { binaryOf, discs } from "./support.js";

type Inside = (u: number, v: number) => boolean;
const within = (t: number, low: number, high: number) => t >= low && t < high;
const ell: Inside = (u, v) => within(u, -20, 20) && within(v, -30, 30) && (u < -5 || v > 12);
const mirrored: Inside = (u, v) => ell(-u, v);
const plate: Inside = (u, v) => within(u, -30, 30) && within(v, -18, 18);
const drilled: Inside = (u, v) => plate(u, v) && Math.hypot(u - 14, v) > 9;

/** Shapes side by side, each turned counter-clockwise and scaled. */
function scene(parts: [Inside, angle?: number, scale?: number][]) {
  return binaryOf(130 * parts.length, 130, (x, y) => {
    const [inside, angle = 0, scale = 1] = parts[Math.floor(x / 130)];
    const local = offsetPoint({ x: 0, y: 0 }, -angle, (x % 130) - 64.7, y - 64.6);
    return inside(local.x / scale, local.y / scale);
  });
}
const places = (found: g.Particle[]) => found.map(({ x }) => Math.floor(x / 130)).sort();

test("a shape is found at any angle and size, and its mirror image is not", () => {
  const poses = [
    [0, 1],
    [37.3, 1.5],
    [-122, 0.6],
    [180, 1],
    [80, 1.08],
  ];
  const image = scene([...poses.map(([a, s]) => [ell, a, s] as never), [mirrored], [plate]]);
  onEveryTarget(() => {
    const found = g.matchShape(image, scene([[ell]]));
    expect(places(found)).toEqual([0, 1, 2, 3, 4]);
    expect(found[0]).toMatchObject({ score: 1000, scale: 1 });
    expect(found.map((m) => m.score)).toEqual(found.map((m) => m.score).sort((a, b) => b - a));
    for (const match of found) {
      const [angle, scale] = poses[Math.floor(match.x / 130)];
      // Half a pixel at the end of an arm of 20.
      expect(Math.abs(wrapAngle(match.angle - angle))).toBeLessThan(1.4);
      expect(match.scale).toBeCloseTo(scale, 1);
    }
  });
  expect(places(g.matchShape(image, scene([[ell]]), { scaleInvariant: false }))).toEqual([0, 3, 4]);
});

test("holes count, and a symmetric shape reports its smallest turn", () => {
  const image = scene([
    [plate, 20],
    [drilled, 160],
    [plate, 110],
  ]);
  expect(places(g.matchShape(image, scene([[drilled]])))).toEqual([1]);
  const plates = g.matchShape(image, scene([[plate]])).sort((a, b) => a.x - b.x);
  expect(plates.map(({ angle }) => Math.round(angle))).toEqual([20, -70]);
});

test("the score is the mean distance between outlines of unit area", () => {
  // From a square of side 1 to the circle of its area, and back, by the midpoint rule.
  const radius = 1 / Math.sqrt(Math.PI);
  const shares = Array.from({ length: 1000 }, (_, i) => (i + 0.5) / 1000);
  const there = shares.map((t) => Math.abs(Math.hypot(0.5, t / 2) - radius));
  const back = shares.map((t) => Math.abs(radius * Math.cos((t * Math.PI) / 4) - 0.5));
  const distance = [...there, ...back].reduce((a, b) => a + b) / 2000;
  const [square, disc] = [
    binaryOf(300, 300, () => 1),
    discs(300, 300, [{ x: 150, y: 150, radius: 140 }]),
  ];
  const [match] = g.matchShape(disc, square, { tolerance: distance + 0.002 });
  expect(Math.abs(match.score - 1000 * (1 - distance))).toBeLessThan(2);
  expect(g.matchShape(disc, square, { tolerance: distance - 0.002 })).toEqual([]);
});

test("matches give their mask, further measurements and world angles", () => {
  const parts = scene([[plate], [ell, 30]]);
  const image = g.calibrate(parts, g.simpleCalibration(parts, { pixelSize: 0.1, angle: 10 }));
  const found = g.matchShape(image, scene([[ell]]), { measure: ["perimeter"] });
  expect(places(g.findParticles(g.particlesToMask(found)))).toEqual([1]);
  expect(found[0].world.angle).toBeCloseTo(found[0].angle - 10, 6);
  expect(found[0].world.perimeter).toBeCloseTo(found[0].perimeter / 10, 6);
});

test("an empty or gray template is an error, and an empty image is not", () => {
  const [empty, dot] = [binaryOf(4, 4, () => 0), binaryOf(1, 1, () => 1)];
  expect(() => g.matchShape(empty, empty)).toThrow(/template has no particle/);
  expect(() => g.matchShape(empty, noiseImage(4, 4))).toThrow(/threshold\(template/);
  expect(g.matchShape(empty, dot)).toEqual([]);
  expect(g.matchShape(dot, dot)).toMatchObject([{ score: 1000 }]);
});
