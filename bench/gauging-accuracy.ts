// Errors of the edge tools and of calibration on analytic images. The tests run a sample, and the benchmark all.
import { type Calibration, calibrate } from "../src/calibration/index.js";
import { findCircularEdge, findEdges, findStraightEdge } from "../src/edges/index.js";
import { measureDistance } from "../src/geometry/index.js";
import { footOf, gap } from "../src/geometry/vectors.js";
import { offsetPoint, wrapAngle } from "../src/roi/angles.js";
import { annulus, line, rotatedRect } from "../src/roi/index.js";
import { bracket, type DotGridScene, type LensOptions } from "../src/simulate/index.js";
import { seededRandom } from "../src/simulate/random.js";
import { type Depth, disc, drawScene, halfPlane, slab, without } from "../test/support/edges.js";

/** Errors in pixels of one edge, met square on at `angle`, `phase` past a sample. */
export function edgeErrors(angle: number, phase: number, trials: number): number[] {
  const { uniform } = seededRandom(Math.round(angle * 1000 + phase * 100));
  return Array.from({ length: trials }, () => {
    // Upright scans stay on a pixel row, where no interpolation calms the noise.
    const start = offsetPoint({ x: 12, y: 12 }, angle, -10, angle % 90 ? uniform(-0.5, 0.5) : 0);
    const truth = offsetPoint(start, angle, 10 + phase, 0);
    const image = drawScene(25, 25, halfPlane(truth, angle), { seed: uniform(0, 2 ** 31) });
    const [edge] = findEdges(image, line(start, offsetPoint(start, angle, 20, 0)));
    return (edge?.distance ?? NaN) - 10 - phase;
  });
}

/** Errors of a line fitted to 300 px of edge: pixels at its middle, and degrees. */
export function lineErrors(seed: number): { offset: number; angle: number } {
  const { uniform } = seededRandom(seed);
  const angle = seed % 4 === 0 ? 90 * seed : uniform(-180, 180);
  const truth = { x: uniform(159, 161), y: uniform(159, 161) };
  const image = drawScene(320, 320, halfPlane(truth, angle), { seed });
  const skew = seed % 4 === 0 ? 0 : uniform(-3, 3);
  const edge = findStraightEdge(
    image,
    rotatedRect({ x: 160, y: 160, width: 41, height: 301, angle: angle + skew }),
  );
  if (!edge) return { offset: NaN, angle: NaN };
  return { offset: gap(truth, footOf(truth, edge)), angle: wrapAngle(edge.angle - angle - 90) };
}

/** What spoils a fifth of a rim. */
export type Flaw = "none" | "hidden" | "burred";

/** Errors in pixels of a circle of radius 100. */
export function circleErrors(seed: number, flaw: Flaw): { centre: number; radius: number } {
  const { uniform } = seededRandom(seed);
  const truth = { x: uniform(127, 133), y: uniform(127, 133) };
  const [bearing, burr] = [uniform(-180, 180), uniform(0.5, 4)];
  const whole = disc(truth, 100);
  const burred: Depth = (x, y) => {
    const around = wrapAngle((Math.atan2(truth.y - y, x - truth.x) * 180) / Math.PI - bearing);
    return whole(x, y) + (Math.abs(around) < 36 ? burr * (1 + 0.5 * Math.sin(around / 2)) : 0);
  };
  // A dark finger whose own straight edge crosses the search area.
  const hidden = without(whole, slab(offsetPoint(truth, bearing, 130.9, 0), 100, 300, bearing));
  const image = drawScene(260, 260, { none: whole, hidden, burred }[flaw], { seed });
  const edge = findCircularEdge(image, annulus({ x: 130, y: 130, inner: 75, outer: 125 }));
  return { centre: edge ? gap(edge, truth) : NaN, radius: (edge?.radius ?? NaN) - 100 };
}

/** Errors in pixels of a calibration against a simulated grid's true map, all over its region. */
export function mapErrors(calibration: Calibration, { image, truth }: DotGridScene): number[] {
  const origin = truth.toWorld(calibration.origin);
  const nearestDot = (length: number): number => truth.pitch * Math.round(length / truth.pitch);
  const errors: number[] = [];
  for (let y = 0; y < image.height; y += 7) {
    for (let x = 0; x < image.width; x += 7) {
      const world = calibration.toWorld({ x, y });
      const seen = truth.toPixel({
        x: world.x + nearestDot(origin.x),
        y: world.y + nearestDot(origin.y),
      });
      if (!world.extrapolated) errors.push(gap(seen, { x, y }));
    }
  }
  return errors;
}

/** The error in the hole spacing of a bracket at a random pose, in the worth of a pixel there. */
export function spacingError(calibration: Calibration, lens: LensOptions, seed: number): number {
  const { uniform } = seededRandom(seed);
  const pose = { x: uniform(-25, 25), y: uniform(-12, 12), angle: uniform(-180, 180) };
  const holeSpacing = uniform(50, 54);
  const { image, truth } = bracket({ ...lens, ...pose, holeSpacing, seed });
  const calibrated = calibrate(image, calibration);
  const [left, right] = truth.holes.slice(0, 2).map(({ x, y }) => {
    const roughly = { x: x + uniform(-4, 4), y: y + uniform(-4, 4) };
    return findCircularEdge(calibrated, annulus({ ...roughly, inner: 8, outer: 50 }), {
      direction: "outward",
    });
  });
  if (!left || !right) return NaN;
  const { distance, world } = measureDistance(left, right);
  return (((world?.distance ?? NaN) - holeSpacing) * distance) / holeSpacing;
}
