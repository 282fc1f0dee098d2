import { describe, expect, test } from "vitest";
import { createImage } from "../../src/image/index.js";
import { distanceMap, influenceZones, label } from "../../src/particles/index.js";
import { seededRandom } from "../../src/simulate/random.js";
import { expectEverywhere, expectPixels, noiseImage } from "../support/images.js";
import { lacksPython, python } from "../support/oracle.js";
import { binaryOf, blobs, drawn, SAMPLES, speckle } from "./support.js";

describe.skipIf(lacksPython())("beside SciPy", () => {
  test("distanceMap is the exact Euclidean distance, near the background and far from it", async () => {
    const deep = [blobs(700, 500, 2, 220), speckle(601, 450, 0.99997), speckle(300, 300, 1)];
    for (const binary of [...SAMPLES, ...deep]) {
      const code = "image(ndi.distance_transform_edt(np.pad(binary, 1))[1:-1, 1:-1])";
      expectEverywhere(() => distanceMap(binary), await python(code, { binary }));
    }
  });

  test.each([2, 9, 60])(
    "influenceZones of %i seeds take the lower label in a tie",
    async (seeds) => {
      const { uniform } = seededRandom(seeds);
      const labels = createImage({ width: 601, height: 41, kind: "labels", depth: "u16" });
      // Seeds on a coarse grid are often equally far.
      for (let i = 0; i < seeds * 3; i++) {
        const [x, y] = [Math.floor(uniform(0, 150)) * 4, Math.floor(uniform(0, 10)) * 4];
        labels.data[y * 601 + x] = 1 + Math.floor(uniform(0, seeds));
      }
      const code = `
      names = np.unique(labels)[1:]
      image(names[np.argmin([ndi.distance_transform_edt(labels != n) for n in names], axis=0)])`;
      expectEverywhere(() => influenceZones(labels), await python(code, { labels }));
    },
  );
});

test("a row that is too long for floats to count its squares is still exact", () => {
  const { data } = distanceMap(binaryOf(20_000, 3, () => true));
  expect([data[19_999], data[20_000], data[30_000]]).toEqual([1, 1, 2]);
});

test("influenceZones numbers a binary image, and leaves an empty one empty", () => {
  expectPixels(influenceZones(drawn("#...#..")), [1, 1, 1, 2, 2, 2, 2]);
  expectPixels(influenceZones(drawn("...", "...")), [0, 0, 0, 0, 0, 0]);
  const labels = label(blobs(80, 60));
  const expected = influenceZones(labels);
  expectPixels(influenceZones(labels, { into: labels }), expected);
});

test.each([distanceMap, influenceZones])("%o names threshold", (operation) => {
  expect(() => operation(noiseImage(4, 4))).toThrow(/threshold\(/);
});
