// Works out which rule of a search turned a pose down, by asking again with each rule eased.

import { resolveArea } from "../image/area.js";
import { Image } from "../image/image.js";
import { matchKernels, type Query } from "../native/match.js";
import type { Runs } from "../native/pixels.js";
import { significant } from "../result/numbers.js";
import { wrapAngle } from "../roi/angles.js";
import { group, rect } from "../roi/shapes.js";
import { transformRegion } from "../roi/transform.js";
import type { Point, Region } from "../roi/types.js";
import { anglesOf, leastScore, MIN_SCORE, type Request, turnOf } from "./request.js";
import { type Hit, search } from "./search.js";
import type { ColorMatchOptions } from "./types.js";

/** One rule that a pose fails. */
export interface Rejection {
  readonly cause:
    | "score"
    | "color"
    | "contrast"
    | "angle"
    | "area"
    | "overlap"
    | "count"
    | "strategy";
  /** The same in words, with the remedy. */
  readonly text: string;
  /** The option value that lifts this rule. Absent if there is none. */
  readonly accept?: ColorMatchOptions;
}

// A turn outside the allowed angles has to gain this much to count as the part's real pose.
const CLEAR_GAIN = 20;

/** The pixels that a template can touch with its centre near a point. */
export function runsAround({ pixels, patterns }: Request, { x, y }: Point): Runs {
  const { width = 0, height = 0 } = patterns[0]?.gray ?? {};
  const reach = Math.ceil((Math.hypot(width, height) + Math.min(width, height)) / 2) + 8;
  const roi = rect(Math.round(x) - reach, Math.round(y) - reach, 2 * reach + 1, 2 * reach + 1);
  return resolveArea("explainMatch", pixels, { roi }).runs;
}

/** The best pose near a point, with no rule applied. */
export function bestNear(request: Request, at: Point): Hit | undefined {
  const { color, angles } = request.query;
  const { width = 0, height = 0 } = request.patterns[0]?.gray ?? {};
  const reach = Math.min(Math.max(4, Math.min(width, height) / 2), 10_000);
  const runs = runsAround(request, at);
  const open = { minScore: 0, minContrast: 0, maxMatches: 1 };
  if (color?.features === "color") {
    const hits = search(
      request,
      { ...open, maxMatches: undefined, color: { ...color, strategy: "conservative" } },
      runs,
    );
    return hits.find(({ x, y }) => Math.max(Math.abs(x - at.x), Math.abs(y - at.y)) <= reach);
  }
  const byShape = {
    ...open,
    around: { x: at.x, y: at.y, reach },
    color: color && { ...color, features: "shape" },
  };
  const [allowed] = search(request, { ...byShape, angles }, runs);
  const [free] = search(request, { ...byShape, angles: [[-180, 180]] }, runs);
  const gain = (free?.score ?? 0) - (allowed?.score ?? -Infinity);
  const passes = allowed !== undefined && allowed.score >= 1000 * request.query.minScore;
  const isTurned = passes
    ? gain > CLEAR_GAIN && !search(request).some((hit) => isAt(hit, allowed))
    : gain > CLEAR_GAIN;
  const hit = isTurned ? free : allowed;
  if (!hit || color?.features !== "both") return hit;
  const score = hit.shapeScore + color.weight * (hit.colorScore - hit.shapeScore);
  return { ...hit, score: Math.round(10 * score) / 10 };
}

// A round part may come out at any angle, so only its place is compared.
function isAt(hit: Hit, wanted: Hit): boolean {
  const tolerance = Math.max(2, Math.min(wanted.width, wanted.height) / 10);
  return Math.hypot(hit.x - wanted.x, hit.y - wanted.y) <= tolerance;
}

function scoreRejection({ query }: Request, minScore: number, hit: Hit): Rejection | undefined {
  const { score, colorScore, shapeScore } = hit;
  const features = query.color?.features;
  const reached = features === "both" ? Math.min(score, 2 * colorScore, 2 * shapeScore) : score;
  if (reached >= minScore) return undefined;
  const isColor = features === "color" || (features === "both" && colorScore < shapeScore);
  const parts =
    features === "both"
      ? ` (colour ${Math.round(colorScore)}, shape ${Math.round(shapeScore)}; each needs half of minScore)`
      : "";
  const accept = { minScore: Math.max(0, Math.floor(reached - 1)) };
  const what = isColor ? "Its colours differ" : "Its shape differs";
  return {
    cause: isColor ? "color" : "score",
    text: `${what}: it scores ${score}${parts}, and minScore is ${minScore}. minScore: ${accept.minScore} accepts it.`,
    accept,
  };
}

function contrastRejection({ query }: Request, { contrast }: Hit): Rejection | undefined {
  if (contrast >= query.minContrast) return undefined;
  const minContrast = Number((0.9 * contrast).toPrecision(2));
  return {
    cause: "contrast",
    text: `Its contrast is ${significant(contrast, 3)}, and minContrast is ${query.minContrast}. minContrast: ${minContrast} accepts it.`,
    accept: { minContrast },
  };
}

function angleRejection(
  { query }: Request,
  options: ColorMatchOptions,
  hit: Hit,
): Rejection | undefined {
  const holds = ([low = 0, high = 0]: readonly number[]): boolean =>
    Math.abs(wrapAngle(hit.angle - (low + high) / 2)) <= (high - low) / 2 + 1e-6;
  if (query.color?.features === "color" || query.angles.some(holds)) return undefined;
  const angle = wrapAngle(hit.angle - turnOf(options.transform));
  const angles = [...anglesOf(options), [Math.floor(angle - 1), Math.ceil(angle + 1)]];
  const text = `It is turned by ${angle.toFixed(1)}°, outside angles. angles: ${JSON.stringify(angles)} accepts it.`;
  return { cause: "angle", text, accept: { angles } };
}

function areaRejection({ roi, transform }: ColorMatchOptions, hit: Hit): Rejection {
  const { x, y, angle } = hit;
  const box: Region = {
    type: "rotatedRect",
    x,
    y,
    angle,
    width: hit.width + 6,
    height: hit.height + 6,
  };
  const own = transform
    ? transformRegion(box, { reference: transform.current, current: transform.reference })
    : box;
  return {
    cause: "area",
    text: "It does not lie wholly inside roi. Enlarge roi, or use the one in this result's accept.",
    accept: { roi: roi === undefined || roi instanceof Image ? own : group([roi, own]) },
  };
}

function overlapRejection(
  rivals: readonly Hit[],
  hit: Hit,
  maxOverlap: number,
): Rejection | undefined {
  const shares = rivals
    .filter(({ score }) => score >= hit.score)
    .map((rival) => matchKernels.footprintOverlap(hit, rival));
  const share = shares.reduce((most, value) => Math.max(most, value), 0);
  if (share <= maxOverlap) return undefined;
  const accept = { maxOverlap: Math.min(1, Math.ceil(100 * share + 1) / 100) };
  const text = `A better match covers ${Math.round(100 * share)}% of it. maxOverlap: ${accept.maxOverlap} accepts it.`;
  return { cause: "overlap", text, accept };
}

/** The rules that concern the place and the other matches, once the pose's own are eased. */
function placeRejections(
  request: Request,
  options: ColorMatchOptions,
  hit: Hit,
  eased: Partial<Query>,
): Rejection[] {
  const reasons: Rejection[] = [];
  let [query, runs] = [eased, request.area.runs];
  const all = (): Hit[] => search(request, { ...query, maxMatches: undefined }, runs);
  const isIn = (hits: readonly Hit[]): boolean => hits.some((other) => isAt(other, hit));
  const { color, maxMatches = Infinity, maxOverlap } = request.query;
  const careful = {
    ...eased,
    maxMatches: undefined,
    maxOverlap: 1,
    color: color && { ...color, strategy: "conservative" },
  };
  let hits = all();
  if (!isIn(hits) && !isIn(search(request, careful, runsAround(request, hit)))) {
    return [
      {
        cause: "area",
        text: "It hangs over the image's edge. Move the camera, or learn a smaller template.",
      },
    ];
  }
  if (!isIn(hits) && options.roi && !isIn(search(request, careful))) {
    const rejection = areaRejection(options, hit);
    reasons.push(rejection);
    runs = resolveArea("explainMatch", request.pixels, { ...options, ...rejection.accept }).runs;
    hits = all();
  }
  const overlap = isIn(hits) ? undefined : overlapRejection(hits, hit, maxOverlap);
  if (overlap) {
    reasons.push(overlap);
    query = { ...query, maxOverlap: overlap.accept?.maxOverlap };
    hits = all();
  }
  if (!isIn(hits) && color && color.strategy !== "conservative") {
    const text = 'The strategy stepped over it. strategy: "conservative" accepts it.';
    reasons.push({ cause: "strategy", text, accept: { strategy: "conservative" } });
    query = { ...query, color: careful.color };
    hits = all();
  }
  const rank = hits.findIndex((other) => isAt(other, hit)) + 1;
  if (rank > maxMatches) {
    const text = `It ranks number ${rank}, and maxMatches is ${maxMatches}. maxMatches: ${rank} accepts it.`;
    reasons.push({ cause: "count", text, accept: { maxMatches: rank } });
  }
  if (rank === 0)
    reasons.push({
      cause: "score",
      text: "It is too faint a likeness for a search to single out.",
    });
  return reasons;
}

/** Every rule that a pose fails; none if the search reports it. */
export function rejectionsOf(
  request: Request,
  options: ColorMatchOptions,
  hit: Hit | undefined,
): Rejection[] {
  if (!hit)
    return [
      {
        cause: "score",
        text: "Nothing there is like the template at all; check the place given as at.",
      },
    ];
  const own = [
    scoreRejection(request, options.minScore ?? MIN_SCORE, hit),
    contrastRejection(request, hit),
    angleRejection(request, options, hit),
  ].filter((reason) => reason !== undefined);
  const eased: ColorMatchOptions = Object.assign({}, options, ...own.map(({ accept }) => accept));
  const query = {
    minScore: leastScore(eased.minScore ?? MIN_SCORE),
    minContrast: eased.minContrast ?? request.query.minContrast,
    angles: anglesOf(eased).map((ends) => ends.map((end) => end + turnOf(options.transform))),
  };
  // At so low a score nearly every place matches, which is slow to list and tells nothing.
  if (query.minScore < 0.3)
    return own.length > 0 ? own : placeRejections(request, options, hit, query);
  return [...own, ...placeRejections(request, options, hit, query)];
}
