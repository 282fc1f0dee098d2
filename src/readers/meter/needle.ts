// Finding a needle in the rings, and telling its tip from its counterweight. Rays are degrees.
// Figures without a derivation were tuned on the photographs; the `readers` benchmark shows their effect.
import { at } from "../../checks/at.js";
import { medianOf } from "../../geometry/vectors.js";
import { wrapAngle } from "../../roi/angles.js";
import { type NeedleLook, RAYS, RINGS, type Rings, ringRadius } from "./polar.js";

/** A needle that was found. */
export interface Needle {
  readonly look: NeedleLook;
  /** In degrees, counter-clockwise on screen. */
  readonly angle: number;
  /** Against the face: in gray levels, or for a coloured needle as a saturation. */
  readonly contrast: number;
  /** How far it stands above every other ray, from 0 to 1. */
  readonly prominence: number;
  /** How clearly this end is the tip, from 0 to 1. */
  readonly pointing: number;
}

/** One end of a needle: rings `first` to before `last` of a ray. */
interface Arm {
  readonly ray: number;
  readonly first: number;
  readonly last: number;
}

/** The share of the needle's level above which a place counts as part of it. */
const ARM_LEVEL = 0.35;
// Levels above this share of the needle's add no more to an arm, so that print cannot lengthen it.
const ARM_CAP = 0.8;
// Of a ray's rings in order of level, the one that stands for the needle's own level.
const UPPER_QUARTILE = 0.75 * RINGS;
// A cross-section is measured at half its height, which counts as at least this share of the level.
const LEAST_SECTION = 0.7;
// In degrees: how far a cross-section is followed each way, and the width that is the hub's.
const SECTION_REACH = 90;
const WIDEST_SECTION = 100;
// In degrees. Keeps the weights finite when all centres agree.
const LEAST_SPREAD = 0.02;
// The share of its height at which a hump ends.
const HUMP_FOOT = 0.15;
// An end is slender up to about this spread in degrees. The lengths of slender ends count so many times
// more than their widths, to which the blur of a few degrees is added.
const TIP = { slender: 12, lengthWeight: 2.5, blur: 2 };
// Degrees from one end, beyond which a ray may be the other: as a rival, and as a candidate.
const OPPOSITE = { rival: 135, end: 145 };
// A slope is followed for so many degrees, and ends where the score has risen by 1 / `dip` again.
const SLOPE = { reach: 60, dip: 0.7 };
// Degrees off the scale within which a needle is looked for.
const NEAR_SCALE = 45;
// A needle stands so many times above the usual change of score between nearby rays.
const ABOVE_RIPPLE = 8;
// The other end has at least this share of the stronger one's score.
const OTHER_END = 0.3;

const apart = (a: number, b: number): number => Math.abs(wrapAngle(a - b));

// The mean of a ray, without its strongest quarter: print is stronger than a needle, but short.
function scoreRays(rings: Rings): Float32Array {
  const levels = new Float32Array(RINGS);
  return new Float32Array(RAYS).map((_, ray) => {
    for (let ring = 0; ring < RINGS; ring++) levels[ring] = rings.at(ring, ray);
    levels.sort();
    let sum = 0;
    for (let i = 0; i < RINGS; i++) sum += at(levels, Math.min(i, UPPER_QUARTILE));
    return sum / RINGS;
  });
}

function bestRay(scores: Float32Array, isAllowed: (ray: number) => boolean): number {
  let best = -1;
  scores.forEach((score, ray) => {
    if (score > (scores[best] ?? -Infinity) && isAllowed(ray)) best = ray;
  });
  return best;
}

// The stretch of a ray that is most like the needle: the subarray of greatest sum (Kadane's method).
function armAlong(rings: Rings, ray: number, level: number): Arm {
  let best = 0;
  let arm = { ray, first: 0, last: 0 };
  let sum = 0;
  let first = 0;
  for (let ring = 0; ring < RINGS; ring++) {
    if (sum <= 0) {
      sum = 0;
      first = ring;
    }
    sum += Math.min(rings.at(ring, ray) / level, ARM_CAP) - ARM_LEVEL;
    if (sum > best) {
      best = sum;
      arm = { ray, first, last: ring + 1 };
    }
  }
  return arm;
}

// How many rings the hub covers: those that look like the needle for most of the way round.
function hubRings(rings: Rings, level: number): number {
  const isCovered = (ring: number): boolean =>
    medianOf(new Float32Array(RAYS).map((_, ray) => rings.at(ring, ray))) > ARM_LEVEL * level;
  let count = 0;
  while (count < RINGS && isCovered(count)) count++;
  return count;
}

/** The centre and width, in degrees, of the bump that a ray crosses in one ring. */
function crossSection(rings: Rings, ring: number, ray: number, level: number) {
  const cut = Math.max(rings.at(ring, ray), LEAST_SECTION * level) / 2;
  const reach = (step: number): number => {
    for (let i = 1; i < SECTION_REACH; i++) {
      const inside = rings.at(ring, ray + step * (i - 1));
      const outside = rings.at(ring, ray + step * i);
      if (outside <= cut) return i - (cut - outside) / (inside - outside);
    }
    return SECTION_REACH;
  };
  if (rings.at(ring, ray) <= cut) return { ring, center: ray, width: 0 };
  const before = reach(-1);
  const after = reach(1);
  return { ring, center: ray + (after - before) / 2, width: before + after };
}

// A mean of the rings' centres that ignores those where the needle touches print, by Cauchy's weights.
function angleOfArm(rings: Rings, { ray, first, last }: Arm, level: number): number {
  let angle = ray;
  for (let round = 0; round < 2; round++) {
    const sections = Array.from({ length: last - first }, (_, i) =>
      crossSection(rings, first + i, Math.round(angle), level),
    ).filter(({ width }) => width > 0 && width < WIDEST_SECTION);
    if (sections.length === 0) break;
    const middle = medianOf(sections.map(({ center }) => center));
    const spread = medianOf(sections.map(({ center }) => Math.abs(center - middle))) + LEAST_SPREAD;
    let sum = 0;
    let weights = 0;
    for (const { center, width } of sections) {
      const weight = 1 / (1 + ((center - middle) / (2 * spread)) ** 2) / (width + 1);
      sum += weight * center;
      weights += weight;
    }
    angle = sum / weights;
  }
  return angle;
}

// The standard deviation, in degrees, of the hump around a ray. A hole in an arm only dents it.
function spreadAround(sums: Float32Array, ray: number): number {
  const floor = at(sums.toSorted(), RAYS / 4);
  const heightAt = (offset: number): number => at(sums, (ray + offset + RAYS) % RAYS) - floor;
  const cut = HUMP_FOOT * heightAt(0);
  let weights = 0;
  let sum = 0;
  let squares = 0;
  for (const step of [-1, 1]) {
    for (
      let offset = Math.min(step, 0);
      Math.abs(offset) < SECTION_REACH && heightAt(offset) > cut;
      offset += step
    ) {
      weights += heightAt(offset) - cut;
      sum += (heightAt(offset) - cut) * offset;
      squares += (heightAt(offset) - cut) * offset ** 2;
    }
  }
  return Math.sqrt(squares / weights - (sum / weights) ** 2) || 0;
}

/**
 * Above 0 if `a` is the tip. Of two slender ends the longer is the tip; if the needle is stout,
 * its counterweight may be the longer end, but is the wider one.
 */
function tipEvidence(rings: Rings, a: Arm, b: Arm): number {
  const sums = rings.sumsFrom(RINGS / 4);
  const spreadA = spreadAround(sums, a.ray);
  const spreadB = spreadAround(sums, b.ray);
  const lengths = Math.log(ringRadius(a.last) / ringRadius(b.last));
  const slenderness = 1 / (1 + ((lengths > 0 ? spreadA : spreadB) / TIP.slender) ** 4);
  return (
    TIP.lengthWeight * lengths * slenderness + Math.log((spreadB + TIP.blur) / (spreadA + TIP.blur))
  );
}

// The highest score that is neither on the tip's slopes nor where a counterweight may be.
function rivalScore(
  scores: Float32Array,
  tip: number,
  isAllowed: (ray: number) => boolean,
): number {
  const floor = medianOf(scores);
  const others = scores.map((score, ray) => (apart(ray, tip) > OPPOSITE.rival ? floor : score));
  for (const [from, step] of [
    [0, -1],
    [0, 1],
    [OPPOSITE.rival + 1, -1],
    [RAYS - OPPOSITE.rival - 1, 1],
  ] as const) {
    let lowest = Infinity;
    for (let i = 0; i < SLOPE.reach; i++) {
      const ray = (tip + from + step * i + RAYS) % RAYS;
      const score = at(scores, ray);
      lowest = Math.min(lowest, score);
      if (lowest - floor < SLOPE.dip * (score - floor) || score <= floor) break;
      others[ray] = floor;
    }
  }
  return others[bestRay(others, isAllowed)] ?? floor;
}

/** The most likely needle. `overshoot` says how many degrees a ray is off the scale. */
export function findNeedle(rings: Rings, overshoot: (angle: number) => number): Needle | undefined {
  const scores = scoreRays(rings);
  const floor = medianOf(scores);
  const heightOf = (ray: number): number => at(scores, ray) - floor;
  const isNearScale = (ray: number): boolean => overshoot(ray) < NEAR_SCALE;
  const ray = bestRay(scores, isNearScale);
  if (ray < 0) return undefined;
  const along = Float32Array.from({ length: RINGS }, (_, ring) => rings.at(ring, ray)).sort();
  const level = at(along, UPPER_QUARTILE);
  const ripple = medianOf(scores.map((score, i) => Math.abs(score - at(scores, (i + 2) % RAYS))));
  if (!(heightOf(ray) > ABOVE_RIPPLE * ripple && level > 0)) return undefined;
  const strongest = armAlong(rings, ray, level);
  if (strongest.last - strongest.first < RINGS / 4) return undefined;
  const opposite = armAlong(
    rings,
    bestRay(scores, (other) => apart(other, ray) > OPPOSITE.end),
    level,
  );
  const hasTwoEnds =
    opposite.ray >= 0 &&
    heightOf(opposite.ray) > OTHER_END * heightOf(ray) &&
    opposite.first < strongest.first + RINGS / 3 &&
    // A bulge of the hub is no end, however narrow it is.
    opposite.last > hubRings(rings, level) + RINGS / 6;
  const ownEvidence = hasTwoEnds ? tipEvidence(rings, strongest, opposite) : 1;
  const evidence = isNearScale(opposite.ray) ? ownEvidence : 1;
  // The needle has swung far off the scale, and this is its counterweight.
  const isTail = evidence > 0 && ownEvidence < 0 && heightOf(opposite.ray) > heightOf(ray);
  const tip = evidence >= 0 ? strongest : opposite;
  const rival = rivalScore(scores, tip.ray, isNearScale);
  return {
    look: rings.look,
    angle: wrapAngle(angleOfArm(rings, tip, level)),
    contrast: at(along, RINGS - 3),
    prominence: 1 - Math.max(rival - floor, 0) / heightOf(tip.ray),
    pointing: isTail ? 0 : Math.min(Math.abs(evidence) * 2, 1),
  };
}

// The least prominence of any needle, and the least saturation of a coloured one.
const LEAST_PROMINENCE = 0.15;
const LEAST_SATURATION = 0.12;
// A coloured needle wins with this share of a gray one's prominence.
const COLOR_HANDICAP = 0.5;
// In degrees. Two looks that point within this have seen the same needle.
const SAME_NEEDLE = 15;

/** The needle among those of several looks. Print is seldom coloured, so colour is trusted first. */
export function bestNeedle(found: readonly (Needle | undefined)[]): Needle | undefined {
  const needles = found.filter(
    (one): one is Needle => one !== undefined && one.prominence >= LEAST_PROMINENCE,
  );
  if (found.length === 1) return needles[0];
  const colored = needles.find(
    ({ look, contrast }) => look === "colored" && contrast > LEAST_SATURATION,
  );
  const [gray] = needles
    .filter(({ look }) => look !== "colored")
    .sort((a, b) => b.contrast * b.prominence - a.contrast * a.prominence);
  if (!colored || !gray) return colored ?? gray;
  if (colored.prominence > COLOR_HANDICAP * gray.prominence) return colored;
  const agree = apart(colored.angle, gray.angle) < SAME_NEEDLE;
  return agree ? gray : { ...gray, prominence: gray.prominence - colored.prominence };
}
