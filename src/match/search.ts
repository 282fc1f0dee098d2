import { at } from "../checks/at.js";
import { resolveArea } from "../image/area.js";
import { type WorldMapping, worldAngle } from "../image/calibration.js";
import { type Hit, matchKernels, type Outcome, type Query } from "../native/match.js";
import type { Runs } from "../native/pixels.js";
import { offsetPoint, wrapAngle } from "../roi/angles.js";
import { cornersOf } from "../roi/outline.js";
import { rect } from "../roi/shapes.js";
import type { Point } from "../roi/types.js";
import { warningsOf } from "./doubts.js";
import type { Request } from "./request.js";
import type { ColorMatch, Match, Placement } from "./types.js";

export type { Hit };

/** A score from 0 to 1 as users get it: from 0 to 1000, to a tenth. */
export function publicScore(score: number): number {
  return Math.round(score * 10_000) / 10;
}

function inPublicUnits(hit: Hit): Hit {
  const { angle, score, shapeScore, colorScore, runnerUp } = hit;
  return {
    ...hit,
    angle: wrapAngle(angle),
    score: publicScore(score),
    shapeScore: publicScore(shapeScore),
    colorScore: publicScore(colorScore),
    runnerUp: runnerUp && { ...runnerUp, score: publicScore(runnerUp.score) },
  };
}

/** Runs a request, with some of its query or its area replaced. Scores run from 0 to 1000. */
export function outcomeOf(
  request: Request,
  changes: Partial<Query> = {},
  runs: Runs = request.area.runs,
): Outcome {
  if (runs.length === 0) return { hits: [], cut: [], isReliable: true, levelStep: 0 };
  const query = { ...request.query, ...changes };
  const outcome = matchKernels.findPatterns(request.pixels, runs, request.patterns, query);
  return { ...outcome, hits: outcome.hits.map(inPublicUnits), cut: outcome.cut.map(inPublicUnits) };
}

/** The same, for its hits alone. */
export function search(request: Request, changes?: Partial<Query>, runs?: Runs): Hit[] {
  return outcomeOf(request, changes, runs).hits;
}

/** The pixels that a template can touch with its centre near a point. */
export function runsAround({ pixels, patterns }: Request, { x, y }: Point): Runs {
  const { width, height } = at(patterns, 0).gray;
  const reach = Math.ceil((Math.hypot(width, height) + Math.min(width, height)) / 2) + 8;
  const roi = rect(Math.round(x) - reach, Math.round(y) - reach, 2 * reach + 1, 2 * reach + 1);
  return resolveArea("explainMatch", pixels, { roi }).runs;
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
export function matchOf(request: Request, hit: Hit): Match | ColorMatch {
  const { image, query } = request;
  const warnings = warningsOf(request, hit);
  const { x, y, angle, score, colorScore, shapeScore } = hit;
  const corners = cornersOf({ ...hit, type: "rotatedRect" });
  const match = {
    x,
    y,
    angle,
    score,
    ...(query.color && { colorScore, shapeScore }),
    corners,
    ...(warnings.length > 0 && { warnings }),
  };
  return image.calibration ? { ...match, world: worldOf(hit, match, image.calibration) } : match;
}
