// What may make a search's answer wrong, in words: as notices for the search, and on each match.
import { at } from "../checks/at.js";
import { notice } from "../host/notice.js";
import { brief } from "../measure/statistics.js";
import type { Flaws, Hit, Outcome, Query } from "../native/match.js";
import { wrapAngle } from "../roi/angles.js";
import type { Request } from "./request.js";
import type { ColorMatchOptions } from "./types.js";

/** Something that concerns a whole search. */
export interface Doubt {
  /** The same for doubts that need saying only once. */
  readonly kind: string;
  readonly text: string;
}

// Stray pixels that hold this share of a template's variance cost every true part 50 points.
const MOST_SPECK_SHARE = 0.1;
// With fewer steps across a part's contrast, rounding alone costs it some points.
const FEWEST_STEPS = 16;
// Noise moves the difference between two patterns' scores by about this much.
const TIED_SCORES = 10;

/** Gives a notice of each, or with `strict` throws the first. */
export function reportDoubts(
  caller: string,
  doubts: readonly Doubt[],
  { strict }: ColorMatchOptions,
): void {
  for (const { kind, text } of doubts) {
    if (strict) throw new RangeError(`${caller}: ${text}`);
    notice(`${caller}: ${text}`, `match: ${kind}`);
  }
}

/** Options that look like a fraction or a percentage, as other tools take them. */
export function scaleDoubts({ minScore = 0, colorWeight = 0 }: ColorMatchOptions): Doubt[] {
  const doubts: Doubt[] = [];
  if (minScore > 0 && minScore <= 100) {
    const meant = brief(minScore * (minScore <= 1 ? 1000 : 10));
    const text = `minScore is ${minScore}, but scores run from 0 to 1000, so nearly anything matches. You may mean minScore: ${meant}; to accept every score, pass 0.`;
    doubts.push({ kind: "minScore", text });
  }
  if (colorWeight > 0 && colorWeight <= 1) {
    const text = `colorWeight is ${colorWeight}, but it runs from 0 to 1000, so colour hardly counts. You may mean colorWeight: ${brief(1000 * colorWeight)}.`;
    doubts.push({ kind: "colorWeight", text });
  }
  return doubts;
}

/** Absent unless stray pixels rule the template. */
export function specksText(flaws: Flaws | undefined): string | undefined {
  if (!flaws || flaws.specks.share < MOST_SPECK_SHARE) return undefined;
  const { share, x, y } = flaws.specks;
  return `Stray pixels, such as a hot one at (${x}, ${y}), hold ${Math.round(100 * share)}% of the template's variance, so true parts score low and specks may match. Leave them out with mask, or apply a median filter first.`;
}

/** Absent unless the template fits about as well after a long shift. */
export function slideText(flaws: Flaws | undefined): string | undefined {
  if (!flaws?.slide) return undefined;
  const { distance, score } = flaws.slide;
  return `The template cannot fix a position: it still scores ${Math.round(1000 * score)} against itself ${Math.round(distance)} px away. Learn one with edges in two directions.`;
}

/** What stands against a search's answer as a whole. */
export function searchDoubts(
  { patterns, names, pixels, query }: Request,
  { isReliable, levelStep }: Outcome,
): Doubt[] {
  if (query.color?.features === "color") return [];
  const texts = patterns.flatMap(({ flaws }, i) =>
    [specksText(flaws), slideText(flaws)]
      .filter((text) => text !== undefined)
      .map((text) => (names ? `"${names[i]}": ${text}` : text)),
  );
  if (!isReliable) {
    texts.push(
      "The template's texture is too fine to scan for reliably, so parts may be missed or misplaced. Include a larger feature, or narrow angles and roi.",
    );
  }
  const doubts = texts.map((text) => ({ kind: text, text }));
  const contrast = Math.min(...patterns.map(({ statistics }) => statistics.max - statistics.min));
  if ((pixels.depth === "f32" || pixels.depth === "u32") && isCoarse(levelStep, contrast)) {
    const text = `The image's values span ${brief(65535 * levelStep)}, beside which the template's contrast of ${brief(contrast)} is lost, so parts may be missed. Replace extreme values, such as those that mark missing data, or leave them out of roi.`;
    doubts.push({ kind: "range", text });
  }
  return doubts;
}

// A flat image is not stretched, and its step is 1.
function isCoarse(levelStep: number, contrast: number): boolean {
  return levelStep !== 1 && contrast < FEWEST_STEPS * levelStep;
}

/** Whether one of the ranges holds an angle. */
export function isAllowed(angles: Query["angles"], angle: number): boolean {
  return angles.some(
    ([low = 0, high = 0]) =>
      Math.abs(wrapAngle(angle - (low + high) / 2)) <= (high - low) / 2 + 1e-6,
  );
}

function isAtAngleLimit({ angles }: Query, { angle }: Hit): boolean {
  // A single allowed angle has neither side free, and says that the angle is not sought.
  return isAllowed(angles, angle - 1e-4) !== isAllowed(angles, angle + 1e-4);
}

function touchesEdge({ area: { bounds } }: Request, { x, y, width, height }: Hit): boolean {
  const left = x - (width - 1) / 2 - bounds.x;
  const top = y - (height - 1) / 2 - bounds.y;
  return Math.min(left, top, bounds.width - width - left, bounds.height - height - top) < 0.5;
}

/** Why a match's pose or name may be wrong. */
export function warningsOf(request: Request, hit: Hit): string[] {
  const { query, patterns, names } = request;
  const isLocation = query.color?.features === "color";
  const { runnerUp } = hit;
  return [
    isLocation &&
      touchesEdge(request, hit) &&
      "It touches the edge of the search area, so the part may lie further out.",
    !isLocation &&
      isAtAngleLimit(query, hit) &&
      "Its angle is at the end of angles, so the part may be turned further.",
    !isLocation &&
      at(patterns, hit.pattern).flaws?.slide !== undefined &&
      "Its position is uncertain, as the template fits nearly as well after a shift.",
    runnerUp !== undefined &&
      hit.score - runnerUp.score < TIED_SCORES &&
      `Its name is uncertain, as "${names?.[runnerUp.pattern]}" scores within ${TIED_SCORES} of it.`,
  ].filter((warning) => warning !== false);
}
