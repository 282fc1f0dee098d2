import fc from "fast-check";
import { expect, test } from "vitest";
import {
  assessPattern,
  createImage,
  explainMatch,
  extract,
  learnColorPattern,
  learnPattern,
  matchColorPattern,
  matchPattern,
  rect,
  scoreMap,
} from "../../src/index.js";
import { noiseImage, onEveryTarget } from "../support/images.js";

const cut = fc.record({
  width: fc.constantFrom(5, 6, 9, 16, 17, 33, 64),
  height: fc.constantFrom(5, 8, 15, 31, 40),
  left: fc.constantFrom(0, 1, 7, 40),
  top: fc.constantFrom(0, 1, 9),
  right: fc.constantFrom(0, 1, 23, 130),
  bottom: fc.constantFrom(0, 2, 50),
  angles: fc.constantFrom(
    undefined,
    "any",
    [[0, 0]],
    [
      [-100, 30],
      [170, 175],
    ],
  ),
  keepsOneIn: fc.constantFrom(1, 1, 2),
  seed: fc.nat(999),
});

function sceneOf({ width, height, left, top, right, bottom, keepsOneIn, seed }, format) {
  const image = noiseImage(left + width + right, top + height + bottom, { ...format, seed });
  const data = Array.from({ length: width * height }, (_, i) =>
    Number(Math.floor(i / width / 3) % keepsOneIn === 0),
  );
  const centre = { x: left + (width - 1) / 2, y: top + (height - 1) / 2 };
  return {
    image,
    template: extract(image, rect(left, top, width, height)),
    mask: createImage({ width, height, data }),
    centre,
  };
}

function expectAt([match], centre) {
  expect(match.score).toBeGreaterThan(995);
  expect(Math.hypot(match.x - centre.x, match.y - centre.y)).toBeLessThan(0.05);
}

test("white noise is found where it was cut, at awkward sizes, on every depth and target", () => {
  const depths = fc.constantFrom("u8", "u16", "i16", "u32", "f32");
  const property = fc.property(cut, depths, (shape, depth) => {
    const { image, template, mask, centre } = sceneOf(shape, { depth });
    const pattern = learnPattern(template, { mask });
    const options = { angles: shape.angles, maxMatches: 1 };
    onEveryTarget(() => expectAt(matchPattern(image, pattern, options), centre));
    expect(explainMatch(image, pattern, { ...options, at: centre }).found).toBe(true);
    expect(scoreMap(image, pattern).scores.data.every((score) => score >= 0 && score <= 1000)).toBe(
      true,
    );
    expect(assessPattern(pattern).precision.x).toBeGreaterThan(0);
  });
  const striped = { width: 64, height: 40, left: 1, top: 9, right: 1, bottom: 0, keepsOneIn: 2 };
  const examples = [0, 1, 2, 3].map((seed) => [{ ...striped, seed }, "u8"]);
  fc.assert(property, { numRuns: 100, examples });
});

test("so is coloured noise, under every strategy", () => {
  const strategies = fc.constantFrom("conservative", "balanced", "aggressive", "veryAggressive");
  const property = fc.property(cut, strategies, (shape, strategy) => {
    const { image, template, mask, centre } = sceneOf(shape, { kind: "rgb" });
    const options = { angles: shape.angles, strategy, maxMatches: 1 };
    onEveryTarget(() => {
      expectAt(matchColorPattern(image, learnColorPattern(template, { mask }), options), centre);
      const located = matchColorPattern(image, learnColorPattern(template), {
        strategy,
        features: "color",
        minScore: 300,
      });
      expect(located.length).toBeGreaterThan(0);
    });
  });
  fc.assert(property, { numRuns: 100 });
});
