import { expect, test } from "vitest";
import * as g from "../../src/index.js";
import { isInWorld, MEASUREMENTS, QUANTITIES } from "../../src/particles/catalog.js";
import { presentationOf } from "../../src/result/result.js";
import { binaryOf, blobs, expectClose } from "./support.js";

test.each(["down", "up"] as const)("with y %s, a plain scale multiplies every size", (yAxis) => {
  const image = blobs(200, 150);
  const calibration = g.simpleCalibration(image, { pixelSize: 0.25, unit: "mm", yAxis });
  const found = g.findParticles(g.calibrate(image, calibration), { measure: "all" });
  const sense = yAxis === "up" ? -1 : 1;
  expect(found.length).toBeGreaterThan(10);
  for (const particle of found) {
    const factors = { length: 0.25, area: 0.0625 };
    const scaled = MEASUREMENTS.filter(isInWorld).map((name) => [
      name,
      particle[name] * (factors[QUANTITIES[name]] ?? 1),
    ]);
    // The box is that of the outline, which lies half a pixel before the first pixel's centre.
    const [left, right, top, bottom] = ["left", "right", "top", "bottom"].map(
      (name) => (particle[name] - 0.5) / 4,
    );
    const places = { left, right, top: sense * top, bottom: sense * bottom };
    const expected = { ...Object.fromEntries(scaled), ...places, y: (sense * particle.y) / 4 };
    expectClose(particle.world, expected, 1e-6);
    expect(particle.world.unit).toBe("mm");
  }
});

test("under tilt, equal washers measure the same wherever they lie", () => {
  const toWorld = (x: number, y: number) => ({ x: x / (10 + y / 40), y: y / (10 + y / 40) });
  const known = [
    [0, 0],
    [600, 0],
    [600, 600],
    [0, 600],
    [300, 200],
  ].map(([x, y]) => ({
    x,
    y,
    world: toWorld(x, y),
  }));
  const centres = [
    { x: 8, y: 5 },
    { x: 14, y: 18 },
  ];
  const image = binaryOf(600, 600, (x, y) => {
    const at = toWorld(x, y);
    return centres.some((c) => Math.abs(Math.hypot(at.x - c.x, at.y - c.y) - 3) <= 1);
  });
  const calibration = g.learnPointCalibration(image, known, {
    origin: "given",
    model: "perspective",
  });
  const found = g.findParticles(g.calibrate(image, calibration), { measure: "all" });
  expect(found[1].area).toBeGreaterThan(3 * found[0].area);
  for (const [i, { world }] of found.entries()) {
    expectClose(world, centres[i], 0.002);
    expectClose(world, { area: 12 * Math.PI, holeArea: 4 * Math.PI }, 0.01);
    // Pixel corners reach up to a pixel beyond the circle, and smoothed stairs still wind a little.
    expectClose(world, { maxFeret: 8, minFeret: 8 }, 0.025);
    expectClose(world, { perimeter: 8 * Math.PI }, 0.04);
  }
});

test("a particle or a disc that reaches outside the calibrated region says so", () => {
  // The region is the square from 20 to 80. The middle ring has its centre inside, and its rim not.
  const image = binaryOf(140, 100, (x, y) =>
    [40, 76, 115].some((centre) => Math.abs(Math.hypot(x - centre, y - 50) - 7) <= 3),
  );
  const known = [20, 80].flatMap((x) => [20, 80].map((y) => ({ x, y, world: { x, y } })));
  const calibrated = g.calibrate(image, g.learnPointCalibration(image, known));
  for (const found of [g.findParticles(calibrated), g.findCircles(g.fillHoles(calibrated))]) {
    const flags = found.toSorted((a, b) => a.x - b.x).map(({ world }) => world?.extrapolated);
    expect(flags).toEqual([false, true, true]);
    expect(JSON.stringify(presentationOf(found)?.panels.at(-1))).toContain("estimates for 2 ");
  }
});
