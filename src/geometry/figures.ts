// Least-squares lines, circles and ellipses. Each solver gives undefined for degenerate points.
import { EigenvalueDecomposition, Matrix, solve } from "ml-matrix";
import type { Point } from "../roi/types.js";
import { centroidOf } from "./vectors.js";

/** A kind of figure that can be fitted to points. */
export interface Family<Figure> {
  /** How many points fix one. */
  readonly freedom: number;
  fit(points: readonly Point[]): Figure | undefined;
  /** Never negative. */
  distance(figure: Figure, point: Point): number;
}

/** A line through `x, y` with the unit direction `dx, dy`. */
export interface Straight extends Point {
  readonly dx: number;
  readonly dy: number;
}

/** A circle about `x, y`. */
export interface Circle extends Point {
  readonly radius: number;
}

/** An ellipse with half axes `major` and `minor`; the first lies along `dx, dy`. */
export interface Ellipse extends Straight {
  readonly major: number;
  readonly minor: number;
}

/** Second moments about the centroid `x, y`. */
export interface Scatter extends Point {
  readonly xx: number;
  readonly xy: number;
  readonly yy: number;
}

/** The centroid, and the sums of squares and products about it. */
export function scatterOf(points: readonly Point[]): Scatter {
  const { x, y } = centroidOf(points);
  let [xx, xy, yy] = [0, 0, 0];
  for (const point of points) {
    xx += (point.x - x) ** 2;
    xy += (point.x - x) * (point.y - y);
    yy += (point.y - y) ** 2;
  }
  return { x, y, xx, xy, yy };
}

/** Whether points lie on one line, to within `flatness` of their extent. */
export function isCollinear({ xx, xy, yy }: Scatter, flatness = 1e-6): boolean {
  return !(xx * yy - xy * xy > (flatness * (xx + yy)) ** 2);
}

/** Lines, by perpendicular distance. */
export const lines: Family<Straight> = {
  freedom: 2,
  fit(points) {
    const { x, y, xx, xy, yy } = scatterOf(points);
    if (!(xx + yy > 1e-24 * (x * x + y * y))) return undefined;
    const angle = Math.atan2(2 * xy, xx - yy) / 2;
    return { x, y, dx: Math.cos(angle), dy: Math.sin(angle) };
  },
  distance: (line, { x, y }) => Math.abs((x - line.x) * line.dy - (y - line.y) * line.dx),
};

function algebraicCentre(points: readonly Point[]): Point | undefined {
  const scatter = scatterOf(points);
  if (isCollinear(scatter)) return undefined;
  const { x, y, xx, xy, yy } = scatter;
  let [xr, yr] = [0, 0];
  for (const point of points) {
    const squared = (point.x - x) ** 2 + (point.y - y) ** 2;
    xr += (point.x - x) * squared;
    yr += (point.y - y) * squared;
  }
  const twice = 2 * (xx * yy - xy * xy);
  return { x: x + (xr * yy - yr * xy) / twice, y: y + (yr * xx - xr * xy) / twice };
}

// The best radius about a centre, its error, and the Gauss-Newton step to a better centre.
function assessCentre(points: readonly Point[], x: number, y: number) {
  let r = 0,
    rr = 0,
    u = 0,
    v = 0,
    uu = 0,
    uv = 0,
    vv = 0,
    ur = 0,
    vr = 0;
  for (const point of points) {
    const distance = Math.sqrt((point.x - x) ** 2 + (point.y - y) ** 2) || Number.MIN_VALUE;
    const cos = (point.x - x) / distance;
    const sin = (point.y - y) / distance;
    r += distance;
    rr += distance * distance;
    u += cos;
    v += sin;
    uu += cos * cos;
    uv += cos * sin;
    vv += sin * sin;
    ur += cos * distance;
    vr += sin * distance;
  }
  const n = points.length;
  const [a, b, c] = [uu - (u * u) / n, uv - (u * v) / n, vv - (v * v) / n];
  const [p, q, determinant] = [ur - (u * r) / n, vr - (v * r) / n, a * c - b * b];
  const [dx, dy] = [(p * c - q * b) / determinant, (q * a - p * b) / determinant];
  return { x, y, radius: r / n, error: rr - (r * r) / n, dx, dy };
}

/** Circles: an algebraic fit, then least squares on radial distance. */
export const circles: Family<Circle> = {
  freedom: 3,
  fit(points) {
    const centre = algebraicCentre(points);
    if (centre === undefined) return undefined;
    let best = assessCentre(points, centre.x, centre.y);
    for (let round = 0, stride = 1; round < 100; round++) {
      const [dx, dy] = [best.dx * stride, best.dy * stride];
      if (!(Math.abs(dx) + Math.abs(dy) > 1e-8 * best.radius)) break;
      const next = assessCentre(points, best.x + dx, best.y + dy);
      if (next.error < best.error) [best, stride] = [next, 1];
      else stride /= 4;
    }
    return { x: best.x, y: best.y, radius: best.radius };
  },
  distance: (circle, { x, y }) =>
    Math.abs(Math.sqrt((x - circle.x) ** 2 + (y - circle.y) ** 2) - circle.radius),
};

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

/** Ellipses, by the direct algebraic fit. */
export const ellipses: Family<Ellipse> = {
  freedom: 5,
  fit(points) {
    const scatter = scatterOf(points);
    if (isCollinear(scatter)) return undefined;
    const size = Math.sqrt((scatter.xx + scatter.yy) / points.length);
    const conic = fitConic(
      points.map(({ x, y }) => ({ x: (x - scatter.x) / size, y: (y - scatter.y) / size })),
    );
    if (conic === undefined) return undefined;
    const [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0] = conic.map(
      (k) => k * Math.sign(conic[0] ?? 1),
    );
    const determinant = 4 * a * c - b * b;
    const [x, y] = [(b * e - 2 * c * d) / determinant, (b * d - 2 * a * e) / determinant];
    const [depth, split] = [-(f + (d * x + e * y) / 2), Math.hypot(a - c, b)];
    if (!(depth > 0)) return undefined;
    const angle = Math.atan2(-b, c - a) / 2;
    return {
      x: scatter.x + x * size,
      y: scatter.y + y * size,
      dx: Math.cos(angle),
      dy: Math.sin(angle),
      major: size * Math.sqrt((2 * depth) / (a + c - split)),
      minor: size * Math.sqrt((2 * depth) / (a + c + split)),
    };
  },
  distance({ x, y, dx, dy, major, minor }, point) {
    const along = Math.abs((point.x - x) * dx + (point.y - y) * dy);
    const across = Math.abs((point.x - x) * dy - (point.y - y) * dx);
    // Each round moves the nearest point along its circle of curvature.
    let [cos, sin] = [Math.SQRT1_2, Math.SQRT1_2];
    for (let round = 0; round < 6; round++) {
      const cx = ((major ** 2 - minor ** 2) * cos ** 3) / major;
      const cy = ((minor ** 2 - major ** 2) * sin ** 3) / minor;
      const reach = Math.hypot(along - cx, across - cy);
      if (reach === 0) break;
      const share = Math.hypot(major * cos - cx, minor * sin - cy) / reach;
      const u = Math.max(0, (cx + (along - cx) * share) / major);
      const v = Math.max(0, (cy + (across - cy) * share) / minor);
      [cos, sin] = [u / Math.hypot(u, v), v / Math.hypot(u, v)];
    }
    return Math.hypot(along - major * cos, across - minor * sin);
  },
};
