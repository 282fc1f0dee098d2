import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as g from "../../src/index.js";
import { dataPath, lacksData } from "../support/needs.js";
import { lacksPython, python } from "../support/oracle.js";

const read = (name: string) => g.readImage(dataPath("particles", name));

/** Each number is the published one, to the two decimals that were published. */
function expectPublished(name: string, found: g.Particle[], rows: object[] = found) {
  const truth = JSON.parse(readFileSync(dataPath("particles", "truth.json"), "utf8"))[name];
  expect(found.length).toBe(truth.count);
  for (const [i, { solidity, ...published }] of truth.particles.entries()) {
    for (const [key, value] of Object.entries<number>(published)) {
      expect(Math.abs(rows[i][key] - value), `${key} of ${i}`).toBeLessThan(0.0051);
    }
  }
  return truth.particles;
}

describe.skipIf(lacksData())("published measurements", () => {
  test("the 43 cermet particles", async () => {
    const source = await read("cermet.png");
    const wanted = { area: { min: 30 }, touchesBorder: false };
    const binary = g.filterParticles(g.threshold(source, { max: 119 }), wanted);
    const found = g.findParticles(binary, { source, measure: "all" });
    const rows = found.map((p) => {
      // The published deviations divide by N - 1.
      return { ...p, mean: p.grayMean, stdDev: p.grayDeviation * Math.sqrt(p.area / (p.area - 1)) };
    });
    for (const [i, { solidity }] of expectPublished("cermet.png", found, rows).entries()) {
      expect(Math.abs(found[i].solidity - solidity)).toBeLessThan(0.01);
    }
    const options = {
      objects: "dark",
      threshold: 120,
      minArea: 30,
      rejectBorder: true,
    } as const;
    expect(found).toMatchObject(g.countObjects(source, options));
  });

  test.each(["colonies-01.tif", "colonies-02.tif"])("%s", async (name) => {
    const { width, height, data } = await read(name);
    const red = g.createImage({ width, height, data: data.filter((_, i) => i % 3 === 0) });
    const binary = g.threshold(red, { max: 79 });
    expectPublished(
      name,
      g.findParticles(binary).filter((p) => p.area >= 5),
    );
  });

  test.skipIf(lacksPython())("the 24 coins, by a watershed of their edges", async () => {
    const coins = await read("coins.png");
    const markers = g.multiThreshold(coins, [{ max: 29 }, { min: 151 }]);
    const edges = await python("image(skimage.filters.sobel(coins))", { coins });
    const basins = g.watershed(edges, { markers, connectivity: 4, lines: false });
    const binary = g.fillHoles(g.threshold(basins, { min: 2 }));
    expectPublished(
      "coins.png",
      g.findParticles(binary).filter((p) => p.area >= 200),
    );
  });
});
