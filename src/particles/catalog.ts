import type { Measurement, WorldMeasurement } from "./types.js";

/** What a measurement's unit follows from. */
export type Quantity = "length" | "area" | "angle" | "percent" | "number";

const BASIC = {
  area: "area",
  x: "length",
  y: "length",
  left: "length",
  top: "length",
  width: "length",
  height: "length",
} as const;

const IN_WORLD: Readonly<Record<WorldMeasurement, Quantity>> = {
  ...BASIC,
  right: "length",
  bottom: "length",
  equivalentDiameter: "length",
  perimeter: "length",
  circularity: "number",
  heywood: "number",
  hydraulicRadius: "length",
  compactness: "number",
  orientation: "angle",
  majorAxis: "length",
  minorAxis: "length",
  eccentricity: "number",
  maxFeret: "length",
  maxFeretAngle: "angle",
  minFeret: "length",
  minFeretAngle: "angle",
  aspectRatio: "number",
  meanChord: "length",
  elongation: "number",
  feretEllipseMinor: "length",
  convexArea: "area",
  solidity: "number",
  ellipseMajor: "length",
  ellipseMinor: "length",
  ellipseRatio: "number",
  rectLong: "length",
  rectShort: "length",
  rectRatio: "number",
  rectDiagonal: "length",
  imageArea: "area",
  percentOfImage: "percent",
  filledArea: "area",
  percentOfFilled: "percent",
  holeArea: "area",
  holePerimeter: "length",
};

/** Every measurement, in the order that `measure: "all"` gives them. */
export const QUANTITIES: Readonly<Record<Measurement, Quantity>> = {
  label: "number",
  ...IN_WORLD,
  holeCount: "number",
  touchesBorder: "number",
  longestRun: "length",
  longestRunX: "length",
  longestRunY: "length",
  horizontalRuns: "number",
  verticalRuns: "number",
  meanHorizontalRun: "length",
  meanVerticalRun: "length",
  sumX: "number",
  sumY: "number",
  sumXX: "number",
  sumYY: "number",
  sumXY: "number",
  inertiaXX: "number",
  inertiaYY: "number",
  inertiaXY: "number",
  typeFactor: "number",
  grayMean: "number",
  grayDeviation: "number",
  grayMin: "number",
  grayMax: "number",
  outline: "number",
};

/** The names of all measurements. */
export const MEASUREMENTS = Object.keys(QUANTITIES) as readonly Measurement[];

/** Those that every particle has. */
export const BASIC_MEASUREMENTS = ["label", ...Object.keys(BASIC)] as readonly Measurement[];

/** Those that need a `source` image. */
export const GRAY_MEASUREMENTS = ["grayMean", "grayDeviation", "grayMin", "grayMax"] as const;

/** Whether `world` holds this measurement too. */
export function isInWorld(name: string): name is WorldMeasurement {
  return Object.hasOwn(IN_WORLD, name);
}

/** Whether this measurement needs a `source` image. */
export function isGray(name: string): boolean {
  return GRAY_MEASUREMENTS.some((gray) => gray === name);
}
