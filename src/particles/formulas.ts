import { DEGREE } from "../roi/angles.js";
import type { Measurement } from "./types.js";

/** A measurement that is a number or a flag, or a step towards one: a moment, or the bare hull. */
export type ColumnName =
  Exclude<Measurement, "outline"> | "extrapolated" | "hullArea" | `variance${"XX" | "YY" | "XY"}`;

/** A column worked out from up to three others. */
export interface Formula {
  readonly inputs: readonly ColumnName[];
  readonly compute: (a: number, b: number, c: number) => number;
}

/** Formulas by the name of their result. */
export type Formulas = Readonly<Partial<Record<ColumnName, Formula>>>;

const { PI, sqrt, hypot } = Math;
const VARIANCES = ["varianceXX", "varianceYY", "varianceXY"] as const;

const from = (inputs: Formula["inputs"], compute: Formula["compute"]): Formula => ({
  inputs,
  compute,
});
const ratio = (a: ColumnName, b: ColumnName, scale = 1): Formula =>
  from([a, b], (above, below) => (scale * above) / below);

/** The major axis for `sign` 1, the minor for -1. A disc if the perimeter is too short. */
function ellipseAxis(sign: number): Formula {
  return from(["area", "perimeter"], (area, perimeter) => {
    const [half, product] = [perimeter ** 2 / (2 * PI ** 2), (2 * area) / PI];
    if (half < product) return 2 * sqrt(area / PI);
    return sqrt(half + product) + sign * sqrt(half - product);
  });
}

/** The long side for `sign` 1, the short for -1. A square if the perimeter is too short. */
function rectSide(sign: number): Formula {
  return from(["area", "perimeter"], (area, perimeter) => {
    const radicand = perimeter ** 2 - 16 * area;
    return radicand < 0 ? sqrt(area) : (perimeter + sign * sqrt(radicand)) / 4;
  });
}

function momentAxis(sign: number): Formula {
  return from(VARIANCES, (xx, yy, xy) =>
    sqrt(Math.max(0, 8 * (xx + yy + sign * hypot(xx - yy, 2 * xy)))),
  );
}

function orientation(xx: number, yy: number, xy: number): number {
  // Rounding may not give a square a direction, nor turn 0 into almost 180.
  const denoise = (value: number): number => (Math.abs(value) <= 1e-10 * (xx + yy) ? 0 : value);
  const angle = Math.atan2(denoise(-2 * xy), denoise(xx - yy)) / (2 * DEGREE);
  return angle < 0 ? angle + 180 : angle;
}

const ANYWHERE: Formulas = {
  filledArea: from(["area", "holeArea"], (area, holes) => area + holes),
  percentOfImage: ratio("area", "imageArea", 100),
  percentOfFilled: ratio("area", "filledArea", 100),
  aspectRatio: ratio("maxFeret", "minFeret"),
  meanChord: ratio("area", "maxFeret"),
  elongation: ratio("maxFeret", "meanChord"),
  feretEllipseMinor: ratio("area", "maxFeret", 4 / PI),
  // The hull cuts the corners of pixels, so that of a rectangle is a little too small.
  convexArea: from(["hullArea", "filledArea"], (hull, filled) => Math.max(hull, filled)),
  solidity: ratio("area", "convexArea"),
  orientation: from(VARIANCES, orientation),
  majorAxis: momentAxis(1),
  minorAxis: momentAxis(-1),
  eccentricity: from(["majorAxis", "minorAxis"], (major, minor) => sqrt(1 - (minor / major) ** 2)),
  ellipseMajor: ellipseAxis(1),
  ellipseMinor: ellipseAxis(-1),
  ellipseRatio: ratio("ellipseMajor", "ellipseMinor"),
  rectLong: rectSide(1),
  rectShort: rectSide(-1),
  rectRatio: ratio("rectLong", "rectShort"),
  rectDiagonal: from(["rectLong", "rectShort"], (long, short) => hypot(long, short)),
  compactness: from(["area", "width", "height"], (area, width, height) => area / (width * height)),
  heywood: from(["area", "perimeter"], (area, perimeter) => perimeter / (2 * sqrt(PI * area))),
  circularity: from(["heywood"], (heywood) => 1 / heywood ** 2),
  hydraulicRadius: ratio("area", "perimeter"),
  equivalentDiameter: from(["area"], (area) => 2 * sqrt(area / PI)),
};

// A pixel is a unit square, which has a variance of its own.
const withPixelVariance = (inertia: number, area: number): number => inertia / area + 1 / 12;

/** What follows from the columns that the kernels measure in pixels. */
export const PIXEL_FORMULAS: Formulas = {
  ...ANYWHERE,
  right: from(["left", "width"], (left, width) => left + width),
  bottom: from(["top", "height"], (top, height) => top + height),
  varianceXX: from(["inertiaXX", "area"], withPixelVariance),
  varianceYY: from(["inertiaYY", "area"], withPixelVariance),
  varianceXY: ratio("inertiaXY", "area"),
  meanHorizontalRun: ratio("area", "horizontalRuns"),
  meanVerticalRun: ratio("area", "verticalRuns"),
  typeFactor: from(["area", "inertiaXX", "inertiaYY"], (area, xx, yy) =>
    xx * yy > 0 ? area ** 2 / (4 * PI * sqrt(xx * yy)) : Number.NaN,
  ),
};

/** What follows from the columns that the kernels measure on mapped outlines. */
export const WORLD_FORMULAS: Formulas = {
  ...ANYWHERE,
  width: from(["left", "right"], (left, right) => right - left),
  height: from(["top", "bottom"], (top, bottom) => Math.abs(bottom - top)),
};
