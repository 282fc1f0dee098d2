import { check, checkOptions } from "../checks/check.js";
import { counted } from "../checks/wording.js";
import type { Image } from "../image/image.js";
import { allocateImage } from "../image/output.js";
import { matchKernels } from "../native/match.js";
import type { Series } from "../result/panels.js";
import type { Presentation } from "../result/presentation.js";
import { result } from "../result/result.js";
import { reportDoubts, searchDoubts } from "./doubts.js";
import { aPattern, type ColorPattern, type Pattern } from "./pattern.js";
import { areaMarks, matchMarks } from "./present.js";
import {
  type AnyPattern,
  checkFit,
  checkMatchOptions,
  grayRules,
  leastScore,
  type Request,
  requestOf,
} from "./request.js";
import { type Hit, matchOf, outcomeOf, search } from "./search.js";
import type { ColorMatch, ColorMatchOptions, Match, MatchOptions } from "./types.js";

/** Options of {@link scoreMap}. */
export type ScoreMapOptions = Pick<MatchOptions, "roi" | "transform" | "angles">;

/** The shape score everywhere. */
export interface ScoreMap {
  /** `f32`, of the image's size: the best score, 0 to 1000, of a template centred on each pixel. */
  readonly scores: Image;
  /** The size of the pixels that were compared. Above 1, the scores are those of a blurred copy. */
  readonly step: number;
}

/** How far the accepted matches stand above everything else. */
export interface ScoreGap<Found extends Match = Match> {
  /** What the search reports, best first. */
  readonly accepted: readonly Found[];
  /** Up to five next best places that score at least 300. */
  readonly rejected: readonly Found[];
  /** The worst accepted score less the best rejected one, which counts as 300 if there is none. Absent if none is accepted. */
  readonly gap?: number;
  /** The middle of the gap: the `minScore` with most room on both sides. */
  readonly minScore?: number;
}

const LOWEST_LISTED = 300;
const REJECTED_LISTED = 5;

/**
 * Maps how well a pattern's shape fits at every position, at its best allowed angle. Sharp, lone
 * peaks mean a distinctive template. A large search is mapped at a coarser resolution.
 *
 * @example
 * scoreMap(image, pattern, { angles: "any" });
 */
export function scoreMap(
  image: Image,
  pattern: Pattern | ColorPattern,
  options: ScoreMapOptions = {},
): ScoreMap {
  check("scoreMap", "pattern", pattern, aPattern);
  checkOptions("scoreMap", options, {
    roi: grayRules.roi,
    transform: grayRules.transform,
    angles: grayRules.angles,
  });
  const request = requestOf("scoreMap", image, [pattern], options);
  checkFit("scoreMap", request, [pattern.template]);
  const scores = allocateImage("scoreMap", {
    width: image.width,
    height: image.height,
    kind: "gray",
    depth: "f32",
  });
  const { pixels, area, query } = request;
  if (area.pixels === 0) scores.data.fill(0);
  const step =
    area.pixels === 0
      ? 1
      : matchKernels.mapScores(pixels, area.runs, pattern.shape, query.angles, scores);
  return result({ scores, step }, () => ({
    summary: `Score map${step > 1 ? `, compared at ${step} px` : ""}`,
    panels: [
      {
        type: "picture",
        image: scores,
        marks: areaMarks(request),
        palette: "viridis",
        range: [0, 1000],
      },
    ],
  }));
}

/** A search's own hits, and the next best ones. It reports the search's doubts. */
export function acceptedAndRejected(
  caller: string,
  request: Request,
  options: MatchOptions,
): [Hit[], Hit[]] {
  const outcome = outcomeOf(request);
  reportDoubts(caller, searchDoubts(request, outcome), options);
  const accepted = outcome.hits;
  const minScore = Math.min(leastScore(LOWEST_LISTED), request.query.minScore);
  const more = search(request, { minScore, maxMatches: accepted.length + REJECTED_LISTED });
  const isNew = (hit: Hit): boolean =>
    accepted.every(({ x, y }) => Math.hypot(x - hit.x, y - hit.y) > 2);
  return [accepted, more.filter(isNew).slice(0, REJECTED_LISTED)];
}

function presentGap(
  request: Request,
  { accepted, rejected, gap, minScore }: ScoreGap,
): Presentation {
  const dots = (name: string, matches: readonly Match[], first: number, color: string): Series => ({
    style: "dots",
    name,
    color,
    x: matches.map((_, i) => first + i),
    y: matches.map(({ score }) => score),
  });
  const tag = ({ score }: Match): string => String(Math.round(score));
  const marks = [
    ...areaMarks(request),
    ...rejected.flatMap((match) => matchMarks(match, tag(match), undefined, "rejected")),
    ...accepted.flatMap((match) => matchMarks(match, tag(match))),
  ];
  const margin =
    gap === undefined
      ? `the best place scores ${rejected[0] ? tag(rejected[0]) : `under ${LOWEST_LISTED}`}`
      : `a gap of ${Math.round(gap)} below them, whose middle is ${minScore}`;
  return {
    summary: `${counted(accepted.length, "match", "matches")}; ${margin}`,
    panels: [
      { type: "picture", image: request.image, marks, size: 480 },
      {
        type: "chart",
        series: [
          dots("accepted", accepted, 1, "#e5484d"),
          dots("rejected", rejected, accepted.length + 1, "#8b8d98"),
        ],
        xLabel: "Rank",
        yLabel: "Score",
        guides:
          minScore === undefined
            ? []
            : [{ axis: "y", value: minScore, label: `minScore: ${minScore}` }],
      },
    ],
  };
}

/**
 * Runs a search, and charts its scores beside the best that it rejected, to choose `minScore` by.
 * If you know how many parts there are, pass that as `maxMatches` with a low `minScore`.
 *
 * @example
 * const { gap, minScore } = scoreGap(image, pattern, { angles: "any" });
 */
export function scoreGap(
  image: Image,
  pattern: ColorPattern,
  options?: ColorMatchOptions,
): ScoreGap<ColorMatch>;
/** The same for a gray pattern. */
export function scoreGap(image: Image, pattern: Pattern, options?: MatchOptions): ScoreGap;
export function scoreGap(
  image: Image,
  pattern: AnyPattern,
  options: ColorMatchOptions = {},
): ScoreGap {
  check("scoreGap", "pattern", pattern, aPattern);
  checkMatchOptions("scoreGap", options, pattern);
  const request = requestOf("scoreGap", image, [pattern], options);
  checkFit("scoreGap", request, [pattern.template]);
  const [accepted = [], rejected = []] = acceptedAndRejected("scoreGap", request, options).map(
    (hits) => hits.map((hit) => matchOf(request, hit)),
  );
  const [worst, best] = [accepted.at(-1)?.score, rejected[0]?.score ?? LOWEST_LISTED];
  const margin =
    worst === undefined
      ? {}
      : { gap: Math.round(10 * (worst - best)) / 10, minScore: Math.round((worst + best) / 2) };
  return result({ accepted, rejected, ...margin }, (found) => presentGap(request, found));
}
