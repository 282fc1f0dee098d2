import { check } from "../checks/check.js";
import { anImage } from "../image/checks.js";
import type { Image } from "../image/image.js";
import type { Panel } from "../result/panels.js";
import { result } from "../result/result.js";
import { type Finding, factsOf, findingPanels, findingsOf, type TemplateFacts } from "./facts.js";
import { aPattern, type ColorPattern, type Pattern } from "./pattern.js";
import { areaMarks, matchMarks } from "./present.js";
import { checkFit, checkMatchOptions, type Request, requestOf } from "./request.js";
import { acceptedAndRejected } from "./scores.js";
import { type Hit, matchOf } from "./search.js";

import type { ColorMatchOptions, Match } from "./types.js";

/** Options of {@link assessPattern}: an image to try the pattern on, and those of the search. */
export interface AssessOptions extends ColorMatchOptions {
  /**
   * Where to look for a look-alike. The `maxMatches` best places count as the real parts; without
   * it, those above the widest gap in the scores do. @defaultValue none
   */
  readonly image?: Image;
}

/** How good a template is. */
export interface PatternQuality extends TemplateFacts {
  /** The best place in `image` that is not one of the parts. */
  readonly lookAlike?: Match;
  /** What to change; empty for a good template. */
  readonly advice: readonly string[];
}

// Noise and lighting move a score by about half of this.
const SAFE_GAP = 150;

/** The parts and their nearest look-alike. */
function splitHits(request: Request, options: AssessOptions): [Hit[], Hit | undefined] {
  const [accepted, rejected] = acceptedAndRejected("assessPattern", request, options);
  if (request.query.maxMatches !== undefined || accepted.length === 0)
    return [accepted, rejected[0]];
  const all = [...accepted, ...rejected];
  const gaps = accepted.map(({ score }, i) => score - (all[i + 1]?.score ?? 0));
  const parts = gaps.indexOf(gaps.reduce((a, b) => Math.max(a, b))) + 1;
  return [all.slice(0, parts), all[parts]];
}

function lookAlikeFinding(parts: readonly Hit[], other: Hit | undefined): Finding {
  const [criterion, worst] = ["Look-alike", parts.at(-1)?.score];
  if (worst === undefined) {
    return {
      criterion,
      measured: "the part itself is not found",
      advice: "Nothing is found in this image; ask explainMatch why.",
    };
  }
  if (!other) return { criterion, measured: "none scores 300" };
  const gap = Math.round(worst - other.score);
  return {
    criterion,
    measured: `scores ${Math.round(other.score)} at (${Math.round(other.x)}, ${Math.round(other.y)}), ${gap} below the parts`,
    advice:
      gap < SAFE_GAP
        ? "A look-alike is close; leave it out of roi, or include what sets the part apart."
        : undefined,
  };
}

/**
 * Measures how good a template is: its symmetry, its detail, how well it pins down x, y and the
 * angle, its background, and its nearest look-alike in an image. Each poor mark comes with advice.
 *
 * @example
 * assessPattern(pattern, { image, angles: "any" });
 */
export function assessPattern(
  pattern: Pattern | ColorPattern,
  options: AssessOptions = {},
): PatternQuality {
  const caller = "assessPattern";
  check(caller, "pattern", pattern, aPattern);
  checkMatchOptions(caller, options, pattern, { image: anImage });
  const { model, flaws } = pattern.shape;
  if (!model) {
    throw new RangeError(
      `${caller}: the template is flat, so it has no shape to assess; learn one that includes the outline`,
    );
  }
  const facts = factsOf(model, pattern.shape);
  const request = options.image && requestOf(caller, options.image, [pattern], options);
  if (request) checkFit(caller, request, [pattern.template]);
  const [parts, other] = request ? splitHits(request, options) : [[], undefined];
  const findings = [
    ...findingsOf(facts, flaws),
    ...(request ? [lookAlikeFinding(parts, other)] : []),
  ];
  const lookAlike = request && other && matchOf(request, other);
  const advice = findings.flatMap((finding) => finding.advice ?? []);
  return result({ ...facts, ...(lookAlike && { lookAlike }), advice }, () => {
    const pictures: Panel[] = [{ type: "picture", image: pattern.template, size: 220 }];
    if (request) {
      const marks = [
        ...areaMarks(request),
        ...parts.flatMap((hit, i) => matchMarks(matchOf(request, hit), String(i + 1))),
        ...(lookAlike ? matchMarks(lookAlike, "look-alike", undefined, "edge") : []),
      ];
      pictures.push({ type: "picture", image: request.image, marks, size: 480 });
    }
    return {
      summary: `${pattern}: ${advice[0] ?? "a good template"}`,
      panels: [...pictures, ...findingPanels(findings)],
    };
  });
}
