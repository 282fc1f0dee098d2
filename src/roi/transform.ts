import { check } from "../checks/check.js";
import { direction, offsetPoint, wrapAngle } from "./angles.js";
import { asRotatedRect } from "./outline.js";
import { aRegion, aTransform } from "./rules.js";
import type { Contour, Point, Region, Transform } from "./types.js";

/** Carries a point from the reference system to the current one. */
export function transformPoint(point: Point, { reference, current }: Transform): Point {
  const u = direction(reference.angle);
  const [dx, dy] = [point.x - reference.origin.x, point.y - reference.origin.y];
  const mirror = reference.yAxis === current.yAxis ? 1 : -1;
  const [along, down] = [dx * u.x + dy * u.y, dy * u.x - dx * u.y];
  return offsetPoint(current.origin, current.angle, along, mirror * down);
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
      return { ...contour, start: move(contour.start), end: move(contour.end) };
    case "polyline":
      return { ...contour, points: contour.points.map(move) };
    case "polygon": {
      const holes = contour.holes && { holes: contour.holes.map((hole) => hole.map(move)) };
      return { ...contour, points: contour.points.map(move), ...holes };
    }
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
