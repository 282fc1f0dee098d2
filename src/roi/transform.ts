import { check } from "../checks/check.js";
import { direction, offsetPoint, wrapAngle } from "./angles.js";
import { asRotatedRect } from "./outline.js";
import { aRegion, aTransform, coordinate } from "./rules.js";
import type { Contour, Line, Point, Polygon, Polyline, Region, Transform } from "./types.js";

/** Carries a point from the reference system to the current one. */
export function transformPoint(point: Point, { reference, current }: Transform): Point {
  const u = direction(reference.angle);
  const [dx, dy] = [point.x - reference.origin.x, point.y - reference.origin.y];
  const mirror = reference.yAxis === current.yAxis ? 1 : -1;
  const [along, down] = [dx * u.x + dy * u.y, dy * u.x - dx * u.y];
  return offsetPoint(current.origin, current.angle, along, mirror * down);
}

function mapChain(chain: Line | Polyline | Polygon, move: (point: Point) => Point): Contour {
  if (chain.type === "line") return { ...chain, start: move(chain.start), end: move(chain.end) };
  const holes = chain.type === "polygon" ? chain.holes?.map((hole) => hole.map(move)) : undefined;
  return { ...chain, points: chain.points.map(move), ...(holes && { holes }) };
}

function transformContour(contour: Contour, transform: Transform): Contour {
  const { reference, current } = transform;
  const mirror = reference.yAxis === current.yAxis ? 1 : -1;
  const turn = (angle: number): number =>
    wrapAngle(current.angle + mirror * (angle - reference.angle));
  const move = (point: Point): Point => transformPoint(point, transform);
  switch (contour.type) {
    case "point":
      return { ...contour, ...move(contour) };
    case "line":
    case "polyline":
    case "polygon":
      return mapChain(contour, move);
    case "annulus": {
      const start = turn(mirror > 0 ? contour.start : contour.end);
      return { ...contour, ...move(contour), start, end: start + (contour.end - contour.start) };
    }
    default: {
      const shape = contour.type === "oval" ? contour : asRotatedRect(contour);
      return { ...shape, ...move(shape), angle: turn(shape.angle) };
    }
  }
}

/** Moves a region with its part. Rectangles become rotated ones, and nothing is rounded. */
export function transformRegion(region: Region, transform: Transform): Region {
  check("transformRegion", "region", region, aRegion);
  check("transformRegion", "transform", transform, aTransform);
  if (region.type !== "group") return transformContour(region, transform);
  return { ...region, contours: region.contours.map((c) => transformContour(c, transform)) };
}

function moveContour(contour: Contour, dx: number, dy: number): Contour {
  const move = ({ x, y }: Point): Point => ({ x: x + dx, y: y + dy });
  return "x" in contour ? { ...contour, ...move(contour) } : mapChain(contour, move);
}

/** The same region, `dx` pixels to the right and `dy` down. Each contour keeps its type. */
export function moveRegion<R extends Region>(region: R, dx: number, dy: number): R {
  check("moveRegion", "region", region, aRegion);
  check("moveRegion", "dx", dx, coordinate);
  check("moveRegion", "dy", dy, coordinate);
  if (region.type !== "group") return moveContour(region, dx, dy) as R;
  return { ...region, contours: region.contours.map((contour) => moveContour(contour, dx, dy)) };
}
