import { expect, test } from "vitest";
import {
  extract,
  learnColorPattern,
  matchColorPattern,
  matchPatterns,
  rect,
  simulate,
} from "../../src/index.js";
import { expectEverywhere } from "../support/images.js";
import { errorOf } from "./scenes.js";

// The settings of notebooks/07-fuse-box.ipynb.
const golden = simulate.fuseBox().image;
const learn = (x) => learnColorPattern(extract(golden, rect(x, 276, 128, 56)), { ignore: "black" });
const banks = [
  { rating: 20, pattern: learn(226), roi: rect(130, 140, 470, 560), sockets: [0, 6] },
  { rating: 25, pattern: learn(776), roi: rect(680, 140, 470, 560), sockets: [6, 12] },
];
const settings = { angles: [[-16, 16]], sensitivity: "high", colorWeight: 600 };

test("over 200 scenes each bank's right fuses are found, and nothing else", () => {
  const wrongOnes = [new Set(), new Set()];
  for (let seed = 1; seed <= 200; seed++) {
    const { image, truth } = simulate.fuseBox({ seed, vary: true, faults: seed % 9 });
    for (const [i, { rating, pattern, roi, sockets }] of banks.entries()) {
      const own = truth.sockets.slice(...sockets);
      const right = own.filter(({ fitted }) => fitted === rating);
      const matches = matchColorPattern(image, pattern, { ...settings, roi });
      expect(matches, `seed ${seed}, ${rating} A`).toHaveLength(right.length);
      for (const socket of right) {
        const error = errorOf({ ...socket, angle: truth.angle }, matches);
        expect(error.distance).toBeLessThan(0.1);
        expect(Math.abs(error.angle)).toBeLessThan(0.1);
      }
      for (const { fitted } of own) wrongOnes[i].add(fitted);
    }
  }
  // All 13 standard colours and the empty socket came up in both banks.
  expect(wrongOnes.map((seen) => seen.size)).toEqual([14, 14]);
});

test("the spare fuses are found once the area is the whole picture", () => {
  const { image, truth } = simulate.fuseBox({ seed: 5, vary: true });
  const found = matchPatterns(image, { 20: banks[0].pattern, 25: banks[1].pattern }, settings);
  for (const rating of [20, 25]) {
    const own = found.filter(({ name }) => name === String(rating));
    const sockets = truth.sockets.filter(({ fitted }) => fitted === rating);
    expect([own.length, sockets.length]).toEqual([7, 7]);
    for (const socket of sockets)
      expect(errorOf({ ...socket, angle: 0 }, own).distance).toBeLessThan(0.1);
  }
});

test("a scene repeats for its seed on every target, and has the noise and light asked for", () => {
  const options = { width: 333, vary: true, faults: 3, seed: 7 };
  expectEverywhere(() => simulate.fuseBox(options).image, simulate.fuseBox(options).image, 1);
  const [clean, noisy, dim] = [{ noise: 0 }, { noise: 3 }, { noise: 0, light: 0.5 }].map(
    (more) => simulate.fuseBox({ width: 320, ...more }).image.data,
  );
  const variance = clean.reduce((sum, value, i) => sum + (noisy[i] - value) ** 2, 0) / clean.length;
  // Each picture's rounding adds a twelfth.
  expect(variance).toBeCloseTo(9 + 2 / 12, 0);
  expect(clean.every((value, i) => Math.abs(dim[i] - value / 2) <= 1)).toBe(true);
});

test("a fault in a socket that does not exist is refused", () => {
  expect(() => simulate.fuseBox({ faults: { F99: 20 } })).toThrow(/faults must be .* F1 to F20/);
});
