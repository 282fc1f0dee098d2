// Finding a needle in the rings, and telling its tip from its counterweight.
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

const apart = (a: number, b: number): number => Math.abs(wrapAngle(a - b));

// The mean of a ray, without its strongest quarter: print is stronger than a needle, but short.
function scoreRays(rings: Rings): Float32Array {
  const levels = new Float32Array(RINGS);
  return new Float32Array(RAYS).map((_, ray) => {
    for (let ring = 0; ring < RINGS; ring++) levels[ring] = rings.at(ring, ray);
    levels.sort();
    let sum = 0;
    for (let i = 0; i < RINGS; i++) sum += levels[Math.min(i, 0.75 * RINGS)] ?? 0;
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

// The stretch of a ray that is most like the needle.
function armAlong(rings: Rings, ray: number, level: number): Arm {
  let [best, arm, sum, first] = [0, { ray, first: 0, last: 0 }, 0, 0];
  for (let ring = 0; ring < RINGS; ring++) {
    if (sum <= 0) [sum, first] = [0, ring];
    sum += Math.min(rings.at(ring, ray) / level, 0.8) - ARM_LEVEL;
    if (sum > best) [best, arm] = [sum, { ray, first, last: ring + 1 }];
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
  const cut = Math.max(rings.at(ring, ray), 0.7 * level) / 2;
  const reach = (step: number): number => {
    for (let i = 1; i < 90; i++) {
      const [inside, outside] = [
        rings.at(ring, ray + step * (i - 1)),
        rings.at(ring, ray + step * i),
      ];
      if (outside <= cut) return i - (cut - outside) / (inside - outside);
    }
    return 90;
  };
  if (rings.at(ring, ray) <= cut) return { ring, center: ray, width: 0 };
  const [before, after] = [reach(-1), reach(1)];
  return { ring, center: ray + (after - before) / 2, width: before + after };
}

// A mean of the rings' centres that ignores those where the needle touches print.
function angleOfArm(rings: Rings, { ray, first, last }: Arm, level: number): number {
  let angle = ray;
  for (let round = 0; round < 2; round++) {
    const sections = Array.from({ length: last - first }, (_, i) =>
      crossSection(rings, first + i, Math.round(angle), level),
    ).filter(({ width }) => width > 0 && width < 100);
    if (sections.length === 0) break;
    const middle = medianOf(sections.map(({ center }) => center));
    const spread = medianOf(sections.map(({ center }) => Math.abs(center - middle))) + 0.02;
    let [sum, weights] = [0, 0];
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
  const floor = sums.toSorted()[RAYS / 4] ?? 0;
  const at = (offset: number): number => (sums[(ray + offset + RAYS) % RAYS] ?? 0) - floor;
  const cut = 0.15 * at(0);
  let [weights, sum, squares] = [0, 0, 0];
  for (const step of [-1, 1]) {
    for (
      let offset = Math.min(step, 0);
      Math.abs(offset) < 90 && at(offset) > cut;
      offset += step
    ) {
      weights += at(offset) - cut;
      sum += (at(offset) - cut) * offset;
      squares += (at(offset) - cut) * offset ** 2;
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
  const [spreadA, spreadB] = [spreadAround(sums, a.ray), spreadAround(sums, b.ray)];
  const lengths = Math.log(ringRadius(a.last) / ringRadius(b.last));
  const slenderness = 1 / (1 + ((lengths > 0 ? spreadA : spreadB) / 12) ** 4);
  return 2.5 * lengths * slenderness + Math.log((spreadB + 2) / (spreadA + 2));
}

// The highest score that is neither on the tip's slopes nor where a counterweight may be.
function rivalScore(
  scores: Float32Array,
  tip: number,
  isAllowed: (ray: number) => boolean,
): number {
  const floor = medianOf(scores);
  const others = scores.map((score, ray) => (apart(ray, tip) > 135 ? floor : score));
  for (const [from, step] of [
    [0, -1],
    [0, 1],
    [136, -1],
    [224, 1],
  ] as const) {
    let lowest = Infinity;
    for (let i = 0; i < 60; i++) {
      const ray = (tip + from + step * i + RAYS) % RAYS;
      const score = scores[ray] ?? 0;
      lowest = Math.min(lowest, score);
      if (lowest - floor < 0.7 * (score - floor) || score <= floor) break;
      others[ray] = floor;
    }
  }
  return others[bestRay(others, isAllowed)] ?? floor;
}

/** The most likely needle. `overshoot` says how many degrees a ray is off the scale. */
export function findNeedle(rings: Rings, overshoot: (angle: number) => number): Needle | undefined {
  const scores = scoreRays(rings);
  const floor = medianOf(scores);
  const heightOf = (ray: number): number => (scores[ray] ?? 0) - floor;
  const isNearScale = (ray: number): boolean => overshoot(ray) < 45;
  const ray = bestRay(scores, isNearScale);
  const along = Float32Array.from({ length: RINGS }, (_, ring) => rings.at(ring, ray)).sort();
  const level = along[0.75 * RINGS] ?? 0;
  const ripple = medianOf(
    scores.map((score, i) => Math.abs(score - (scores[(i + 2) % RAYS] ?? 0))),
  );
  if (!(heightOf(ray) > 8 * ripple && level > 0)) return undefined;
  const strongest = armAlong(rings, ray, level);
  if (strongest.last - strongest.first < RINGS / 4) return undefined;
  const opposite = armAlong(
    rings,
    bestRay(scores, (other) => apart(other, ray) > 145),
    level,
  );
  const hasTwoEnds =
    heightOf(opposite.ray) > 0.3 * heightOf(ray) &&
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
    contrast: along[RINGS - 3] ?? 0,
    prominence: 1 - Math.max(rival - floor, 0) / heightOf(tip.ray),
    pointing: isTail ? 0 : Math.min(Math.abs(evidence) * 2, 1),
  };
}

const FAINTEST = 0.15;
const PALEST = 0.12;

/** The needle among those of several looks. Print is seldom coloured, so colour is trusted first. */
export function bestNeedle(found: readonly (Needle | undefined)[]): Needle | undefined {
  const needles = found.filter(
    (one): one is Needle => one !== undefined && one.prominence >= FAINTEST,
  );
  if (found.length === 1) return needles[0];
  const colored = needles.find(({ look, contrast }) => look === "colored" && contrast > PALEST);
  const [gray] = needles
    .filter(({ look }) => look !== "colored")
    .sort((a, b) => b.contrast * b.prominence - a.contrast * a.prominence);
  if (!colored || !gray) return colored ?? gray;
  if (colored.prominence > 0.5 * gray.prominence) return colored;
  const agree = apart(colored.angle, gray.angle) < 15;
  return agree ? gray : { ...gray, prominence: gray.prominence - colored.prominence };
}
