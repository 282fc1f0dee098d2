import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  extract,
  group,
  learnColor,
  learnColorPattern,
  learnPattern,
  matchColor,
  matchColorPattern,
  matchPattern,
  oval,
  readImage,
  rect,
} from "../../src/index.js";
import { dataPath, lacksData } from "../support/needs.js";
import { errorOf } from "./scenes.js";

const truthOf = (folder, name) =>
  JSON.parse(readFileSync(dataPath(folder, "truth.json"), "utf8"))[name];

describe.skipIf(lacksData())("real photographs", () => {
  // The given poses are another program's, which is itself off by about 0.65 px and 0.38°.
  test.each([
    ["Src3.bmp", 36, [[0, 0]]],
    ["Src6.jpg", 15, "any"],
    ["Src8.bmp", 3, "any"],
  ])("%s holds exactly %i parts, at the given poses", async (name, count, angles) => {
    const truth = truthOf("match", name);
    const image = await readImage(dataPath("match", name));
    const pattern = learnPattern(await readImage(dataPath("match", truth.template)));
    const matches = matchPattern(image, pattern, { angles });
    expect(matches).toHaveLength(count);
    for (const pose of truth.matches) {
      const error = errorOf(pose, matches);
      expect(error.distance).toBeLessThan(1.5);
      expect(Math.abs(error.angle)).toBeLessThan(0.4);
    }
    expect(matchPattern(image, pattern, { angles: "any" })).toHaveLength(count);
  });

  describe.each([
    ["beads.jpg", "blue", 5, 280, "medium"],
    ["wellplate-01.jpg", "magenta", 8, 44, "high"],
  ])("%s", (name, color, count, side, sensitivity) => {
    test.each(["conservative", "balanced", "aggressive", "veryAggressive"])(
      `colour location finds the ${color} ones and nothing else, %s`,
      async (strategy) => {
        const { objects, tolerancePx } = truthOf("color", name);
        const image = await readImage(dataPath("color", name));
        const wanted = objects.filter((object) => object.color === color);
        const { x, y } = wanted[0];
        const pattern = learnColorPattern(
          extract(image, rect(x - side / 2, y - side / 2, side, side)),
          { ignore: ["white", "black"] },
        );
        const matches = matchColorPattern(image, pattern, {
          features: "color",
          sensitivity,
          strategy,
          minScore: 500,
        });
        expect(matches).toHaveLength(count);
        for (const object of wanted)
          expect(errorOf({ ...object, angle: 0 }, matches).distance).toBeLessThan(tolerancePx);
      },
    );
  });

  test.each([
    ["beads.jpg", 230],
    ["wellplate-01.jpg", 32],
  ])("in %s each object is most like the learned one of its own colour", async (name, side) => {
    const { objects } = truthOf("color", name);
    const image = await readImage(dataPath("color", name));
    const discs = objects.map(({ x, y }) => oval({ x, y, width: side, height: side }));
    const colors = [...new Set(objects.map(({ color }) => color))];
    const scores = colors.map((color) => {
      const learned = learnColor(image, {
        roi: discs[objects.findIndex((object) => object.color === color)],
        sensitivity: "high",
      });
      return matchColor(image, learned, { roi: group(discs) }).map(({ score }) => score);
    });
    const best = objects.map(
      (_, i) => colors[scores.findIndex((row) => scores.every((other) => row[i] >= other[i]))],
    );
    expect(best).toEqual(objects.map(({ color }) => color));
  });
});
