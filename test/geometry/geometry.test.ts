import { describe, expect, test } from "vitest";
import {
  bisector,
  coordinateSystem,
  fitCircle,
  fitEllipse,
  fitLine,
  intersection,
  measureAngle,
  measureDistance,
  midline,
  perpendicular,
  polygonArea,
} from "../../src/geometry/index.js";
import { createImage } from "../../src/image/index.js";
import { presentationOf } from "../../src/result/result.js";
import { DEGREE, offsetPoint } from "../../src/roi/angles.js";
import { line, point } from "../../src/roi/index.js";
import { seededRandom } from "../../src/simulate/random.js";
import { lacksPython, python } from "../support/oracle.js";

const at = (x: number, y: number) => ({ x: expect.closeTo(x, 6), y: expect.closeTo(y, 6) });
const through = (x0: number, y0: number, x1: number, y1: number) =>
  line(point(x0, y0), point(x1, y1));
const steps = (count: number) => Array.from({ length: count }, (_, i) => i);
const xAxis = through(0, 0, 10, 0);

describe("fits", () => {
  test.each([0, 30, 90, -135])("a line at %d° ignores 40% outliers", (angle) => {
    const points = steps(50).map((i) =>
      offsetPoint({ x: 7, y: 9 }, angle, i, i % 5 < 2 ? 8 + i : 0),
    );
    const fit = fitLine(points);
    expect(fit.angle).toBeCloseTo(angle, 6);
    expect(fit.rejected).toHaveLength(20);
    const { a, b, c } = fit.equation;
    expect(7 * a + 9 * b + c).toBeCloseTo(0, 6);
    expect(fitLine(points, { rejectOutliers: false }).rejected).toEqual([]);
  });

  test("minScore drops the worst points, up to maxRefinements", () => {
    const { normal } = seededRandom(3);
    const points = steps(100).map((x) => ({ x, y: 0.6 * normal() }));
    expect(fitLine(points).score).toBeLessThan(990);
    expect(fitLine(points, { minScore: 990 }).rms).toBeLessThanOrEqual(0.3);
    expect(fitLine(points, { minScore: 990, maxRefinements: 2 }).valid).toBe(false);
  });

  test.skipIf(lacksPython())("a noisy arc gives SciPy's geometric circle", async () => {
    const { normal } = seededRandom(5);
    const points = steps(40).map((i) => offsetPoint({ x: 900, y: -40 }, 2 * i, 50 + normal(), 0));
    const [x, y, radius] = await python<number[]>(
      `import scipy.optimize
p = np.array([[q["x"], q["y"]] for q in points])
scipy.optimize.least_squares(lambda c: np.hypot(*(p - c[:2]).T) - c[2], [900, -40, 50], xtol=1e-14, ftol=1e-14).x`,
      { points },
    );
    const fit = fitCircle(points);
    expect([fit.x, fit.y, fit.radius]).toEqual([x, y, radius].map((v) => expect.closeTo(v, 3)));
  });

  test.each([0, 25, 90, -60])("an ellipse at %d° is recovered from half its rim", (angle) => {
    const points = steps(19).map((i) =>
      offsetPoint(
        { x: 300, y: 200 },
        angle,
        50 * Math.cos(10 * i * DEGREE),
        30 * Math.sin(10 * i * DEGREE),
      ),
    );
    const fit = fitEllipse(points);
    expect(fit).toMatchObject({
      ...at(300, 200),
      width: expect.closeTo(100),
      height: expect.closeTo(60),
    });
    expect(Math.sin((fit.angle - angle) * DEGREE)).toBeCloseTo(0, 6);
    expect(fit.area).toBeCloseTo(Math.PI * 1500, 3);
    // 200 E(0.64), the complete elliptic integral.
    expect(fit.perimeter).toBeCloseTo(255.27, 2);
    const spoiled = fitEllipse([...points, point(300, 200), point(310, 205)], {
      rejectOutliers: true,
    });
    expect(spoiled.width).toBeCloseTo(100, 4);
  });

  test("degenerate points say what to try", () => {
    const row = steps(8).map((i) => point(i, 2 * i));
    expect(() => fitLine([point(1, 1)])).toThrow(/at least 2 points, got 1/);
    expect(() => fitLine([point(1, 1), point(1, 1)])).toThrow(/coincide/);
    expect(() => fitCircle(row)).toThrow(/collinear.*fitLine/);
    expect(() => fitEllipse(row)).toThrow(/collinear/);
    expect(() => fitEllipse(row.slice(3))).toThrow(/at least 6/);
    expect(() => fitCircle([...row, { x: NaN, y: 0 }])).toThrow(/points must be/);
  });
});

describe("constructions", () => {
  test("distance, perpendicular, angle and area", () => {
    expect(measureDistance(point(1, 2), point(4, 6)).distance).toBe(5);
    expect(perpendicular(point(30, 4), xAxis)).toMatchObject({ distance: 4, end: at(30, 0) });
    expect(measureAngle(xAxis, through(5, 5, -5, 15)).angle).toBeCloseTo(45, 9);
    expect(polygonArea([point(0, 0), point(0, 3), point(4, 0)])).toEqual({
      area: 6,
      perimeter: 12,
    });
  });

  test("intersection, bisector and midline", () => {
    expect(intersection(xAxis, through(20, 5, 25, 10))).toMatchObject(at(15, 0));
    expect(() => intersection(xAxis, through(0, 3, 5, 3))).toThrow(/parallel/);
    const half = bisector(xAxis, through(9, -9, 0, 0));
    expect([half.angle, half.equation.c]).toEqual([expect.closeTo(22.5, 9), expect.closeTo(0, 9)]);
    expect(bisector(xAxis, through(50, 6, 0, 6))).toMatchObject({
      start: at(0, 3),
      end: at(10, 3),
    });
    expect(midline(point(99, 8), xAxis)).toMatchObject({ start: at(0, 4), end: at(10, 4) });
    expect(() => midline(point(0, 0), through(1, 1, 1, 1))).toThrow(/two different points/);
  });

  test("a coordinate system from two or three points", () => {
    const two = [point(10, 10), point(20, 0)];
    expect(coordinateSystem(two)).toMatchObject({ origin: at(10, 10), angle: 45, yAxis: "up" });
    expect(coordinateSystem([...two, point(10, 0)]).origin).toEqual(at(15, 5));
    expect(() => coordinateSystem([point(1, 1), point(1, 1)])).toThrow(/coincide/);
  });

  test("distances and angles draw as dimensions", () => {
    const image = createImage({ width: 40, height: 40 });
    const marksOf = (value: unknown) => Object(presentationOf(value)?.panels[0]).marks;
    expect(marksOf(measureDistance(point(1, 2), point(4, 6), { image }))).toContainEqual(
      expect.objectContaining({ type: "arrow", heads: 2, label: "5.000 px" }),
    );
    expect(marksOf(measureAngle(xAxis, through(0, 0, 9, 9), { image }))).toContainEqual(
      expect.objectContaining({ type: "arc", label: "45.00°" }),
    );
  });
});
