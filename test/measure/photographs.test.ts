import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  colorThreshold,
  deltaE,
  fillHoles,
  findParticles,
  label,
  localThreshold,
  meanColor,
  morphology,
  oval,
  quantify,
  readImage,
  rejectBorder,
  resize,
  threshold,
} from "../../src/index.js";
import { dataPath, lacksData } from "../support/needs.js";

async function open(set, name) {
  const truth = JSON.parse(readFileSync(dataPath(set, "truth.json"), "utf8"))[name];
  return { truth, image: await readImage(dataPath(set, name)) };
}

describe.skipIf(lacksData())("on photographs", () => {
  test("quantify gives the published values of the cermet's particles", async () => {
    const { image, truth } = await open("particles", "cermet.png");
    const { regions } = quantify(image, label(rejectBorder(threshold(image, { max: 119 }))));
    const found = regions
      .filter(({ area }) => area >= 30)
      .map(({ area, mean, deviation }) => [area, mean, deviation * Math.sqrt(area / (area - 1))]);
    // The published values have two decimals.
    const near = (value) => expect.closeTo(value, 1.99);
    expect(found).toEqual(
      truth.particles.map(({ area, mean, stdDev }) => [area, near(mean), near(stdDev)]),
    );
  });

  test("a local threshold finds all 24 coins on their uneven cloth", async () => {
    const { image } = await open("particles", "coins.png");
    const coins = morphology(fillHoles(localThreshold(image, { size: 101 })), "open", { size: 5 });
    expect(findParticles(coins)).toHaveLength(24);
  });

  test.each([
    ["orange", [245, 20]],
    ["green", [55, 100]],
  ])("a hue range finds the %s beads", async (color, hue) => {
    const { image, truth } = await open("color", "beads.jpg");
    const small = resize(image, { scale: 0.125, interpolation: "area" });
    const found = findParticles(colorThreshold(small, { hue, saturation: [70, 255] })).filter(
      ({ area }) => area > 100,
    );
    const beadAt = ({ x, y }) =>
      truth.objects.find((bead) => Math.hypot(bead.x - 8 * x, bead.y - 8 * y) < 100);
    expect(found.map((particle) => beadAt(particle)?.color)).toEqual(
      Array(truth.counts[color]).fill(color),
    );
  });

  test("each well is nearest in ΔE to another of its own colour", async () => {
    const { image, truth } = await open("color", "wellplate-01.jpg");
    const wells = truth.objects.map(({ x, y, color }) => ({
      color,
      mean: meanColor(image, { roi: oval({ x, y, width: 24, height: 24 }) }),
    }));
    for (const well of wells) {
      const distances = wells.map((other) =>
        other === well ? Infinity : deltaE(other.mean, well.mean),
      );
      expect(wells[distances.indexOf(Math.min(...distances))].color).toBe(well.color);
    }
  });
});
