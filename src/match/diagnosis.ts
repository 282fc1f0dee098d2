// Why a pose scores low, and whether it is the part's true pose all the same. A lower minScore is
// good advice only if it is.
import { at } from "../checks/at.js";
import { resolveArea } from "../image/area.js";
import { type Image, imageFrom } from "../image/image.js";
import { resize } from "../image/resize.js";
import { brief, statisticsOf } from "../measure/statistics.js";
import { matchKernels, type Pose } from "../native/match.js";
import { significant } from "../result/numbers.js";
import { direction } from "../roi/angles.js";
import { rect } from "../roi/shapes.js";
import type { Point } from "../roi/types.js";
import type { Request } from "./request.js";
import { type Hit, publicScore, runsAround, search } from "./search.js";
import { learnShape, type TemplatePixels } from "./template.js";

/** What was found out about a pose that scores too little. */
export interface Diagnosis {
  readonly text: string;
  /** Whether the part may really lie somewhere else. */
  readonly isMisplaced: boolean;
}

// A pose that is further than this from the part's, in pixels, is wrong.
const TOLERANCE = 1.5;
// Unrelated places in a photograph often score this much.
const CHANCE_SCORE = 500;
// A resized template, or half of one, shows where the part is if it scores this much, and this much
// more than at the pose in question. Half a template has more look-alikes.
const LIKE_SCORE = 650;
const HALF_LIKE_SCORE = 850;
const CLEAR_GAIN = 40;
// Sizes are tried up to 7 steps of 4% either way, at which fine texture still scores about 700.
const SIZE_STEP = 1.04;
const SIZE_STEPS = 7;
// Another peak within this many points makes a low score ambiguous.
const TIED_PEAKS = 30;
// So does a fall of less than this many points over this many pixels.
const PLATEAU_FALL = 3;
const PLATEAU_PIXELS = 4;
// One pixel with this share of a window's variance costs a perfect part 100 points.
const HOT_PIXEL_SHARE = 0.2;
// The angles that a changed template is tried at, either side of the pose's.
const TURN = 10;

const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

/** The request for the shape alone, of the template with some of its pixels changed. */
function variantOf(request: Request, changes: Partial<TemplatePixels>): Request | undefined {
  const { gray, mask, mix } = { ...at(request.patterns, 0), ...changes };
  const { runs } = resolveArea("explainMatch", gray, { roi: mask });
  if (runs.length === 0) return undefined;
  const shape = learnShape({ gray, mask, mix, statistics: statisticsOf(gray, runs) });
  // A template that slides has no place to show.
  if (!shape.model || shape.flaws?.slide) return undefined;
  return { ...request, patterns: [shape], query: { ...request.query, color: undefined } };
}

/** The best peaks near a pose, at about its angle. */
function peaksNear(request: Request, hit: Hit, minScore: number, maxMatches: number): Hit[] {
  const query = {
    angles: [[hit.angle - TURN, hit.angle + TURN]],
    minScore: minScore / 1000,
    minContrast: 0,
    maxOverlap: 1,
    maxMatches,
    color: undefined,
  };
  const reach = Math.max(4, Math.min(hit.width, hit.height) / 2);
  const peaks = search(request, query, runsAround(request, hit));
  return peaks.filter((peak) => distance(peak, hit) <= reach);
}

function scoreAt(request: Request, pose: Pose): number {
  const shape = at(request.patterns, 0);
  return publicScore(
    matchKernels.scorePose(request.pixels, runsAround(request, pose), shape, pose),
  );
}

function hotPixel({ pixels }: Request, hit: Hit, place: Point): Diagnosis | undefined {
  if (pixels.channels !== 1) return undefined;
  const [left, top] = [Math.round(place.x - hit.width / 2), Math.round(place.y - hit.height / 2)];
  const roi = rect(left, top, hit.width, hit.height);
  const { runs } = resolveArea("explainMatch", pixels, { roi });
  const { count, mean, deviation, min, max } = statisticsOf(pixels, runs);
  const extreme = max - mean > mean - min ? max : min;
  if (!((extreme - mean) ** 2 > HOT_PIXEL_SHARE * count * deviation ** 2)) return undefined;
  return {
    text: `One pixel of ${brief(extreme)}, among values of about ${significant(mean, 3)}, outweighs the part. Remove it with a median filter.`,
    isMisplaced: hit.shapeScore < CHANCE_SCORE,
  };
}

function otherSize(request: Request, hit: Hit): Diagnosis | undefined {
  const { gray, mask } = at(request.patterns, 0);
  const least = Math.max(LIKE_SCORE, hit.shapeScore + CLEAR_GAIN);
  if (least > 1000) return undefined;
  const tried = (scale: number): (Hit & { scale: number })[] => {
    const variant = variantOf(request, {
      gray: resize(gray, { scale }),
      mask: mask && resize(mask, { scale, interpolation: "nearest" }),
    });
    return variant ? peaksNear(variant, hit, least, 1).map((peak) => ({ ...peak, scale })) : [];
  };
  const bestOf = <T extends Hit>(hits: T[]): T | undefined =>
    hits.sort((a, b) => b.score - a.score)[0];
  const steps = Array.from({ length: SIZE_STEPS }, (_, i) => [i + 1, -i - 1]).flat();
  const rough = bestOf(steps.flatMap((step) => tried(SIZE_STEP ** step)));
  if (!rough) return undefined;
  const finer = [-2, -1, 1, 2].flatMap((step) => tried(rough.scale * SIZE_STEP ** (step / 4)));
  const best = bestOf([rough, ...finer]) ?? rough;
  const off = distance(best, hit);
  const isMisplaced = off > TOLERANCE;
  const misplaced = isMisplaced ? `, with its centre ${off.toFixed(1)} px from this pose` : "";
  return {
    text: `The part is about ${Math.round(100 * best.scale)}% of the template's size: resized so, the template scores ${Math.round(best.score)}${misplaced}. Size is not searched, so resize the template or learn it again.`,
    isMisplaced,
  };
}

function halfMask({ gray, mask }: TemplatePixels, side: string): Image {
  const { width, height } = gray;
  const data = mask ? Uint8Array.from(mask.data) : new Uint8Array(width * height).fill(255);
  const [column, row] = [width >> 1, height >> 1];
  if (side === "top") data.fill(0, row * width);
  if (side === "bottom") data.fill(0, 0, row * width);
  for (let start = 0; start < data.length; start += width) {
    if (side === "left") data.fill(0, start + column, start + width);
    if (side === "right") data.fill(0, start, start + column);
  }
  return imageFrom({ width, height, kind: "gray", data });
}

/** Whatever hides or shades a part pulls its pose aside, while a clear half of it stays true. */
function displacedHalf(request: Request, hit: Hit): Diagnosis | undefined {
  const [best] = ["left", "right", "top", "bottom"]
    .flatMap((side) => {
      const half = variantOf(request, { mask: halfMask(at(request.patterns, 0), side) });
      if (!half) return [];
      const peaks = peaksNear(half, hit, HALF_LIKE_SCORE, 1);
      return peaks.map((peak) => ({ ...peak, side, gain: peak.score - scoreAt(half, hit) }));
    })
    .sort((a, b) => b.score - a.score);
  if (!best || best.gain < CLEAR_GAIN || distance(best, hit) <= TOLERANCE) return undefined;
  return {
    text: `The template's ${best.side} half scores ${Math.round(best.score)} at a pose ${distance(best, hit).toFixed(1)} px from this one, so the rest may be hidden or changed. Leave that out with mask.`,
    isMisplaced: true,
  };
}

function chance(hit: Hit): Diagnosis | undefined {
  if (hit.shapeScore >= CHANCE_SCORE) return undefined;
  return {
    text: "Unrelated places often score as much. Check the part, the light and the focus, or learn it again.",
    isMisplaced: true,
  };
}

function ambiguity(request: Request, hit: Hit): Diagnosis | undefined {
  const rival = peaksNear(request, hit, hit.shapeScore - TIED_PEAKS, 8).find(
    (peak) => distance(peak, hit) > 2 * TOLERANCE,
  );
  const beside = Array.from({ length: 16 }, (_, i) => {
    const { x, y } = direction((360 * i) / 16);
    const pose = { ...hit, x: hit.x + PLATEAU_PIXELS * x, y: hit.y + PLATEAU_PIXELS * y };
    return { ...pose, score: scoreAt(request, pose) };
  });
  const other = rival ?? beside.find(({ score }) => score > hit.shapeScore - PLATEAU_FALL);
  return (
    other && {
      text: `A pose ${distance(other, hit).toFixed(1)} px away scores ${Math.round(other.score)}, so the position is ambiguous. Learn a template with a distinct feature that stays in view.`,
      isMisplaced: true,
    }
  );
}

/** Absent if nothing is known but that the part differs. `place` is where the user expects it. */
export function diagnose(request: Request, hit: Hit, place: Point): Diagnosis | undefined {
  return (
    hotPixel(request, hit, place) ??
    otherSize(request, hit) ??
    displacedHalf(request, hit) ??
    chance(hit) ??
    ambiguity(request, hit)
  );
}
