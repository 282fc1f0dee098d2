// Improves the dots of a grid with the help of a first model.
import { advance, centroidOf, cross, gap, medianOf, minus, ZERO } from "../geometry/vectors.js";
import type { Point } from "../roi/types.js";
import { MIN_NONLINEAR_POINTS } from "./distortion.js";
import { type Blob, type GridDot, placed } from "./dots.js";
import { Lattice } from "./lattice.js";
import { fitPlane, PlaneMap } from "./plane.js";

// The near half of a tilted dot looks larger than the far half, so its centroid is not the image of
// its centre. That is where the plane's mean position over the blob lies: two points on each axis
// of the blob give that mean to second order.
function trueCentre(map: PlaneMap, blob: Blob): Point {
  const first = { x: Math.sqrt(2 * blob.xx), y: blob.xy * Math.sqrt(2 / blob.xx) };
  const second = { x: 0, y: Math.sqrt(2 * (blob.yy - blob.xy ** 2 / blob.xx)) };
  const at = (u: number, v: number): Point =>
    map.toPlane(advance(advance(blob, first, u), second, v));
  const [centre, right, below, left, above] = [at(0, 0), at(1, 0), at(0, 1), at(-1, 0), at(0, -1)];
  const [u, v] = [minus(right, left), minus(below, above)];
  const inSteps = (step: Point): Point => ({
    x: (2 * cross(step, v)) / cross(u, v),
    y: (2 * cross(u, step)) / cross(u, v),
  });
  const bend = (a: Point, b: Point): Point => inSteps(advance(advance(a, b), centre, -2));
  const [uu, vv] = [bend(right, left), bend(below, above)];
  const uv = inSteps(advance(minus(minus(at(1, 1), right), below), centre));
  // The first term is the map's curvature, the second the growth of the area that a pixel covers.
  const along = (uu.x + vv.x) / 4 + (uu.x + uv.y) / 2;
  const across = (uu.y + vv.y) / 4 + (uv.x + vv.y) / 2;
  return advance(advance(blob, first, along), second, across);
}

// From pixels to columns and rows. A spread sample with all of the rim is enough.
function firstModel(dots: readonly GridDot[]): PlaneMap | undefined {
  const stride = Math.ceil(dots.length / 800);
  const lattice = new Lattice(dots);
  const sample = dots.filter((dot, i) => i % stride === 0 || lattice.around(dot).length < 6);
  const pairs = sample.map(({ x, y, column, row }) => ({ x, y, plane: { x: column, y: row } }));
  const model =
    pairs.length < 4 ? undefined : fitPlane(pairs, pairs.length >= MIN_NONLINEAR_POINTS);
  return model && new PlaneMap(model);
}

// All dots are one size on the target. One that is partly hidden is not, and its centroid is off.
function wholeDots(map: PlaneMap, dots: readonly GridDot[]): GridDot[] {
  const sizes = new Map<GridDot, number>();
  for (const dot of dots) {
    const here = map.toPlane(dot);
    const [right, below] = [
      map.toPlane({ x: dot.x + 1, y: dot.y }),
      map.toPlane({ x: dot.x, y: dot.y + 1 }),
    ];
    sizes.set(dot, dot.ink.area * cross(minus(right, here), minus(below, here)));
  }
  const lattice = new Lattice(dots);
  const misfits = dots.map((dot) => {
    const usual = medianOf(lattice.around(dot).map((other) => sizes.get(other) ?? 0));
    return Math.abs((sizes.get(dot) ?? 0) / usual - 1) || 0;
  });
  const limit = Math.max(0.05, 14 * medianOf(misfits));
  return dots.filter(({ ink }, i) => (misfits[i] ?? 0) <= limit + (2 * ink.noise) / ink.contrast);
}

// Dirt moves one dot against its neighbours, and a reflection lies off the model altogether.
function soundDots(map: PlaneMap, dots: readonly GridDot[], trusted: Lattice): GridDot[] {
  const residuals = new Map<GridDot, Point>();
  for (const dot of dots) {
    const { x, y } = map.toPlane(dot);
    residuals.set(dot, advance(advance(ZERO, dot.across, x - dot.column), dot.down, y - dot.row));
  }
  const residualOf = (dot: GridDot): Point => residuals.get(dot) ?? ZERO;
  const sizes = dots.map((dot) => gap(residualOf(dot), ZERO));
  const strays = dots.map((dot) => {
    const neighbours = trusted.around(dot).map(residualOf);
    return gap(residualOf(dot), neighbours.length > 0 ? centroidOf(neighbours) : ZERO);
  });
  const [sizeLimit, strayLimit] = [
    Math.max(1, 8 * medianOf(sizes)),
    Math.max(0.5, 8 * medianOf(strays)),
  ];
  const sound = dots.filter(
    (_, i) => (sizes[i] ?? 0) <= sizeLimit && (strays[i] ?? 0) <= strayLimit,
  );
  const lattice = new Lattice(sound);
  return sound.filter((dot) => lattice.around(dot).length >= 2);
}

// Coins laid out by hand form rows and columns too, but not to a twenty-fifth of their pitch.
function isRegular(map: PlaneMap, dots: readonly GridDot[]): boolean {
  return medianOf(dots.map((dot) => gap(map.toPlane(dot), { x: dot.column, y: dot.row }))) < 0.04;
}

/**
 * The dots that can be trusted, at their true centres; none if they are no grid after all. Faint ones
 * have to agree with the clear ones.
 */
export function refineDots(dots: readonly GridDot[]): readonly GridDot[] {
  const faint = medianOf(dots.map((dot) => dot.ink.contrast)) / 3;
  const clear = dots.filter((dot) => dot.ink.contrast >= faint);
  let kept = clear.length < 9 ? dots : clear;
  let map = firstModel(kept);
  const whole = map ? wholeDots(map, dots) : dots;
  for (let round = 0; map && round < 12; round++) {
    const [before, sound] = [kept, soundDots(map, whole, new Lattice(kept))];
    if (sound.length === before.length && sound.every((dot, i) => dot === before[i])) break;
    [kept, map] = [sound, firstModel(sound)];
  }
  const final = map;
  if (final === undefined || !isRegular(final, kept)) return [];
  return kept.map((dot) => {
    const { x, y } = trueCentre(final, dot);
    return placed({ x, y, xx: dot.xx, xy: dot.xy, yy: dot.yy }, dot, dot.ink);
  });
}
