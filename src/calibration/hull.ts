import { centroidOf, cross, minus, sidesOf, xy } from "../geometry/vectors.js";
import type { Point } from "../roi/types.js";

/** The convex outline around some points. */
export function convexHull(points: readonly Point[]): Point[] {
  const sorted = points.toSorted((a, b) => a.x - b.x || a.y - b.y);
  const half = (ordered: readonly Point[]): Point[] => {
    const chain: Point[] = [];
    for (const point of ordered) {
      for (;;) {
        const [a, b] = [chain[chain.length - 2], chain[chain.length - 1]];
        if (!a || !b || cross(minus(b, a), minus(point, a)) > 1e-6) break;
        chain.pop();
      }
      chain.push(point);
    }
    return chain.slice(0, -1);
  };
  return [...half(sorted), ...half(sorted.reverse())].map(xy);
}

/** A convex outline that can say how far out a point is. */
export class Hull {
  /** A point inside. */
  readonly centre: Point;
  // The normal of each side, divided by that side's distance from the centre.
  private readonly normals: Float64Array;
  /** From `centre` to the nearest side. */
  readonly innerRadius: number;

  constructor(corners: readonly Point[]) {
    this.centre = centroidOf(corners);
    const normals = sidesOf(corners).map(({ start, end }) => {
      const side = minus(end, start);
      const height = cross(minus(start, this.centre), side);
      return [side.y / height, -side.x / height];
    });
    this.normals = Float64Array.from(normals.flat());
    this.innerRadius = 1 / normals.reduce((top, normal) => Math.max(top, Math.hypot(...normal)), 0);
  }

  /** By what factor the outline has to grow about its centre to hold a point; 1 for one inside. */
  reach(point: Point): number {
    const x = point.x - this.centre.x;
    const y = point.y - this.centre.y;
    if (x * x + y * y < this.innerRadius ** 2) return 1;
    const { normals } = this;
    let reach = 1;
    for (let i = 0; i < normals.length; i += 2) {
      const along = (normals[i] ?? 0) * x + (normals[i + 1] ?? 0) * y;
      if (along > reach) reach = along;
    }
    return reach;
  }

  /** Whether a point is inside, or within a pixel of it: a dot's residual may carry it that far. */
  holds(point: Point): boolean {
    const reach = this.reach(point);
    if (reach === 1) return Number.isFinite(point.x + point.y);
    return (1 - 1 / reach) * Math.hypot(point.x - this.centre.x, point.y - this.centre.y) <= 1;
  }
}
