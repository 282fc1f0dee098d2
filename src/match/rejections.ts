// Works out which rule of a search turned a pose down, by asking again with each rule eased.

import { at } from "../checks/at.js";
import { resolveArea } from "../image/area.js";
import { Image } from "../image/image.js";
import { matchKernels, type Query } from "../native/match.js";
import { significant } from "../result/numbers.js";
import { wrapAngle } from "../roi/angles.js";
import { cornersOf } from "../roi/outline.js";
import { group } from "../roi/shapes.js";
import { transformRegion } from "../roi/transform.js";
import type { Point, Region } from "../roi/types.js";
import { type Diagnosis, diagnose } from "./diagnosis.js";
import { isAllowed } from "./doubts.js";
import { anglesOf, leastScore, MIN_SCORE, type Request, turnOf } from "./request.js";
import { type Hit, outcomeOf, runsAround, search } from "./search.js";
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

// A search for a score just under a part's own can miss it if part of it is hidden, so advice
// leaves the first of these margins with which the search does report it.
const SCORE_MARGINS = [1, 25, 50, 100];
// Under this score nearly every place matches, which is slow to list and tells nothing.
const LOWEST_LISTED = 300;
// Two poses this close, in pixels, are the same.
const SAME_PLACE = 2;

/** The best pose near a point, with no rule applied. */
export function bestNear(request: Request, place: Point): Hit | undefined {
  const { color, angles } = request.query;
  const { width, height } = at(request.patterns, 0).gray;
  const reach = Math.min(Math.max(4, Math.min(width, height) / 2), 10_000);
  const runs = runsAround(request, place);
  const open = { minScore: 0, minContrast: 0, maxMatches: 1 };
  if (color?.features === "color") {
    const hits = search(
      request,
      { ...open, maxMatches: undefined, color: { ...color, strategy: "conservative" } },
      runs,
    );
    return hits.find(({ x, y }) => Math.max(Math.abs(x - place.x), Math.abs(y - place.y)) <= reach);
  }
  const byShape = {
    ...open,
    around: { x: place.x, y: place.y, reach },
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

// A round part may come out at any angle, so only its place is compared. On a plateau of the score,
// and in colour location, a place some way off is as right.
function isAt(hit: Hit, wanted: Hit): boolean {
  const isAsGood = hit.shapeScore >= wanted.shapeScore - 2;
  const plateau = isAsGood ? Math.min(wanted.width, wanted.height) / 10 : 0;
  return Math.hypot(hit.x - wanted.x, hit.y - wanted.y) <= Math.max(SAME_PLACE, plateau);
}

/** The highest `minScore` that a pose passes. */
function reachedBy({ query }: Request, { score, colorScore, shapeScore }: Hit): number {
  return query.color?.features === "both" ? Math.min(score, 2 * colorScore, 2 * shapeScore) : score;
}

/** `advised` is the `minScore` to advise, if any. */
function scoreRejection(
  request: Request,
  minScore: number,
  hit: Hit,
  advised: number | undefined,
  diagnosis: Diagnosis | undefined,
): Rejection {
  const { score, colorScore, shapeScore } = hit;
  const features = request.query.color?.features;
  const isColor = features === "color" || (features === "both" && colorScore < shapeScore);
  const parts =
    features === "both"
      ? ` (colour ${Math.round(colorScore)}, shape ${Math.round(shapeScore)}; each needs half of minScore)`
      : "";
  const what = isColor ? "Its colours differ" : "Its shape differs";
  const sentences = [
    reachedBy(request, hit) < minScore
      ? `${what}: it scores ${score}${parts}, and minScore is ${minScore}.`
      : `It scores ${score}, but less in the blurred copy that the search scans first.`,
    diagnosis?.text,
    advised === undefined
      ? "Do not lower minScore: it could accept a wrong pose."
      : `minScore: ${advised} accepts it.`,
  ];
  return {
    cause: isColor ? "color" : "score",
    text: sentences.filter(Boolean).join(" "),
    ...(advised !== undefined && { accept: { minScore: advised } }),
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
  if (query.color?.features === "color" || isAllowed(query.angles, hit.angle)) return undefined;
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

const OVER_THE_EDGE: Rejection = {
  cause: "area",
  text: "It hangs over the image's edge. Move the camera, or learn a smaller template.",
};

/** Whether the box of a template's pixels leaves the image by more than a quarter pixel. */
function leavesImage({ pixels }: Request, hit: Hit): boolean {
  const box = {
    ...hit,
    type: "rotatedRect",
    width: hit.width - 1,
    height: hit.height - 1,
  } as const;
  return cornersOf(box).some(
    ({ x, y }) => Math.min(x, y, pixels.width - 1 - x, pixels.height - 1 - y) < -0.75,
  );
}

/**
 * The rules that concern the place and the other matches, once the pose's own are eased. Absent if
 * the search misses the pose even with all of them eased.
 */
function placeRejections(
  request: Request,
  options: ColorMatchOptions,
  hit: Hit,
  eased: Partial<Query>,
): Rejection[] | undefined {
  const reasons: Rejection[] = [];
  let query = eased;
  let runs = request.area.runs;
  const all = (): Hit[] => search(request, { ...query, maxMatches: undefined }, runs);
  const isIn = (hits: readonly Hit[]): boolean => hits.some((other) => isAt(other, hit));
  const isSamePart = (other: Hit): boolean => matchKernels.footprintOverlap(other, hit) > 0.5;
  const { color, maxMatches = Infinity, maxOverlap } = request.query;
  const careful = {
    ...eased,
    maxMatches: undefined,
    maxOverlap: 1,
    color: color && { ...color, strategy: "conservative" },
  };
  let hits = all();
  if (!isIn(hits)) {
    const nearby = outcomeOf(request, careful, runsAround(request, hit));
    const isCut = [hit, ...nearby.cut.filter(isSamePart)].some((pose) =>
      leavesImage(request, pose),
    );
    if (!isIn(nearby.hits)) return isCut ? [OVER_THE_EDGE] : undefined;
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
  return rank > 0 ? reasons : undefined;
}

/** Every rule that a pose fails; none if the search reports it. */
export function rejectionsOf(
  request: Request,
  options: ColorMatchOptions & { readonly at: Point },
  hit: Hit | undefined,
): Rejection[] {
  if (!hit) {
    const text = "Nothing there is like the template at all; check the place given as at.";
    return [{ cause: "score", text }];
  }
  const { minScore = MIN_SCORE } = options;
  const reached = reachedBy(request, hit);
  const own = [contrastRejection(request, hit), angleRejection(request, options, hit)].filter(
    (reason) => reason !== undefined,
  );
  const eased: ColorMatchOptions = Object.assign({}, options, ...own.map(({ accept }) => accept));
  const placeAt = (score: number): Rejection[] | undefined =>
    placeRejections(request, options, hit, {
      minScore: leastScore(score),
      minContrast: eased.minContrast ?? request.query.minContrast,
      angles: anglesOf(eased).map((ends) => ends.map((end) => end + turnOf(options.transform))),
    });
  const asAsked = reached >= minScore ? placeAt(minScore) : undefined;
  if (asAsked) return [...own, ...asAsked];

  const hasShape = request.query.color?.features !== "color";
  // The box of a masked template may leave the image while its pixels do not.
  const isCut = hasShape && !at(request.patterns, 0).mask && leavesImage(request, hit);
  const diagnosis = hasShape && !isCut ? diagnose(request, hit, options.at) : undefined;
  const withScore = (advised: number | undefined, others: Rejection[]): Rejection[] => [
    scoreRejection(request, minScore, hit, advised, diagnosis),
    ...others,
  ];
  if (isCut) return withScore(undefined, [...own, OVER_THE_EDGE]);
  // The angle and contrast of a wrong pose say nothing about the part.
  if (diagnosis?.isMisplaced) return withScore(undefined, []);
  for (const margin of SCORE_MARGINS) {
    const advised = Math.max(0, Math.floor(Math.min(reached, minScore) - margin));
    // A minScore of up to 100 would be taken for a percentage.
    if (advised < LOWEST_LISTED) return withScore(advised > 100 ? advised : 0, own);
    const place = placeAt(advised);
    if (place) return withScore(advised, [...own, ...place]);
  }
  return withScore(undefined, own);
}
