// Least-squares ellipses. The algebraic fit needs no start, but shrinks a noisy arc; so it only
// starts Gauss-Newton steps on the points' true distances.
import { EigenvalueDecomposition, Matrix, solve } from "ml-matrix";
import { at } from "../checks/at.js";
import type { Point } from "../roi/types.js";
import { COMPASS, type Family, isCollinear, type Straight, scatterOf } from "./figures.js";
import { addScaled, NormalEquations } from "./least-squares.js";

/** An ellipse with half axes `major` and `minor`; the first lies along `dx, dy`. */
export interface Ellipse extends Straight {
  readonly major: number;
  readonly minor: number;
}

// A short arc may fit a parabola best. The half axis then stops at this many times the points' spread.
const LONGEST_AXIS = 50;
const MOST_ROUNDS = 40;

// Halíř and Flusser (1998): a x² + b xy + c y² + d x + e y + f = 0 with 4ac - b² = 1.
function fitConic(points: readonly Point[]): number[] | undefined {
  const quadratic = new Matrix(points.map(({ x, y }) => [x * x, x * y, y * y]));
  const linear = new Matrix(points.map(({ x, y }) => [x, y, 1]));
  const mixed = linear.transpose().mmul(quadratic);
  const toLinear = solve(linear.transpose().mmul(linear), mixed).neg();
  const reduced = quadratic.transpose().mmul(quadratic).add(mixed.transpose().mmul(toLinear));
  const constraint = new Matrix([
    [0, 0, 0.5],
    [0, -1, 0],
    [0.5, 0, 0],
  ]);
  const { eigenvectorMatrix } = new EigenvalueDecomposition(constraint.mmul(reduced));
  const isEllipse = ([a = 0, b = 0, c = 0]: number[]): boolean =>
    4 * a * c - b * b > 1e-12 * (a + c) ** 2;
  const head = eigenvectorMatrix.transpose().to2DArray().find(isEllipse);
  return head && [...head, ...toLinear.mmul(Matrix.columnVector(head)).to1DArray()];
}

function ellipseOf(conic: readonly number[]): Ellipse | undefined {
  const term = (i: number): number => at(conic, i) * Math.sign(at(conic, 0));
  const [a, b, c, d, e, f] = [term(0), term(1), term(2), term(3), term(4), term(5)];
  const determinant = 4 * a * c - b * b;
  const [x, y] = [(b * e - 2 * c * d) / determinant, (b * d - 2 * a * e) / determinant];
  const [depth, split] = [-(f + (d * x + e * y) / 2), Math.hypot(a - c, b)];
  if (!(determinant > 0 && depth > 0)) return undefined;
  const angle = Math.atan2(-b, c - a) / 2;
  const major = Math.sqrt((2 * depth) / (a + c - split));
  const minor = Math.sqrt((2 * depth) / (a + c + split));
  return { x, y, dx: Math.cos(angle), dy: Math.sin(angle), major, minor };
}

// The ellipse's own axes, as a frame of reference.
function toAxes({ x, y, dx, dy }: Ellipse, point: Point): Point {
  const [u, v] = [point.x - x, point.y - y];
  return { x: u * dx + v * dy, y: v * dx - u * dy };
}

function fromAxes({ x, y, dx, dy }: Ellipse, point: Point): Point {
  return { x: x + point.x * dx - point.y * dy, y: y + point.x * dy + point.y * dx };
}

// The nearest place is (major cos, minor sin) on the axes. The distance is negative inside.
function nearestOn(ellipse: Ellipse, point: Point) {
  const { major, minor } = ellipse;
  const { x, y } = toAxes(ellipse, point);
  const [along, across] = [Math.abs(x), Math.abs(y)];
  const length = (u: number, v: number): number => Math.sqrt(u * u + v * v);
  let cos = Math.SQRT1_2;
  let sin = Math.SQRT1_2;
  // Each round moves the nearest point along its circle of curvature.
  for (let round = 0; round < 6; round++) {
    const cx = ((major * major - minor * minor) * cos * cos * cos) / major;
    const cy = ((minor * minor - major * major) * sin * sin * sin) / minor;
    const reach = length(along - cx, across - cy);
    if (reach === 0) break;
    const share = length(major * cos - cx, minor * sin - cy) / reach;
    const u = Math.max(0, (cx + (along - cx) * share) / major);
    const v = Math.max(0, (cy + (across - cy) * share) / minor);
    cos = u / length(u, v);
    sin = v / length(u, v);
  }
  const side = length(x / major, y / minor) < 1 ? -1 : 1;
  const distance = side * length(along - major * cos, across - minor * sin);
  return { cos: x < 0 ? -cos : cos, sin: y < 0 ? -sin : sin, distance };
}

// With its axes scaled to 1, the ellipse is x² + y² = 1. The parameters add x² - y², xy, x, y and 1
// to that, and the distances are nearly linear in them even on a short arc.
function gradientAt({ major, minor }: Ellipse, cos: number, sin: number): Float64Array {
  const slope = 2 * Math.sqrt((cos / major) ** 2 + (sin / minor) ** 2);
  const terms = Float64Array.of(cos * cos - sin * sin, cos * sin, cos, sin, 1);
  return terms.map((term) => term / slope);
}

function moved(from: Ellipse, step: Float64Array, share: number): Ellipse | undefined {
  const { major, minor, dx, dy } = from;
  const p = (i: number): number => share * at(step, i);
  const quadratic = [(1 + p(0)) / major ** 2, p(1) / (major * minor), (1 - p(0)) / minor ** 2];
  const local = ellipseOf([...quadratic, p(2) / major, p(3) / minor, p(4) - 1]);
  if (local === undefined) return undefined;
  const turned = { dx: local.dx * dx - local.dy * dy, dy: local.dx * dy + local.dy * dx };
  return { ...local, ...fromAxes(from, local), ...turned };
}

// The sum of squared distances, and the Gauss-Newton step that lowers it.
function assess(ellipse: Ellipse, points: readonly Point[]) {
  const equations = new NormalEquations(5);
  const sums = new Float64Array(5);
  let error = 0;
  for (const point of points) {
    const { cos, sin, distance } = nearestOn(ellipse, point);
    const gradient = gradientAt(ellipse, cos, sin);
    equations.add(gradient);
    addScaled(sums, gradient, -distance);
    error += distance ** 2;
  }
  const factor = equations.factor();
  return { ellipse, error, step: factor?.backward(factor.forward(sums)) };
}

function refined(start: Ellipse, points: readonly Point[]): Ellipse {
  const longest = Math.max(LONGEST_AXIS, start.major);
  let best = assess(start, points);
  let share = 1;
  for (let round = 0; round < MOST_ROUNDS && best.step; round++) {
    if (best.step.every((change) => Math.abs(share * change) < 1e-7)) break;
    const trial = moved(best.ellipse, best.step, share);
    const next = trial && trial.major <= longest ? assess(trial, points) : undefined;
    if (next && next.error < best.error) {
      best = next;
      share = 1;
    } else share /= 3;
  }
  return best.ellipse;
}

/** Ellipses: an algebraic fit, then least squares on perpendicular distance. */
export const ellipses: Family<Ellipse> = {
  freedom: 5,
  fit(points) {
    const scatter = scatterOf(points);
    if (isCollinear(scatter)) return undefined;
    const size = Math.sqrt((scatter.xx + scatter.yy) / points.length);
    const scaled = points.map(({ x, y }) => ({
      x: (x - scatter.x) / size,
      y: (y - scatter.y) / size,
    }));
    const conic = fitConic(scaled);
    const start = conic && ellipseOf(conic);
    if (start === undefined) return undefined;
    const { x, y, dx, dy, major, minor } = points.length > 5 ? refined(start, scaled) : start;
    // The major axis points right.
    const sense = dx < 0 ? -1 : 1;
    return {
      x: scatter.x + x * size,
      y: scatter.y + y * size,
      dx: sense * dx,
      dy: sense * dy,
      major: size * major,
      minor: size * minor,
    };
  },
  distance: (ellipse, point) => Math.abs(nearestOn(ellipse, point).distance),
  gradient(ellipse, point) {
    const { cos, sin } = nearestOn(ellipse, point);
    return gradientAt(ellipse, cos, sin);
  },
  outline: (ellipse) =>
    COMPASS.map(({ x, y }) => fromAxes(ellipse, { x: ellipse.major * x, y: ellipse.minor * y })),
};
