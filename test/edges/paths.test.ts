import { describe, expect, test } from "vitest";
import { findCrossings, findEdgePairs, findEdges, lineGauge } from "../../src/edges/index.js";
import { convert, createImage } from "../../src/image/index.js";
import { presentationOf } from "../../src/result/result.js";
import { line, oval, point, polyline, rect } from "../../src/roi/index.js";
import { drawScene, halfPlane, slab, union } from "../support/edges.js";
import { onEveryTarget } from "../support/images.js";

// Light bars from 20.3 to 40.3, 60.6 to 70.6 and 100 to 130.
const STEPS = [20.3, 40.3, 60.6, 70.6, 100, 130];
const bar = (from: number, to: number) => slab({ x: (from + to) / 2, y: 20 }, to - from, 400);
const bars = drawScene(150, 41, union(bar(20.3, 40.3), bar(60.6, 70.6), bar(100, 130)), {
  noise: 0,
});
const across = line(point(0, 20), point(149, 20));
const near = (values: readonly number[], digits = 1) =>
  values.map((v) => expect.closeTo(v, digits));
const xs = (found: readonly { x: number }[]) => found.map(({ x }) => x);

describe("findEdges", () => {
  test("gives each step's place, polarity and contrast on every SIMD target", () => {
    onEveryTarget(() => {
      const edges = findEdges(bars, across);
      expect(xs(edges)).toEqual(near(STEPS));
      expect(edges.map((e) => e.polarity)).toEqual(
        STEPS.map((_, i) => (i % 2 ? "falling" : "rising")),
      );
      // The windows lie 1 to 4 deviations out, where a blurred step has 95.4% of its height.
      expect(edges[4]?.contrast).toBeCloseTo(150 * (2 * 0.954 - 1), -0.3);
    });
  });

  test.each([
    [{ select: "first" }, [20.3]],
    [{ select: "last" }, [130]],
    [{ select: "firstAndLast" }, [20.3, 130]],
    [{ polarity: "falling" }, [40.3, 70.6, 130]],
    [{ polarity: "falling", select: "first" }, [40.3]],
    [{ subpixel: false }, [20, 40, 61, 71, 100, 130]],
    [{ minContrast: 160 }, []],
  ] as const)("with %j", (options, expected) => {
    expect(xs(findEdges(bars, across, options))).toEqual(near(expected));
  });

  test("rising follows the scan, and distance counts from its start", () => {
    const [edge] = findEdges(bars, line(across.end, across.start));
    expect(edge).toMatchObject({ polarity: "rising", distance: expect.closeTo(19, 1) });
  });

  test("strongest picks the largest step", () => {
    const data = Array.from({ length: 60 }, (_, x) =>
      x < 15 ? 0 : x < 30 ? 60 : x < 45 ? 250 : 180,
    );
    const image = createImage({ width: 60, height: 1, data });
    const edges = findEdges(image, line(point(0, 0), point(59, 0)), { select: "strongest" });
    expect(edges).toMatchObject([{ x: expect.closeTo(29.5, 2), contrast: 190 }]);
  });

  test.each(["u16", "i16", "f32"] as const)("reads %s at any scale with no option", (depth) => {
    const scale = depth === "f32" ? 1 / 255 : 16;
    const data = Array.from(bars.data, (value) => value * scale);
    const image = createImage({ width: 150, height: 41, depth, data });
    expect(xs(findEdges(image, across))).toEqual(near(STEPS));
  });

  test("reads colour by its luminance, and a mask of ones", () => {
    expect(xs(findEdges(convert(bars, { kind: "rgb" }), across))).toEqual(near(STEPS));
    const data = bars.data.map((value) => Number(value > 125));
    const mask = createImage({ width: 150, height: 41, kind: "binary", data });
    expect(xs(findEdges(mask, across))).toEqual(near([20.5, 40.5, 60.5, 70.5, 100.5, 129.5]));
  });

  test("skips what is off the image, and follows corners", () => {
    expect(xs(findEdges(bars, line(point(-50, 20), point(300, 20))))).toEqual(near(STEPS));
    const bent = polyline([point(0, 5), point(30, 5), point(30, 30), point(50, 30)]);
    expect(findEdges(bars, bent).map((edge) => edge.distance)).toEqual(near([20.3, 65.3]));
  });

  test("a closed path finds an edge on its seam once", () => {
    const image = drawScene(61, 61, halfPlane({ x: 30, y: 30 }, 90));
    const edges = findEdges(image, oval({ x: 30, y: 30, width: 40, height: 40 }));
    expect(edges.map((edge) => edge.y)).toEqual(near([30, 30], 0.7));
  });

  test("an empty list shows the contrast against the threshold, and says how close it came", () => {
    const { panels = [] } = presentationOf(findEdges(bars, across, { minContrast: 200 })) ?? {};
    expect(panels.find((panel) => panel.type === "chart")).toMatchObject({
      series: [{ name: "gray level" }, { name: "contrast" }],
      guides: [{ value: 200 }, { value: -200 }],
    });
    expect(JSON.stringify(panels.at(-1))).toMatch(/strongest step has contrast 13[67]/);
  });

  test("misuse names the cause", () => {
    expect(() => findEdges(bars, line(point(500, 0), point(600, 0)))).toThrow(
      /lies off the 150x41/,
    );
    expect(() => findEdges(bars, across, { transform: undefined })).toThrow(/not located/);
    expect(() => findEdges(bars, across, { width: 0 })).toThrow(/width must be an integer from 1/);
    expect(() => findEdges(bars, rect(0, 0, 3e7, 3e7))).toThrow(/past the limit/);
    expect(findEdges(bars, line(point(5, 5), point(5, 5)))).toEqual([]);
  });
});

describe("findCrossings", () => {
  const row = (data: number[]) => createImage({ width: data.length, height: 1, data });
  const along = (length: number) => line(point(0, 0), point(length - 1, 0));

  test("interpolates the level, absolute or relative", () => {
    const image = row([0, 0, 100, 200, 200, 100, 0]);
    expect(xs(findCrossings(image, along(7), { level: 150 }))).toEqual([2.5, 4.5]);
    expect(xs(findCrossings(image, along(7), { level: 25, relative: true }))).toEqual([1.5, 5.5]);
    expect(xs(findCrossings(image, along(7), { level: 150, select: "last" }))).toEqual([4.5]);
  });

  test("hysteresis ignores a wobble about the level", () => {
    const image = row([0, 131, 125, 131, 125, 200]);
    expect(findCrossings(image, along(6), { hysteresis: 0 })).toHaveLength(5);
    expect(findCrossings(image, along(6), { hysteresis: 5 })).toMatchObject([
      { polarity: "rising" },
    ]);
  });
});

describe("calipers", () => {
  test.each([
    [{ polarity: "rising-falling" }, [20, 10, 30]],
    [{ polarity: "falling-rising" }, [20.3, 29.4]],
    [{ polarity: "rising-rising" }, [40.3, 39.4]],
    [{ polarity: "falling-falling" }, [30.3, 59.4]],
    [{ polarity: "rising-falling", separation: [45, 55] }, [50.3]],
    [{}, [20, 20.3, 10, 29.4, 30]],
  ] as const)("findEdgePairs with %j", (options, gaps) => {
    expect(findEdgePairs(bars, across, options).map((pair) => pair.distance)).toEqual(near(gaps));
  });

  test.each([
    ["edgeToEdge", 109.7],
    ["edgeToPoint", 128.7],
    ["pointToEdge", 20.3],
    ["pointToPoint", 149],
  ] as const)("lineGauge %s", (method, distance) => {
    expect(lineGauge(bars, across, { method })?.distance).toBeCloseTo(distance, 1);
  });

  test("lineGauge needs two edges to measure between", () => {
    expect(lineGauge(bars, line(point(0, 20), point(30, 20)))).toBeUndefined();
  });
});
