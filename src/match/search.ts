import { type WorldMapping, worldAngle } from "../image/calibration.js";
import { type Footprint, matchKernels, type Query } from "../native/match.js";
import type { Runs } from "../native/pixels.js";
import { offsetPoint, wrapAngle } from "../roi/angles.js";
import { cornersOf } from "../roi/outline.js";
import type { Point } from "../roi/types.js";
import type { Request } from "./request.js";
import type { ColorMatch, Match, Placement } from "./types.js";

/** All that the addon says of a match. Scores run from 0 to 1000. */
export interface Hit extends Footprint {
  readonly score: number;
  readonly shapeScore: number;
  readonly colorScore: number;
  readonly contrast: number;
  /** The position of its pattern in the request. */
  readonly pattern: number;
}

const FIELDS = 10;

/** Runs a request, with some of its query or its area replaced. */
export function search(
  request: Request,
  changes: Partial<Query> = {},
  runs: Runs = request.area.runs,
): Hit[] {
  if (runs.length === 0) return [];
  const numbers = matchKernels.findPatterns(request.pixels, runs, request.patterns, {
    ...request.query,
    ...changes,
  });
  return Array.from({ length: numbers.length / FIELDS }, (_, i) => {
    const field = (index: number): number => numbers[i * FIELDS + index] ?? 0;
    const score = (index: number): number => Math.round(field(index) * 10_000) / 10;
    return {
      x: field(0),
      y: field(1),
      angle: wrapAngle(field(2)),
      width: field(3),
      height: field(4),
      score: score(5),
      shapeScore: score(6),
      colorScore: score(7),
      contrast: field(8),
      pattern: field(9),
    };
  });
}

function worldOf(hit: Hit, { corners }: Placement, mapping: WorldMapping): Match["world"] {
  const map = (point: Point): Point => {
    const { x, y } = mapping.toWorld(point);
    return { x, y };
  };
  const [from, to] = [-1, 1].map((side) =>
    map(offsetPoint(hit, hit.angle, (side * hit.width) / 2, 0)),
  );
  const { x, y } = map({ x: hit.x, y: hit.y });
  const extrapolated = corners.some((corner) => mapping.toWorld(corner).extrapolated);
  const [a, b, c, d] = corners;
  const angle = from && to ? worldAngle(mapping, from, to) : 0;
  return {
    unit: mapping.unit,
    x,
    y,
    angle,
    corners: [map(a), map(b), map(c), map(d)],
    extrapolated,
  };
}

/** A hit as users get it. */
export function matchOf({ image, query }: Request, hit: Hit): Match | ColorMatch {
  const { x, y, angle, score, colorScore, shapeScore } = hit;
  const corners = cornersOf({ ...hit, type: "rotatedRect" });
  const match = { x, y, angle, score, ...(query.color && { colorScore, shapeScore }), corners };
  return image.calibration ? { ...match, world: worldOf(hit, match, image.calibration) } : match;
}
