// Least-squares lines and circles. Each solver gives undefined for degenerate points.
import type { Point } from "../roi/types.js";
import { advance, centroidOf, gap } from "./vectors.js";

/** A kind of figure that can be fitted to points. */
export interface Family<Figure> {
  /** How many points fix one. */
  readonly freedom: number;
  fit(points: readonly Point[]): Figure | undefined;
  /** Never negative. */
  distance(figure: Figure, point: Point): number;
  /** How far the outline beside a point moves with each of the `freedom` parameters. */
  gradient(figure: Figure, point: Point): Float64Array;
  /** Places all round the figure that was fitted to some points; for a line, its ends. */
  outline(figure: Figure, points: readonly Point[]): Point[];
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

/** Sixteen unit vectors, evenly spread, in order. */
export const COMPASS: readonly Point[] = Array.from({ length: 16 }, (_, i) => ({
  x: Math.cos((i * Math.PI) / 8),
  y: Math.sin((i * Math.PI) / 8),
}));

const offsetAlong = (line: Straight, { x, y }: Point): number =>
  (x - line.x) * line.dx + (y - line.y) * line.dy;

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
  gradient: (line, point) => Float64Array.of(1, offsetAlong(line, point)),
  outline(line, points) {
    const offsets = points.map((point) => offsetAlong(line, point));
    const ends = [
      offsets.reduce((a, b) => Math.min(a, b)),
      offsets.reduce((a, b) => Math.max(a, b)),
    ];
    return ends.map((offset) => advance(line, { x: line.dx, y: line.dy }, offset));
  },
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
  gradient(circle, point) {
    const reach = gap(circle, point) || 1;
    return Float64Array.of(1, (point.x - circle.x) / reach, (point.y - circle.y) / reach);
  },
  outline: (circle) => COMPASS.map((way) => advance(circle, way, circle.radius)),
};
