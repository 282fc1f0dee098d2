import { describe, expect, test } from "vitest";
import * as g from "../../src/index.js";
import { expectEverywhere, expectPixels, noiseImage } from "../support/images.js";
import { lacksPython, python } from "../support/oracle.js";
import { discs, expectClose, speckle } from "./support.js";

const row = (data: number[], depth?: g.Depth) =>
  g.createImage({ width: data.length, height: 1, depth, data });

describe.skipIf(lacksPython()).each([4, 8] as const)("with connectivity %i", (connectivity) => {
  const rank = connectivity / 4;
  // No two values are equal, so the basins do not depend on how ties are broken.
  const landscape = () =>
    python(`
      smooth = ndi.gaussian_filter(np.random.default_rng(3).normal(size=(70, 95)), 1.5)
      image(smooth.argsort(None).argsort().reshape(smooth.shape) / 7 - 300)`);

  test("basins agree with scikit-image, from minima and from markers in a mask", async () => {
    const heights = await landscape();
    const flood = (more: string) =>
      `image(skimage.segmentation.watershed(heights, connectivity=rank${more}))`;
    const options = { connectivity, lines: false };
    expectEverywhere(
      () => g.watershed(heights, options),
      await python(flood(""), { heights, rank }),
    );
    const [markers, roi] = [g.label(speckle(95, 70, 0.005)), speckle(95, 70, 0.85, 2)];
    const expected = await python(flood(", markers=markers, mask=roi > 0"), { markers, roi });
    expectEverywhere(() => g.watershed(heights, { ...options, markers, roi }), expected);
  });

  test("minDepth keeps the minima that scikit-image's h_minima does", async () => {
    const heights = await landscape();
    const code = `
      near = ndi.generate_binary_structure(2, rank)
      deep = skimage.morphology.h_minima(heights, 40.05, near)
      image(skimage.segmentation.watershed(heights, ndi.label(deep, near)[0], connectivity=rank))`;
    const basins = g.watershed(heights, { connectivity, lines: false, minDepth: 40.05 });
    expectPixels(basins, await python(code, { heights, rank }));
  });

  test("each flat minimum has a basin, and lines keep them all apart", async () => {
    const heights = noiseImage(80, 60);
    heights.data.set(heights.data.map((value) => value >> 6));
    const basins = g.watershed(heights, { connectivity });
    const code = `
      near = ndi.generate_binary_structure(2, rank)
      minima = ndi.label(skimage.morphology.local_minima(heights, near), near)[0]
      touching = (basins > 0) & (ndi.maximum_filter(basins, footprint=near) != basins)
      [(basins != minima)[minima > 0].sum(), touching.sum(), basins.max() - minima.max()]`;
    expect(await python(code, { heights, basins, rank })).toEqual([0, 0, 0]);
  });
});

test.each(["u8", "u16", "i16", "u32", "f32"] as const)("a %s ridge is the line", (depth) => {
  const heights = row([3, 1, 5, 9, 4, 4, 6], depth);
  expectPixels(g.watershed(heights), [1, 1, 1, 0, 2, 2, 2]);
  expectPixels(g.watershed(heights, { objects: "bright", minDepth: 2.5 }), Array(7).fill(1));
});

test("a flat is shared out from both ends, NaN stays dry, and a flat image is one basin", () => {
  expectPixels(g.watershed(row([0, 5, 5, 5, 5, 5, 0])), [1, 1, 1, 0, 2, 2, 2]);
  expectPixels(g.watershed(row([-0, 0, Number.NaN, -Infinity], "f32")), [1, 1, 0, 2]);
  expectPixels(g.watershed(row([7, 7, 7])), [1, 1, 1]);
});

const HEAP = [
  { x: 40.3, y: 40.6, radius: 25.2 },
  { x: 78.5, y: 47.5, radius: 20.4 },
  { x: 60.1, y: 75.8, radius: 15 },
  { x: 103.2, y: 45.4, radius: 8.3 },
  { x: 120.7, y: 80.2, radius: 5.1 },
];

test("splitParticles cuts discs of unlike sizes apart, and leaves single ones whole", () => {
  const parts = g.findParticles(g.splitParticles(discs(140, 100, HEAP)));
  expect(parts.length).toBe(HEAP.length);
  for (const [i, part] of parts.toSorted((a, b) => b.area - a.area).entries()) {
    // A cut along the common chord leaves a part wholly inside its own disc.
    const own = g.histogram(g.particlesToMask([part]), { roi: discs(140, 100, [HEAP[i]]) });
    expect(own.counts[1] / part.area).toBeGreaterThan(0.99);
  }
  const oval = g.regionToMask(g.oval({ x: 0, y: 0, width: 120, height: 25, angle: 33 }));
  expectPixels(g.splitParticles(oval), oval);
});

describe("findCircles", () => {
  const heap = discs(140, 100, HEAP);

  test("finds overlapping discs to a fifth of a pixel, largest first", () => {
    const found = g.findCircles(heap);
    expect(found.length).toBe(HEAP.length);
    for (const [i, disc] of HEAP.entries()) {
      for (const name in disc) expect(Math.abs(found[i][name] - disc[name])).toBeLessThan(0.2);
    }
  });

  test("gives each pixel to the nearest centre of its particle, then filters by radius", () => {
    const found = g.findCircles(heap);
    const labels = g.label(heap).data;
    const labelOf = ({ x, y }) => labels[Math.round(y) * 140 + Math.round(x)];
    const areas = found.map(() => 0);
    for (const [i, label] of labels.entries()) {
      const far = found.map((disc) =>
        labelOf(disc) === label
          ? Math.hypot(disc.x - (i % 140), disc.y - Math.floor(i / 140))
          : 1e9,
      );
      if (label) areas[far.indexOf(Math.min(...far))]++;
    }
    expect(found.map(({ area }) => area)).toEqual(areas);
    expect(g.findCircles(heap, { minRadius: 8, maxRadius: 16 })).toEqual(found.slice(2, 4));
    expect(g.findCircles(heap, { roi: g.rect(112, 70, 99, 99) })).toEqual(found.slice(4));
  });

  test("reports world sizes on a calibrated image", () => {
    const calibration = g.simpleCalibration(heap, { pixelSize: 0.5, unit: "mm" });
    const [{ x, y, radius, area, world }] = g.findCircles(g.calibrate(heap, calibration));
    expectClose(world, { x: x / 2, y: y / 2, radius: radius / 2, area: area / 4 });
  });
});

test("bad input names its cause", () => {
  const gray = noiseImage(4, 4);
  expect(() => g.findCircles(gray)).toThrow(/threshold\(/);
  expect(() => g.splitParticles(gray)).toThrow(/threshold\(/);
  expect(() => g.watershed(gray, { markers: speckle(5, 4) })).toThrow(/4x4 and 5x4/);
  expect(() => g.findCircles(speckle(4, 4), { minRadius: 5, maxRadius: 2 })).toThrow(/at least 5/);
});
