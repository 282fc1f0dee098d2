// Tells a square grid of dots from the other targets that look like one. Their spots also form a
// lattice that a homography fits perfectly, but its step is not the pitch that the user knows.
import { at } from "../checks/at.js";
import { advance, medianOf, ZERO } from "../geometry/vectors.js";
import type { Image } from "../image/image.js";
import { DEGREE } from "../roi/angles.js";
import type { Point } from "../roi/types.js";
import { type Blob, fillOf, type GridDot, productOn, radiiOf, sizeOf } from "./dots.js";
import { Lattice } from "./lattice.js";
import { basisAt, MOST_SKEW } from "./neighbours.js";

/** A target that is no square grid of dots. */
export type OtherTarget = "chessboard" | "charuco" | "hexagonal" | "staggered";

// Enough spots for a steady median.
const SAMPLE = 48;
// By how much of its contrast a spot is darker towards its neighbours than between them. A sharp
// chessboard gives 1, one blurred by a sixth of a square 0.2, and round dots under 0.05.
const LEAST_CORNER = 0.15;
const DOUBTFUL_CORNER = 0.08;
// However blurred, a chessboard is half dark where its squares meet. The densest dots leave 0.62.
const MOST_CHESS_GAP = 0.56;
// A square's corner touches the next at 2.45 radii. Glare shrinks it, by up to 40% here.
const MOST_CHESS_STEP = 4;
// Pixels alone give corners to a dot of a smaller radius, so such spots also have to touch.
const SMALL_RADIUS = 4;
const MOST_SMALL_CHESS_STEP = 2.9;
/** Some of the items, evenly spread. */
export function sampleOf<T>(items: readonly T[]): T[] {
  const count = Math.min(items.length, SAMPLE);
  return Array.from({ length: count }, (_, i) => at(items, Math.floor((i * items.length) / count)));
}

/** The median of the values that could be measured. */
export const typical = (values: readonly number[]): number =>
  medianOf(values.filter(Number.isFinite));

// Bilinear, and NaN off the image.
function levelAt({ data, width, height }: Image, { x, y }: Point): number {
  const [left, top] = [Math.floor(x), Math.floor(y)];
  if (!(left >= 0 && top >= 0 && left < width - 1 && top < height - 1)) return NaN;
  const blend = (i: number): number => at(data, i) + (at(data, i + 1) - at(data, i)) * (x - left);
  const above = blend(top * width + left);
  return above + (blend((top + 1) * width + left) - above) * (y - top);
}

/** Gray levels around a spot, in its own radii and in degrees from the way to a neighbour. */
class Surroundings {
  readonly step: number;
  private readonly along: Point;
  private readonly aside: Point;
  private readonly core: number;

  constructor(
    private readonly gray: Image,
    private readonly spot: Blob,
    { x, y }: Point,
  ) {
    const aside = { x: spot.xy * x - spot.xx * y, y: spot.yy * x - spot.xy * y };
    this.step = radiiOf(spot, { x, y });
    this.along = advance(ZERO, { x, y }, 1 / this.step);
    this.aside = advance(ZERO, aside, 1 / radiiOf(spot, aside));
    this.core = levelAt(gray, spot);
  }

  /** How far the mean of four places, a quarter turn apart about `centre`, is from the spot's level. */
  contrast(radii: number, angle: number, centre: Point = this.spot): number {
    let sum = 0;
    for (let turn = angle; turn < angle + 360; turn += 90) {
      const ahead = advance(centre, this.along, radii * Math.cos(turn * DEGREE));
      sum += levelAt(this.gray, advance(ahead, this.aside, radii * Math.sin(turn * DEGREE)));
    }
    return Math.abs(sum / 4 - this.core);
  }

  /** The contrast of the ground, on the way to the middles of the four cells around the spot. */
  get ground(): number {
    const reaches = [1.1, 1.25, 1.5, this.step * Math.SQRT1_2];
    return Math.max(...reaches.map((radii) => this.contrast(radii, 45)));
  }

  /** 1 for a square whose corners point at its neighbours, and 0 for a disc. */
  get corners(): number {
    const radius = 2 * Math.sqrt(sizeOf(this.spot));
    if (this.step > (radius < SMALL_RADIUS ? MOST_SMALL_CHESS_STEP : MOST_CHESS_STEP)) return 0;
    return (this.contrast(1, 45) - this.contrast(1, 0)) / this.ground;
  }

  /** The contrast halfway to a neighbour, as a share of the ground's: a half where squares meet. */
  get gap(): number {
    return this.contrast(this.step / 2, 0) / this.ground;
  }

  /** The share of the ground's contrast that is missing in the middles of the four cells. */
  get marking(): number {
    const middle = this.step * Math.SQRT1_2;
    const inside = [0.75, 1, 1.25].map((share) => this.contrast(share * middle, 45));
    return 1 - Math.min(...inside) / this.ground;
  }
}

function boardAmong(spots: readonly Surroundings[]): OtherTarget | undefined {
  const squares = spots.filter(({ corners }) => corners > LEAST_CORNER);
  if (squares.length < Math.max(4, spots.length / 2)) return undefined;
  return typical(squares.map(({ marking }) => marking)) > 0.35 ? "charuco" : "chessboard";
}

// Whether every cell holds one more dot, so that the lattice has skipped every other row.
function hasDotsBetween(gray: Image, dots: readonly GridDot[], lattice: Lattice): boolean {
  const inner = dots.filter(({ column, row }) => lattice.at(column + 1, row + 1));
  const contrasts = sampleOf(inner).map((dot) => {
    const middle = advance(advance(dot, dot.across, 0.5), dot.down, 0.5);
    return new Surroundings(gray, dot, dot.across).contrast(0.7, 0, middle) / dot.ink.contrast;
  });
  return typical(contrasts) < 0.4;
}

function kindOfOblique(spot: Blob, across: Point, down: Point): OtherTarget {
  const [a, b] = [radiiOf(spot, across), radiiOf(spot, down)];
  const cosine = Math.abs(productOn(spot, across, down)) / (a * b);
  return Math.abs(a / b - 1) < 0.1 && Math.abs(cosine - 0.5) < 0.08 ? "hexagonal" : "staggered";
}

function commonest(kinds: readonly OtherTarget[]): OtherTarget {
  const hexagons = kinds.filter((kind) => kind === "hexagonal").length;
  return hexagons > kinds.length / 2 ? "hexagonal" : "staggered";
}

/** What can be seen of where a target ends. */
export interface Outline {
  /** On how many sides it ends in stairs. */
  readonly stairSides: number;
  /** Whether it ends along a row or column. */
  readonly hasStraightSide: boolean;
}

/**
 * Rows that are staggered by half their step are a square lattice turned by 45°, as the squares of
 * one shade on a chessboard are. Only their outline gives them away.
 */
export function outlineOf(
  gray: Image,
  dots: readonly GridDot[],
  isSearched: (point: Point) => boolean,
): Outline {
  const lattice = new Lattice(dots);
  const stairs = new Map<number, number>();
  let ends = 0;
  for (const dot of dots) {
    const endsAt = (columns: number, rows: number): boolean => {
      if (lattice.at(dot.column + columns, dot.row + rows)) return false;
      const step = advance(advance(ZERO, dot.across, columns), dot.down, rows);
      const [place, aside] = [advance(dot, step), columns ? dot.down : dot.across];
      const rim = [
        advance(place, step, 0.4),
        advance(place, aside, 0.4),
        advance(place, aside, -0.4),
      ];
      // Only bare ground shows that the target ends, and not the view of it.
      const contrastAt = (point: Point): number =>
        Math.abs(levelAt(gray, point) - levelAt(gray, dot)) / dot.ink.contrast;
      const isSeen = rim.every((point) => isSearched(point) && !Number.isNaN(levelAt(gray, point)));
      if (!isSeen) return false;
      // A chessboard's light squares end in paper of their own shade, where ground should follow.
      const beyond = [-0.5, 0.5].map((share) => advance(advance(place, step, 0.5), aside, share));
      const isPaper = (point: Point): boolean => isSearched(point) && contrastAt(point) < 0.3;
      return contrastAt(place) > 0.7 || beyond.some(isPaper);
    };
    const [right, left, below, above] = [endsAt(1, 0), endsAt(-1, 0), endsAt(0, 1), endsAt(0, -1)];
    const count = [right, left, below, above].filter(Boolean).length;
    // Beside the edge of the view, a stair may show only one of its two open sides.
    if (count === 0 || (count === 1 && lattice.around(dot).length < 5)) continue;
    ends++;
    if (!((right || left) && (below || above))) continue;
    const side = 2 * Number(right) + Number(below);
    stairs.set(side, (stairs.get(side) ?? 0) + 1);
  }
  const counts = [...stairs.values()];
  const total = counts.reduce((sum, count) => sum + count, 0);
  // A round target has stairs at 41% of its rim, and a square one at its corners.
  const hasStairs = total >= 6 && total >= 0.85 * ends;
  return {
    stairSides: hasStairs ? counts.filter((count) => count >= 2).length : 0,
    hasStraightSide: ends - total >= Math.max(3, 0.4 * ends),
  };
}

/** What a lattice that was found really is, unless its dots are round and it skips none. */
export function otherLattice(gray: Image, dots: readonly GridDot[]): OtherTarget | undefined {
  const sample = sampleOf(dots);
  const spots = sample.map((dot) => new Surroundings(gray, dot, dot.across));
  const board = boardAmong(spots);
  if (board) return board;
  if (!hasDotsBetween(gray, dots, new Lattice(dots))) {
    const touching = spots.filter(
      ({ corners, gap }) => corners > DOUBTFUL_CORNER && gap < MOST_CHESS_GAP,
    );
    return touching.length > spots.length / 2 ? "chessboard" : undefined;
  }
  const kinds = sample.map((dot) => {
    const [a, b] = [dot.across, dot.down];
    const shorter = radiiOf(dot, a) < radiiOf(dot, b) ? a : b;
    return kindOfOblique(dot, shorter, advance(advance(ZERO, a, 0.5), b, 0.5));
  });
  return commonest(kinds);
}

/** Whether the dots have a trace of the corners that a chessboard would have, if badly blurred. */
export function hasFaintCorners(gray: Image, dots: readonly GridDot[]): boolean {
  const corners = sampleOf(dots).map((dot) => new Surroundings(gray, dot, dot.across).corners);
  return typical(corners) > DOUBTFUL_CORNER;
}

// Blurred chessboards that are over- or underexposed give round spots within these limits: their
// radius in pixels, the share of their ellipse that they fill, and the step between them in radii.
const LIKE_BLURRED_CHESS = { radius: 4.5, fill: 0.92, step: 4.5 };

/** Whether the dots are so small, blurred and close that a chessboard's squares could look the same. */
export function areIndistinct(dots: readonly GridDot[]): boolean {
  const sample = sampleOf(dots);
  const { radius, fill, step } = LIKE_BLURRED_CHESS;
  return (
    typical(sample.map((dot) => 2 * Math.sqrt(sizeOf(dot)))) < radius &&
    typical(sample.map(fillOf)) < fill &&
    typical(sample.map((dot) => radiiOf(dot, dot.across))) < step
  );
}

/** What the blobs of some thresholds seem to be, when they form no square grid. */
export function otherBlobs(
  gray: Image,
  sightings: readonly (readonly Blob[])[],
): OtherTarget | undefined {
  const oblique: OtherTarget[] = [];
  for (const blobs of sightings) {
    const spots = sampleOf(blobs).flatMap((blob) => {
      const basis = basisAt(blob, blobs);
      return basis ? [{ blob, ...basis }] : [];
    });
    const close = spots.filter(({ across }) => across.radii < MOST_CHESS_STEP);
    const board = boardAmong(close.map(({ blob, across }) => new Surroundings(gray, blob, across)));
    if (board) return board;
    const skewed = spots.filter(({ isMirrored, cosine }) => isMirrored && cosine > MOST_SKEW);
    if (skewed.length < Math.max(4, spots.length / 4)) continue;
    oblique.push(...skewed.map(({ blob, across, down }) => kindOfOblique(blob, across, down)));
  }
  return oblique.length > 0 ? commonest(oblique) : undefined;
}
