import { describe, expect, test } from "vitest";
import { createImage } from "../../src/image/index.js";
import { findParticles, label, particlesToMask } from "../../src/particles/index.js";
import { rect } from "../../src/roi/index.js";
import { expectPixels, noiseImage, onEveryTarget, withThreads } from "../support/images.js";
import { lacksPython, python } from "../support/oracle.js";
import { binaryOf, blobs, drawn, expectClose, rowsOf, SAMPLES } from "./support.js";

const box = binaryOf(40, 25, (x, y) => x >= 5 && x < 25 && y >= 3 && y < 13);

test("a solid 20 by 10 rectangle has the values that its geometry gives", () => {
  const [found] = findParticles(box, { measure: "all" });
  const perimeter = 57.8995;
  const maxFeret = Math.hypot(20, 10);
  const columns = Array.from({ length: 20 }, (_, i) => 5 + i);
  const rows = Array.from({ length: 10 }, (_, i) => 3 + i);
  const squares = (values: number[]) => values.reduce((sum, v) => sum + v * v, 0);
  expectClose(
    found,
    {
      ...{ label: 1, area: 200, x: 14.5, y: 7.5, left: 5, top: 3, right: 25, bottom: 13 },
      ...{ width: 20, height: 10, holeCount: 0, holeArea: 0, filledArea: 200, holePerimeter: 0 },
      ...{ imageArea: 1000, percentOfImage: 20, percentOfFilled: 100, perimeter },
      ...{ longestRun: 20, longestRunX: 5, longestRunY: 3, verticalRuns: 20, horizontalRuns: 10 },
      ...{ meanHorizontalRun: 20, meanVerticalRun: 10, sumX: 2900, sumY: 1500, sumXY: 21_750 },
      ...{ sumXX: 10 * squares(columns), sumYY: 20 * squares(rows) },
      ...{ inertiaXX: 6650, inertiaYY: 1650, inertiaXY: 0, orientation: 0, typeFactor: 0.9609 },
      ...{ maxFeret, minFeret: 10, minFeretAngle: 90, aspectRatio: maxFeret / 10 },
      ...{ meanChord: 200 / maxFeret, elongation: 2.5, compactness: 1, solidity: 1 },
      ...{ feretEllipseMinor: 800 / (Math.PI * maxFeret), convexArea: 200 },
      ...{ ellipseMajor: 23.758, ellipseMinor: 10.7184, ellipseRatio: 23.758 / 10.7184 },
      ...{ rectLong: 17.5606, rectShort: 11.3891, rectRatio: 17.5606 / 11.3891 },
      ...{ rectDiagonal: Math.hypot(17.5606, 11.3891), heywood: 1.1549 },
      ...{ circularity: (800 * Math.PI) / perimeter ** 2, hydraulicRadius: 200 / perimeter },
      ...{ equivalentDiameter: 2 * Math.sqrt(200 / Math.PI), eccentricity: Math.sqrt(0.75) },
      ...{ majorAxis: 40 / Math.sqrt(3), minorAxis: 20 / Math.sqrt(3) },
    },
    5e-5,
  );
  expect(found.touchesBorder).toBe(false);
});

test("a disc of radius 50 has the check values, and is its own equivalent square", () => {
  const disc = binaryOf(121, 121, (x, y) => (x - 60) ** 2 + (y - 60) ** 2 <= 2500);
  const [found] = findParticles(disc, { measure: "all" });
  const side = Math.sqrt(7845);
  expectClose(found, { area: 7845, perimeter: 318.8568, orientation: 0, rectLong: side }, 2e-7);
  expectClose(found, { rectShort: side, typeFactor: 1, solidity: 1 }, 0.02);
});

test("holes count the particles nested in them, and background takes the other connectivity", () => {
  const nest = drawn("#######", "#.....#", "#.#...#", "#.....#", "######.");
  const measure = ["holeCount", "holeArea", "filledArea", "holePerimeter"] as const;
  const [ring] = findParticles(nest, { measure });
  const [hole] = findParticles(drawn("#####", "#####", "#####"), { measure: ["perimeter"] });
  expectClose(ring, { holeCount: 1, holeArea: 15, filledArea: 34, holePerimeter: hole.perimeter });
  expectClose(findParticles(nest, { measure, connectivity: 4 })[0], { holeCount: 0, holeArea: 0 });
});

test("angles are counter-clockwise on screen, and a single row has no type factor", () => {
  const [rising] = findParticles(drawn("..#", ".#.", "#.."), { measure: "all" });
  expectClose(rising, { orientation: 45, maxFeretAngle: 45, minFeretAngle: 135 });
  expect(findParticles(drawn("###"), { measure: ["typeFactor"] })[0].typeFactor).toBeNaN();
});

test("a speck is its own equivalent disc, and the first of equal runs is the longest", () => {
  const [speck] = findParticles(drawn(".##", "##."), { measure: "all" });
  const across = 2 * Math.sqrt(4 / Math.PI);
  expectClose(speck, { longestRun: 2, longestRunX: 1, longestRunY: 0 });
  const [square] = findParticles(drawn("##", "##"), { measure: "all" });
  expectClose(square, { ellipseMajor: across, ellipseMinor: across, rectLong: 2, rectShort: 2 });
  expect(square.heywood).toBeLessThan(1);
});

test("a roi follows a transform", () => {
  const at = (x: number) => ({ origin: { x, y: 0 }, angle: 0, yAxis: "up" as const });
  const options = { roi: rect(0, 0, 3, 1), transform: { reference: at(0), current: at(4) } };
  expect(findParticles(drawn("#....##."), options)).toMatchObject([{ area: 2, x: 5.5 }]);
});

describe.skipIf(lacksPython()).each([4, 8] as const)("with connectivity %i", (connectivity) => {
  const code = `
    def row(p):
        top, left, bottom, right = p.bbox
        mu, raw = p.moments_central, p.coords.astype(float)
        corners = np.concatenate([p.coords + d for d in [(0, 0), (0, 1), (1, 0), (1, 1)]])
        hull = corners[scipy.spatial.ConvexHull(corners).vertices].astype(float)
        edges = np.roll(hull, 1, 0) - hull
        normals = edges[:, ::-1] * [1, -1] / np.hypot(*edges.T)[:, None]
        padded = np.pad(p.image, 1).astype(int)
        middles = np.concatenate([p.coords + d for d in [(0, .5), (0, -.5), (.5, 0), (-.5, 0)]])
        filled = ndi.binary_fill_holes(p.image, ndi.generate_binary_structure(2, 3 - rank))
        return dict(
            label=p.label, area=p.area, x=p.centroid[1], y=p.centroid[0],
            left=left, top=top, right=right, bottom=bottom, compactness=p.extent,
            inertiaXX=mu[0, 2], inertiaYY=mu[2, 0], inertiaXY=mu[1, 1],
            sumXX=raw[:, 1] @ raw[:, 1], sumYY=raw[:, 0] @ raw[:, 0], sumXY=raw[:, 0] @ raw[:, 1],
            holeCount=1 - skimage.measure.euler_number(p.image, rank), filledArea=filled.sum(),
            horizontalRuns=(np.diff(padded, axis=1) == 1).sum(),
            verticalRuns=(np.diff(padded, axis=0) == 1).sum(),
            convexArea=max(scipy.spatial.ConvexHull(middles).volume, filled.sum()),
            maxFeret=scipy.spatial.distance.pdist(hull).max(),
            minFeret=np.ptp(hull @ normals.T, axis=0).min(),
            majorAxis=np.hypot(p.axis_major_length, 4 / 12**0.5),
            minorAxis=np.hypot(p.axis_minor_length, 4 / 12**0.5),
            equivalentDiameter=p.equivalent_diameter_area,
            grayMean=p.intensity_mean, grayDeviation=p.intensity_std,
            grayMin=p.intensity_min, grayMax=p.intensity_max)
    labels = skimage.measure.label(binary, connectivity=rank)
    [row(p) for p in skimage.measure.regionprops(labels, source.astype(float))]`;

  test("measurements agree with scikit-image and SciPy", async () => {
    for (const [i, binary] of SAMPLES.entries()) {
      const depth = (["u8", "u16", "i16", "u32", "f32"] as const)[i % 5];
      const source = noiseImage(binary.width, binary.height, { depth });
      const inputs = { binary, source, rank: connectivity / 4 };
      const expected = await python<Record<string, number>[]>(code, inputs);
      onEveryTarget(() => {
        const found = findParticles(binary, { connectivity, source, measure: "all" });
        expect(found.length).toBe(expected.length);
        for (const [k, row] of expected.entries()) expectClose(found[k], row, 1e-7);
      });
    }
  });
});

test("results do not depend on the number of threads, and survive JSON", () => {
  const find = () => findParticles(blobs(600, 500), { measure: ["perimeter", "outline"] });
  expect(JSON.parse(JSON.stringify(withThreads(4, find)))).toEqual(withThreads(1, find));
});

test("only what measure lists is added", () => {
  const basic = ["label", "area", "x", "y", "left", "top", "width", "height"];
  expect(Object.keys(findParticles(box)[0])).toEqual(basic);
  expect(Object.keys(findParticles(box, { measure: ["heywood"] })[0])).toEqual(
    basic.toSpliced(4, 0, "heywood"),
  );
});

test("a label image keeps touching particles apart, under their own labels", () => {
  const labels = createImage({ width: 4, height: 1, kind: "labels", data: [7, 7, 3, 0] });
  expect(findParticles(labels).map((p) => [p.label, p.area])).toEqual([
    [7, 2],
    [3, 1],
  ]);
  expect(findParticles(label(blobs(90, 90)))).toEqual(findParticles(blobs(90, 90)));
});

test("an outline, as a roi, covers exactly its particle", () => {
  for (const binary of SAMPLES) {
    const full = binaryOf(binary.width, binary.height, () => true);
    for (const particle of findParticles(binary, { measure: ["outline"] })) {
      const covered = findParticles(full, { roi: particle.outline });
      expectPixels(particlesToMask(covered), particlesToMask([particle]));
    }
  }
});

test("any selection of particles gives its mask", () => {
  const found = findParticles(drawn("##.#.###"));
  expect(rowsOf(particlesToMask(found.filter((p) => p.area > 1)))).toEqual(["##...###"]);
  expect(rowsOf(particlesToMask(found.filter(() => false)))).toEqual(["........"]);
  expect(() => particlesToMask(found.map((p) => ({ ...p })))).toThrow(/copies/);
});

describe("bad input", () => {
  test("a gray image names threshold", () => {
    expect(() => findParticles(noiseImage(4, 4))).toThrow(/threshold\(/);
  });

  test("an empty image gives an empty list", () => {
    expect(findParticles(drawn("...."), { measure: "all" })).toEqual([]);
  });

  test("a roi is clipped, and one that is off the image gives both extents", () => {
    const [cut] = findParticles(box, { roi: rect(-50, -50, 60, 99), measure: ["touchesBorder"] });
    expect(cut).toMatchObject({ area: 50, touchesBorder: true });
    expect(() => findParticles(box, { roi: rect(100, 0, 5, 5) })).toThrow(/99.5 to 104.5.*40x25/);
  });

  test("a misspelt measurement, or a gray one without source, says what to do", () => {
    expect(() => findParticles(box, { measure: ["perimiter" as never] })).toThrow(/"perimeter"/);
    expect(() => findParticles(box, { measure: ["grayMean"] })).toThrow(/pass that as source/);
    expect(() => findParticles(box, { source: noiseImage(4, 4) })).toThrow(/40x25 and 4x4/);
  });
});
