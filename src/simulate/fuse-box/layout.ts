// Lengths are pixels of a 1280x960 picture, from the box's centre.
import type { Point } from "../../roi/types.js";

/** The rated current of a blade fuse, in amperes. */
export type FuseRating = 1 | 2 | 3 | 4 | 5 | 7.5 | 10 | 15 | 20 | 25 | 30 | 35 | 40;

/** Each rating's standard colour, as the plastic shows it under even light. */
export const PLASTICS: ReadonlyMap<FuseRating, readonly number[]> = new Map([
  [1, [44, 44, 47]], // black
  [2, [104, 106, 109]], // gray
  [3, [124, 72, 176]], // violet
  [4, [214, 122, 160]], // pink
  [5, [192, 148, 94]], // tan
  [7.5, [112, 66, 38]], // brown
  [10, [196, 36, 38]], // red
  [15, [36, 116, 204]], // blue
  [20, [212, 184, 28]], // yellow
  [25, [206, 204, 196]], // clear
  [30, [42, 160, 72]], // green
  [35, [28, 150, 146]], // blue-green
  [40, [216, 116, 26]], // orange
]);

/** A socket, and the fuse that belongs in it. */
export interface Socket extends Point {
  readonly name: string;
  readonly rating: FuseRating;
}

const ROWS = [-176, -66, 44];
const bank = (columns: number[], rating: FuseRating): [number, number, FuseRating][] =>
  ROWS.flatMap((y) => columns.map((x): [number, number, FuseRating] => [x, y, rating]));

// The spares in the middle column look just like the fuses of the two banks.
const PLACES: [number, number, FuseRating][] = [
  ...bank([-350, -200], 20),
  ...bank([200, 350], 25),
  [0, -176, 7.5],
  [0, -66, 20],
  [0, 44, 25],
  [-350, 190, 5],
  [-200, 190, 40],
  [0, 190, 10],
  [200, 190, 15],
  [350, 190, 30],
];

/** F1 to F6 hold 20 A, F7 to F12 hold 25 A, and F13 to F20 hold the rest. */
export const SOCKETS: readonly Socket[] = PLACES.map(([x, y, rating], i) => ({
  name: `F${i + 1}`,
  x,
  y,
  rating,
}));

/** The top of a fuse. */
export const FUSE = { width: 112, height: 40 };

/** The housing. */
export const HOUSING = { width: 900, height: 540 };
