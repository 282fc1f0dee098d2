// Numbers the dots of a grid by growing outwards from one, predicting each from its neighbours.
import { advance, centroidOf, cross, minus, ZERO } from "../geometry/vectors.js";
import type { Point } from "../roi/types.js";
import { type GridDot, measureDots, placed, type Target } from "./dots.js";

/** The most dots that are learned. */
export const MAX_DOTS = 200_000;

type Offset = readonly [columns: number, rows: number];

const SIDES: readonly Offset[] = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];
const CORNERS: readonly Offset[] = [
  [1, 1],
  [-1, 1],
  [1, -1],
  [-1, -1],
];
const AROUND = [...SIDES, ...CORNERS];
// Over missing dots, or a scratch that has spoiled a whole row.
const LEAPS: readonly Offset[] = [...CORNERS, [2, 0], [-2, 0], [0, 2], [0, -2]];
const MAX_TRIES = 3;

const keyOf = (column: number, row: number): number => (column * 2 ** 15 + row) | 0;

/** Dots by their column and row. */
export class Lattice {
  private readonly dots = new Map<number, GridDot>();

  constructor(dots: readonly GridDot[] = []) {
    for (const dot of dots) this.add(dot);
  }

  add(dot: GridDot): void {
    this.dots.set(keyOf(dot.column, dot.row), dot);
  }

  at(column: number, row: number): GridDot | undefined {
    return this.dots.get(keyOf(column, row));
  }

  /** Those of the eight around a dot that are there. */
  around({ column, row }: GridDot): GridDot[] {
    const found: GridDot[] = [];
    for (const offset of AROUND) {
      const dot = this.at(column + offset[0], row + offset[1]);
      if (dot) found.push(dot);
    }
    return found;
  }
}

// The step along one axis at a new dot: to its own neighbour on that axis, if it has one.
function stepAt(lattice: Lattice, dot: GridDot, i: number, k: number): Point | undefined {
  const before = lattice.at(dot.column - i, dot.row - k);
  if (before) return minus(dot, before);
  const after = lattice.at(dot.column + i, dot.row + k);
  return after && minus(after, dot);
}

/** Every dot that can be reached from a seed. Strays with fewer than two neighbours are left out. */
export function growLattice(target: Target, seed: GridDot): GridDot[] {
  const [lattice, all, tries] = [new Lattice([seed]), [seed], new Map<number, number>()];
  const spread = (parents: readonly GridDot[], offsets: readonly Offset[]): GridDot[] => {
    const guesses = new Map<number, GridDot>();
    for (const parent of parents) {
      const { xx, xy, yy, across, down } = parent;
      for (const [i, k] of offsets) {
        const column = parent.column + i;
        const row = parent.row + k;
        const key = keyOf(column, row);
        if (lattice.at(column, row) || guesses.has(key) || tries.get(key) === MAX_TRIES) continue;
        tries.set(key, (tries.get(key) ?? 0) + 1);
        const { x, y } = advance(advance(parent, across, i), down, k);
        guesses.set(key, placed({ x, y, xx, xy, yy }, { column, row, across, down }));
      }
    }
    const found: GridDot[] = [];
    for (const dot of measureDots(target, [...guesses.values()])) {
      if (dot === undefined) continue;
      const across = stepAt(lattice, dot, 1, 0) ?? dot.across;
      const down = stepAt(lattice, dot, 0, 1) ?? dot.down;
      const grown = placed(dot, { column: dot.column, row: dot.row, across, down }, dot.ink);
      lattice.add(grown);
      all.push(grown);
      found.push(grown);
    }
    return found;
  };
  for (let front = [seed], leapt = 0; front.length > 0 && all.length <= MAX_DOTS; ) {
    front = spread(front, SIDES);
    if (front.length > 0) continue;
    const parents = all.slice(leapt);
    leapt = all.length;
    front = spread(parents, LEAPS);
  }
  return all.filter((dot) => lattice.around(dot).length >= 2);
}

/** Numbers the dots again: columns go right along the direction nearest horizontal, and rows down. */
export function upright(dots: readonly GridDot[]): GridDot[] {
  const [across, down] = [
    centroidOf(dots.map((d) => d.across)),
    centroidOf(dots.map((d) => d.down)),
  ];
  const isSwapped = Math.abs(across.x * down.y) < Math.abs(across.y * down.x);
  const [u, v] = isSwapped ? [down, across] : [across, down];
  const [right, below] = [Math.sign(u.x), Math.sign(u.x) * Math.sign(cross(u, v))];
  return dots
    .map((dot) => {
      const place = {
        column: right * (isSwapped ? dot.row : dot.column),
        row: below * (isSwapped ? dot.column : dot.row),
        across: advance(ZERO, isSwapped ? dot.down : dot.across, right),
        down: advance(ZERO, isSwapped ? dot.across : dot.down, below),
      };
      return placed(dot, place, dot.ink);
    })
    .sort((a, b) => a.row - b.row || a.column - b.column);
}
