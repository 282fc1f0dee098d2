import { expect, test } from "vitest";
import { circleErrors, edgeErrors, lineErrors } from "../../bench/gauging-accuracy.js";
import { mean, rms, worst } from "../support/edges.js";

const seeds = (count: number) => Array.from({ length: count }, (_, i) => i + 1);

test.each([0, 17, 45, 90, 148, 250])(
  "one edge at %d° is good to 1/25 px at every phase",
  (angle) => {
    for (const phase of [0, 0.2, 0.4, 0.5, 0.7, 0.9]) {
      const errors = edgeErrors(angle, phase, 300);
      expect(Math.abs(mean(errors))).toBeLessThan(0.01);
      expect(rms(errors)).toBeLessThan(1 / 25);
    }
  },
);

test("a fitted line is good to 0.01 px and 0.01°", () => {
  const errors = seeds(40).map(lineErrors);
  expect(worst(errors.map((error) => error.offset))).toBeLessThan(0.01);
  expect(worst(errors.map((error) => error.angle))).toBeLessThan(0.01);
});

test.each([
  ["none", 0.02],
  ["hidden", 0.05],
  ["burred", 0.05],
] as const)("a circle of radius 100 with flaw %s is good to %d px", (flaw, limit) => {
  const errors = seeds(25).map((seed) => circleErrors(seed, flaw));
  expect(worst(errors.map((error) => error.centre))).toBeLessThan(limit);
  expect(worst(errors.map((error) => error.radius))).toBeLessThan(limit);
});
