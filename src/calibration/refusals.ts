// Why a picture gives no grid calibration, or a doubtful one.

import { counted } from "../checks/wording.js";
import type { Image } from "../image/image.js";
import type { Doubts } from "../result/doubts.js";
import type { Point } from "../roi/types.js";
import type { Blob, GridDot } from "./dots.js";
import { findMismatch } from "./proportions.js";
import {
  areIndistinct,
  hasFaintCorners,
  type OtherTarget,
  otherBlobs,
  otherLattice,
  outlineOf,
} from "./recognise.js";

const NAMES: Readonly<Record<OtherTarget, string>> = {
  chessboard: "a chessboard",
  charuco: "a ChArUco board, a chessboard with markers",
  hexagonal: "a hexagonal grid of dots",
  staggered: "a staggered (asymmetric) grid of dots",
};

function refusal(reason: string): Error {
  return new Error(`learnGridCalibration: no grid was found: ${reason}`);
}

function otherTargetError(target: OtherTarget, other?: OtherTarget): Error {
  const name = other ? `${NAMES[target]} or ${NAMES[other]}` : NAMES[target];
  return refusal(
    `the target seems to be ${name}, and its pitch would be misread. Use round dots in ` +
      "square rows and columns, which dotGrid() draws, or pass known positions to learnPointCalibration",
  );
}

/** The error for a picture without a grid, given the round blobs that each threshold showed. */
export function noGridError(gray: Image, sightings: readonly (readonly Blob[])[]): Error {
  const target = otherBlobs(gray, sightings);
  if (target) return otherTargetError(target);
  const blobs = Math.max(...sightings.map(({ length }) => length));
  const seen =
    blobs < 9
      ? "no dots were seen. They have to be round, apart and at least 4 px wide"
      : `${counted(blobs, "round spot")} were seen, but not in even rows and columns of at least 3 by 3`;
  return refusal(
    `${seen}. Check focus and light, put a roi around the target, ` +
      "or give the dots' gray levels as range. dotGrid() makes a target to print",
  );
}

function checkPitch(dots: readonly GridDot[], pitch: Point, doubts: Doubts): void {
  const mismatch = findMismatch(dots, pitch);
  if (!mismatch) return;
  const { isCertain, ratio, angle } = mismatch;
  const isHexagonal = Math.abs(angle - 60) < 6 && Math.abs(ratio - 1) < 0.1;
  const text =
    angle < 80
      ? `rows and columns seem to meet at ${Math.round(angle)}°, as on a ${isHexagonal ? "hexagonal" : "staggered"} grid of dots; ` +
        "use one with square rows and columns, which dotGrid() draws"
      : `the step along the rows seems to be ${ratio.toFixed(2)} times that down the columns, but ` +
        `pitch makes it ${(pitch.x / pitch.y).toFixed(2)}; give each its own, as pitch: { x, y }`;
  if (isCertain) throw refusal(text);
  doubts.add("pitch in doubt", `unless the dots are blurred or oval, ${text}`);
}

/** Throws unless the lattice is a square grid of dots whose proportions suit the pitch. */
export function checkTarget(
  gray: Image,
  dots: readonly GridDot[],
  pitch: Point,
  isSearched: (point: Point) => boolean,
  doubts: Doubts,
): void {
  const target = otherLattice(gray, dots);
  if (target) throw otherTargetError(target);
  const { stairSides: sides, hasStraightSide } = outlineOf(gray, dots, isSearched);
  const mayBeSquares = areIndistinct(dots);
  // One or two sides may be those of something that covers a turned grid.
  if (sides > 2) throw otherTargetError("staggered", mayBeSquares ? "chessboard" : undefined);
  if (sides > 0) {
    doubts.add(
      "target in doubt",
      "the grid ends along its diagonals, as a staggered one does; check that pitch is the " +
        "distance from a dot to its nearest neighbour",
    );
  }
  if (hasFaintCorners(gray, dots)) {
    doubts.add(
      "dots in doubt",
      "the dots have corners, as the squares of a blurred chessboard do; check the target and the focus",
    );
  } else if (!hasStraightSide && mayBeSquares) {
    doubts.add(
      "dots in doubt",
      "the dots are too small and blurred to be told from the squares of a chessboard, and no " +
        "straight side of the grid is in view; check the target and the focus",
    );
  }
  checkPitch(dots, pitch, doubts);
}
