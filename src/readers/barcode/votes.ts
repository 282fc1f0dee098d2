// Weighing what the passes saw.
import { wrapAngle } from "../../roi/angles.js";
import { cornersOf } from "../../roi/outline.js";
import type { RotatedRect } from "../../roi/types.js";
import type { Corners } from "../patch.js";
import { boxAround, boxOf, localPoint } from "./boxes.js";
import { type BarcodeContent, isLinear, isSameContent } from "./symbologies.js";
import type { Sighting } from "./zxing.js";

/** One reading of one code, and the evidence for it. */
export interface Claim {
  readonly content: BarcodeContent;
  corners: Corners;
  box: RotatedRect;
  lines: number;
  readonly passes: Set<number>;
  readonly sightings: Sighting[];
  /** It needs no second pass. */
  isPlain?: boolean;
}

/** Whether more than one pass saw it, or it was beyond doubt. */
export function isConfirmed({ content, passes, isPlain }: Claim): boolean {
  return passes.size > 1 || isPlain || !isLinear(content.type);
}

/** So many scan lines do not agree by chance. */
export const ENOUGH_LINES = 8;
// Lines that are counted as if they had read nothing, so that 3 lines give 0.3 and 7 give 0.5.
const DOUBT = 7;
// In lengths of a code, along its bars. A weak reading within the first of an equal one is the same,
// and within the second of another its rival. Strong ones have to overlap to be either.
const NEAR = { twin: 0.4, rival: 0.3, strongRival: -0.02 };
// A reading that is shorter than this share of another is a piece of it, and no rival.
const PIECE = 0.8;

/** How far apart two readings lie along the bars, in lengths of the longer; infinite if side by side. */
function separation(a: Pick<Claim, "box" | "corners">, b: Pick<Claim, "box" | "corners">): number {
  const [long, short] = a.box.width > b.box.width ? [a.box, b] : [b.box, a];
  const seen = boxAround(
    short.corners.map((corner) => localPoint(long, corner)),
    0,
    0.5,
  );
  if (Math.abs(seen.x) > long.width / 2) return Infinity;
  return (Math.abs(seen.y) - (long.height + seen.height) / 2) / long.width;
}

/** All the claims on one picture. */
export class Ballot {
  readonly claims: Claim[] = [];
  private passes = 0;

  /** Counts what one pass saw. */
  add(sightings: readonly Sighting[]): void {
    const pass = this.passes++;
    for (const sighting of sightings) {
      const { content, corners, lines } = sighting;
      const box = boxOf(corners);
      const seen = { content, corners, lines, box, passes: new Set([pass]), sightings: [sighting] };
      const isStrong = (claim: Claim): boolean => claim.lines >= ENOUGH_LINES;
      const twin = this.claims.find(
        (claim) =>
          isSameContent(claim.content, content) &&
          separation(claim, seen) <= (isStrong(claim) && isStrong(seen) ? 0 : NEAR.twin),
      );
      if (twin) merge(twin, seen, pass);
      else this.claims.push(seen);
    }
  }

  /** From 0 to 1: the lines for a claim less twice those against it, over all of them and a few more. */
  support(claim: Claim): number {
    if (!isConfirmed(claim)) return 0;
    let against = 0;
    for (const other of this.claims) {
      if (other === claim || !isLinear(claim.content.type)) continue;
      const areBothStrong = Math.min(claim.lines, other.lines) >= ENOUGH_LINES;
      if (separation(claim, other) > (areBothStrong ? NEAR.strongRival : NEAR.rival)) continue;
      const isPart = other.box.width < PIECE * claim.box.width;
      const isTwin = isSameContent(claim.content, other.content);
      if (isTwin ? other.lines > claim.lines : !isPart) against += other.lines;
    }
    return Math.max(claim.lines - 2 * against, 0) / (claim.lines + against + DOUBT);
  }
}

function merge(claim: Claim, seen: Claim, pass: number): void {
  claim.lines += seen.lines;
  claim.passes.add(pass);
  claim.sightings.push(...seen.sightings);
  if (!isLinear(claim.content.type)) return;
  // A straightened pass knows the bars' angle; the first pass knows only its own scan lines.
  const isFirstStraight = pass > 0 && claim.passes.size === 2 && claim.passes.has(0);
  const angle = isFirstStraight ? seen.box.angle : claim.box.angle;
  claim.box = boxAround([...claim.corners, ...seen.corners], wrapAngle(angle));
  claim.corners = cornersOf(claim.box);
}
