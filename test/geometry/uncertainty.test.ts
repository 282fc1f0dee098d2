import { expect, test } from "vitest";
import { annulus, findCircularEdge, fitCircle, fitEllipse, fitLine } from "../../src/index.js";
import { presentationOf } from "../../src/result/result.js";
import { DEGREE, offsetPoint } from "../../src/roi/angles.js";
import { seededRandom } from "../../src/simulate/random.js";
import { disc, drawScene, mean, rms } from "../support/edges.js";
import { watchNotices } from "../support/notices.js";
import { lacksPython, python } from "../support/oracle.js";

const notices = watchNotices();
const seeds = (count: number) => Array.from({ length: count }, (_, i) => i + 1);

function arc(seed: number, degrees: number, noise: number, [a, b] = [100, 60], count = 200) {
  const { normal } = seededRandom(seed);
  return seeds(count).map((i) => {
    const t = (20 + (degrees * i) / count) * DEGREE;
    const [along, across] = [
      a * Math.cos(t) + noise * normal(),
      b * Math.sin(t) + noise * normal(),
    ];
    return offsetPoint({ x: 300, y: 200 }, 25, along, across);
  });
}

test.each([
  [120, 0.5],
  [90, 0.3],
])("a noisy arc of %d° does not shrink its ellipse, and says that it is poor", (degrees, noise) => {
  const fits = seeds(60).map((seed) => fitEllipse(arc(seed, degrees, noise)));
  // The algebraic fit averages 163 by 82 on the quarter arc.
  expect(Math.abs(mean(fits.map(({ width }) => width)) - 200)).toBeLessThan(8);
  expect(Math.abs(mean(fits.map(({ height }) => height)) - 120)).toBeLessThan(8);
  expect(fits.every(({ poorlyDetermined }) => poorlyDetermined)).toBe(true);
  expect(notices()).toEqual([expect.stringMatching(/^fitEllipse: .*poorly determined.*rim/)]);
  expect(presentationOf(fits[0])?.summary).toMatch(/poorly determined/);
});

test.skipIf(lacksPython())("an ellipse is SciPy's fit on true distances", async () => {
  const points = arc(7, 130, 0.5, [100, 60], 40);
  const [x, y, a, b] = await python<number[]>(
    `import scipy.optimize
p = np.array([[q["x"], q["y"]] for q in points]) @ [1, 1j]
def misses(c):
    d = c[0] + 1j * c[1] + np.exp(1j * c[4]) * (c[2] * np.cos(c[5:]) + 1j * c[3] * np.sin(c[5:])) - p
    return np.r_[d.real, d.imag]
start = np.r_[300, 200, 100, 60, np.radians(-25), np.radians(20 + 130 * np.arange(1, 41) / 40)]
scipy.optimize.least_squares(misses, start, xtol=1e-14, ftol=1e-14).x`,
    { points },
  );
  const fit = fitEllipse(points);
  expect([fit.x, fit.y, fit.width, fit.height]).toEqual(
    [x, y, 2 * a, 2 * b].map((value) => expect.closeTo(value, 2)),
  );
});

test("uncertainty is the scatter of repeated fits on the far side of an arc", () => {
  const fits = seeds(200).map((seed) => fitCircle(arc(seed, 60, 0.3, [100, 100], 50)));
  const far = offsetPoint({ x: 300, y: 200 }, 25 - 50 + 180, 100, 0);
  const misses = fits.map(({ x, y, radius }) => Math.hypot(far.x - x, far.y - y) - radius);
  // The deviation of 200 samples is itself uncertain by 5%.
  expect(Math.abs(mean(fits.map((fit) => fit.uncertainty)) / rms(misses) - 1)).toBeLessThan(0.15);
});

test("a line's uncertainty is that of a regression at its end", () => {
  const { normal } = seededRandom(2);
  const fit = fitLine(
    seeds(400).map((x) => ({ x, y: 0.5 * normal() })),
    { rejectOutliers: false },
  );
  expect(fit.uncertainty / ((2 * fit.rms) / Math.sqrt(400))).toBeCloseTo(1, 1);
});

test("sound fits raise no doubt, in any unit", () => {
  const strict = { strict: true };
  const fits = [
    fitEllipse(arc(1, 360, 0.5), strict),
    fitEllipse(arc(1, 200, 0.3), strict),
    fitCircle(arc(1, 90, 0.3, [100, 100]), strict),
    fitCircle(arc(1, 360, 0.3, [6, 6], 24), strict),
    fitCircle(arc(1, 360, 0, [0.01, 0.01], 3), strict),
    fitLine(arc(1, 90, 0, [1, 1], 2), strict),
  ];
  expect(fits.filter((fit) => fit.poorlyDetermined)).toEqual([]);
});

test("short arcs, three close points and clouds are poorly determined", () => {
  const cloud = arc(1, 0, 5);
  const fits = [
    fitCircle(arc(1, 20, 0.3, [100, 100], 50)),
    fitCircle(arc(1, 15, 0, [100, 100], 3)),
    fitCircle(cloud),
    fitLine(cloud, { rejectOutliers: false }),
    ...seeds(20).map((seed) => fitEllipse(arc(seed, 30, 0.3))),
  ];
  expect(fits.filter((fit) => !fit.poorlyDetermined)).toEqual([]);
  expect(fits.every((fit) => Number.isFinite(fit.uncertainty))).toBe(true);
  expect(() => fitCircle(cloud, { strict: true })).toThrow(/^fitCircle: .*poorly determined/);
  expect(() => fitLine(arc(1, 0, 50), { strict: true })).toThrow(/only \d+ of 200 points agree/);
});

test("a finder says when its sector is too short", () => {
  const image = drawScene(140, 140, disc({ x: 70, y: 70 }, 50), { noise: 12 });
  const ring = { x: 70, y: 70, inner: 35, outer: 65 };
  expect(findCircularEdge(image, annulus(ring))?.poorlyDetermined).toBe(false);
  expect(notices()).toEqual([]);
  expect(findCircularEdge(image, annulus({ ...ring, start: 0, end: 25 }))?.poorlyDetermined).toBe(
    true,
  );
  expect(notices()).toEqual([expect.stringMatching(/^findCircularEdge: .*poorly determined/)]);
});
