import { describe, expect, test } from "vitest";
import {
  clampInside,
  clampOutside,
  concentricRake,
  findCircularEdge,
  findConcentricEdge,
  findCoordinateSystem,
  findStraightEdge,
  rake,
  spoke,
} from "../../src/edges/index.js";
import { gap } from "../../src/geometry/vectors.js";
import { createImage, type Image, paste } from "../../src/image/index.js";
import { presentationOf } from "../../src/result/result.js";
import { offsetPoint } from "../../src/roi/angles.js";
import { annulus, type Point, rect, rotatedRect } from "../../src/roi/index.js";
import { disc, drawScene, halfPlane, slab, union, without } from "../support/edges.js";
import { noiseImage, withThreads } from "../support/images.js";

const middle = { x: 150, y: 120 };
const ring = annulus({ ...middle, inner: 15, outer: 45 });

// A 160x100 plate with a hole of radius 30.
const plate = (centre: Point, angle: number) =>
  drawScene(300, 240, without(slab(centre, 160, 100, angle), disc(centre, 30)));
const upright = plate(middle, 0);

describe("rakes", () => {
  test.each([
    ["leftToRight", "x", 70, 230],
    ["rightToLeft", "x", 230, 70],
    ["topToBottom", "y", 70, 170],
    ["bottomToTop", "y", 170, 70],
  ] as const)("rake %s", (direction, axis, first, last) => {
    const area = axis === "x" ? rect(50, 80, 200, 81) : rect(110, 50, 81, 140);
    const found = rake(upright, area, { direction, spacing: 10 });
    expect(found.scans).toHaveLength(9);
    expect(found.first.map((edge) => edge[axis])).toEqual(
      Array(9).fill(expect.closeTo(first, 0.6)),
    );
    expect(found.last.map((edge) => edge[axis])).toEqual(Array(9).fill(expect.closeTo(last, 0.6)));
    expect(found.scans[4]?.edges).toHaveLength(4);
  });

  test("a full ring of spokes scans 0° once, on any number of threads", () => {
    const found = spoke(upright, ring, { spacing: 1 });
    expect(found.edges).toHaveLength(360);
    for (const edge of found.edges) expect(Math.abs(gap(edge, middle) - 30)).toBeLessThan(0.15);
    expect(withThreads(1, () => spoke(upright, ring, { spacing: 1 }))).toEqual(found);
    expect(found.edges[0]?.polarity).toBe("falling");
    expect(spoke(upright, ring, { direction: "outward" }).edges[0]?.polarity).toBe("rising");
  });

  test("arcs find a radial edge in either direction", () => {
    const image = drawScene(300, 240, halfPlane(middle, 130));
    const sector = annulus({ ...middle, inner: 30, outer: 100, start: 0, end: 90 });
    const { first } = concentricRake(image, sector, { direction: "clockwise", spacing: 10 });
    expect(first.map((edge) => edge.polarity)).toEqual(Array(8).fill("falling"));
    expect(findConcentricEdge(image, sector)?.angle).toBeCloseTo(40, 1);
  });
});

describe("finders", () => {
  test("a burr is rejected, and shown as such", () => {
    const image = drawScene(300, 240, union(halfPlane(middle, 0), disc({ x: 150, y: 100 }, 8)));
    const edge = findStraightEdge(image, rect(120, 40, 60, 160));
    expect(edge?.start.x).toBeCloseTo(150, 1);
    expect(edge?.angle).toBeCloseTo(90, 1);
    expect(edge?.rejected.length).toBeGreaterThan(12);
    expect(edge?.straightness).toBeGreaterThan(2);
    const [picture] = presentationOf(edge)?.panels ?? [];
    const roles = picture?.type === "picture" ? picture.marks?.map((m) => m.role ?? "result") : [];
    expect(new Set(roles)).toEqual(new Set(["area", "scan", "edge", "rejected", "result"]));
  });

  test("a blank image, noise, or the wrong shape gives no fit", () => {
    const area = rect(100, 60, 100, 120);
    const images = [1, 2, 3, 4, 5].map((seed) => noiseImage(300, 240, { seed }));
    for (const image of [drawScene(300, 240, () => 9), ...images]) {
      expect(findStraightEdge(image, area)).toBeUndefined();
      expect(findCircularEdge(image, ring)).toBeUndefined();
      expect(
        findConcentricEdge(image, annulus({ ...middle, inner: 30, outer: 100, end: 90 })),
      ).toBeUndefined();
      expect(findCoordinateSystem(image, area)).toBeUndefined();
    }
    const straight = drawScene(300, 240, halfPlane({ x: 170, y: 0 }, 0));
    expect(findCircularEdge(straight, ring)).toBeUndefined();
  });

  test("a rough edge with texture behind it is still found", () => {
    const image = drawScene(300, 240, (x, y) => x - 150 - 1.5 * Math.sin(y / 3));
    const texture = noiseImage(300, 240).data;
    for (const i of texture.keys()) if (i % 300 > 160) image.data[i] = texture[i];
    expect(findStraightEdge(image, rect(130, 40, 80, 160))?.start.x).toBeCloseTo(150, 0);
  });

  test("a small search in a large picture also shows a close-up", () => {
    const large = paste(createImage({ width: 2000, height: 1500 }), upright, { x: 0, y: 0 });
    const crops = (image: Image) =>
      presentationOf(findCircularEdge(image, ring))?.panels.flatMap(
        (panel) => (panel.type === "picture" && panel.crop) || [],
      );
    expect(crops(upright)).toEqual([]);
    expect(crops(large)).toMatchObject([{ width: expect.closeTo(117, 0) }]);
  });

  test("results are plain data", () => {
    const hole = findCircularEdge(upright, ring);
    expect(hole?.diameter).toBeCloseTo(60, 1);
    expect(JSON.parse(JSON.stringify(hole))).toEqual(hole);
  });
});

describe("clamps", () => {
  test("the outside jaws touch bumps on different scans", () => {
    const bumps = union(
      slab(middle, 100, 200),
      disc({ x: 100, y: 90 }, 10),
      disc({ x: 200, y: 150 }, 15),
    );
    const clamp = clampOutside(drawScene(300, 240, bumps, { noise: 0 }), rect(60, 60, 180, 121));
    expect(clamp?.distance).toBeCloseTo(125, 1);
    expect(clamp?.contacts.map(({ y }) => y)).toEqual([expect.closeTo(90), expect.closeTo(150)]);
  });

  test("the inside jaws find the narrowest gap, turned with the rectangle", () => {
    const image = drawScene(
      300,
      240,
      without(() => 99, slab(middle, 200, 24.4, 30)),
      { noise: 0 },
    );
    const area = rotatedRect({ ...middle, width: 80, height: 70, angle: 30 });
    expect(clampInside(image, area, { direction: "topToBottom" })?.distance).toBeCloseTo(24.4, 1);
  });

  test("one side is not enough", () => {
    expect(clampOutside(upright, rect(40, 80, 60, 80))).toBeUndefined();
    expect(clampInside(upright, rect(50, 80, 60, 80))).toBeUndefined();
  });
});

describe("findCoordinateSystem", () => {
  const sides = [rect(110, 152, 90, 60), rect(35, 100, 70, 40)];
  const moved = { x: 156.3, y: 126.8 };

  test.each([
    ["two rectangles", sides, 0.06],
    ["one rectangle", rect(35, 100, 160, 115), 0.15],
  ] as const)("from %s, carries a search area to the moved part", (_, area, tolerance) => {
    const reference = findCoordinateSystem(upright, area);
    for (const angle of [-7, 6]) {
      const image = plate(moved, angle);
      const current = findCoordinateSystem(image, area);
      if (!reference || !current) return expect.fail("not located");
      expect(gap(reference.origin, { x: 70, y: 170 })).toBeLessThan(tolerance);
      expect(gap(current.origin, offsetPoint(moved, angle, -80, 50))).toBeLessThan(tolerance);
      expect(current.angle).toBeCloseTo(angle, 1);
      const narrow = annulus({ ...middle, inner: 23, outer: 37 });
      const hole = findCircularEdge(image, narrow, { transform: { reference, current } });
      expect(hole).toMatchObject({ x: expect.closeTo(moved.x, 1), coverage: expect.closeTo(1, 1) });
    }
  });

  test("parallel sides or scans are an error", () => {
    const options = { secondaryDirection: "topToBottom" } as const;
    expect(() => findCoordinateSystem(upright, rect(35, 100, 160, 115), options)).toThrow(
      /perpendicular/,
    );
    const both = [rect(110, 152, 90, 60), rect(110, 40, 90, 45)];
    expect(() => findCoordinateSystem(upright, both, options)).toThrow(/sides are parallel/);
  });
});
