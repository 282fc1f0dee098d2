import { check } from "../checks/check.js";
import { guard } from "../checks/rules.js";
import { Image } from "../image/image.js";
import { resultList } from "../result/result.js";
import { reportDoubts, scaleDoubts, searchDoubts } from "./doubts.js";
import { aPattern, ColorPattern, Pattern } from "./pattern.js";
import { presentMatches, type ShownMatch } from "./present.js";
import { type AnyPattern, checkFit, checkMatchOptions, requestOf } from "./request.js";
import { matchOf, outcomeOf } from "./search.js";
import type { ColorMatch, ColorMatchOptions, Match, MatchOptions } from "./types.js";

function find(
  caller: string,
  image: Image,
  patterns: readonly AnyPattern[],
  options: MatchOptions,
  names?: readonly string[],
): ShownMatch[] {
  if (patterns[0]) checkMatchOptions(caller, options, patterns[0]);
  const request = { ...requestOf(caller, image, patterns, options), names };
  checkFit(
    caller,
    request,
    patterns.map(({ template }) => template),
  );
  const outcome = outcomeOf(request);
  const doubts = searchDoubts(request, outcome);
  reportDoubts(caller, doubts, options);
  const notes = [...scaleDoubts(options), ...doubts].map(({ text }) => text);
  const cut = outcome.cut.map((hit) => matchOf(request, hit));
  const matches = outcome.hits.map((hit) => ({
    ...(names && { name: names[hit.pattern] }),
    ...matchOf(request, hit),
  }));
  return resultList<ShownMatch>(matches, (some) => presentMatches(request, some, cut, notes));
}

function checkPattern(caller: string, pattern: AnyPattern, kind: AnyPattern["kind"]): void {
  const learner = kind === "gray" ? "learnPattern" : "learnColorPattern";
  if (pattern instanceof Image) {
    throw new TypeError(`${caller}: pattern is an image; pass ${learner}(template) instead`);
  }
  check(caller, "pattern", pattern, aPattern);
  if (pattern.kind === kind) return;
  const matcher = kind === "gray" ? "matchColorPattern" : "matchPattern";
  throw new TypeError(
    `${caller}: got a ${pattern}; use ${matcher} for it, or learn it with ${learner}`,
  );
}

/**
 * Finds a pattern by normalised correlation, to a fraction of a pixel and of a degree. Colour is
 * judged by its luminance.
 *
 * @returns The matches, best first; an empty list if there is none.
 * @example
 * const parts = matchPattern(image, pattern, { angles: "any", minScore: 700 });
 */
export function matchPattern(image: Image, pattern: Pattern, options: MatchOptions = {}): Match[] {
  checkPattern("matchPattern", pattern, "gray");
  return find("matchPattern", image, [pattern], options);
}

/**
 * Finds a pattern by its colours and its shape in an 8-bit colour image. Beside the total, each of
 * the two scores has to reach half of `minScore`.
 *
 * @returns The matches, best first; an empty list if there is none.
 * @example
 * const fuses = matchColorPattern(board, fuse, { angles: [[-15, 15]], sensitivity: "high" });
 */
export function matchColorPattern(
  image: Image,
  pattern: ColorPattern,
  options: ColorMatchOptions = {},
): ColorMatch[] {
  checkPattern("matchColorPattern", pattern, "color");
  return find("matchColorPattern", image, [pattern], options) as ColorMatch[];
}

const namedPatterns = guard(
  'an object of named patterns, all gray or all colour, such as { "20 A": first, "25 A": second }',
  (value) => {
    const patterns =
      typeof value === "object" && value && !Array.isArray(value) ? Object.values(value) : [];
    return (
      patterns.length > 0 &&
      [Pattern, ColorPattern].some((Kind) => patterns.every((p) => p instanceof Kind))
    );
  },
);

/**
 * Looks for several patterns at once, and gives each place to the one that scores best there. The
 * image is prepared only once.
 *
 * @returns The matches, best first, each with the `name` of its pattern.
 * @example
 * const fuses = matchPatterns(board, { "20 A": yellow, "25 A": clear }, { sensitivity: "high" });
 */
export function matchPatterns<Name extends string>(
  image: Image,
  patterns: Readonly<Record<Name, ColorPattern>>,
  options?: ColorMatchOptions,
): (ColorMatch & { readonly name: Name })[];
/** The same for gray patterns. */
export function matchPatterns<Name extends string>(
  image: Image,
  patterns: Readonly<Record<Name, Pattern>>,
  options?: MatchOptions,
): (Match & { readonly name: Name })[];
export function matchPatterns(
  image: Image,
  patterns: Readonly<Record<string, AnyPattern>>,
  options: MatchOptions = {},
): ShownMatch[] {
  check("matchPatterns", "patterns", patterns, namedPatterns);
  return find("matchPatterns", image, Object.values(patterns), options, Object.keys(patterns));
}
