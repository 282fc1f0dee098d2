export type { DeltaEFormula } from "../native/color.js";
export {
  type Color,
  type ColorDifferenceOptions,
  colorDifference,
  type DeltaEOptions,
  deltaE,
  type Lab,
  type MeanColor,
  meanColor,
  toLab,
} from "./difference.js";
export { type ColorHistogram, type ColorHistogramOptions, colorHistogram } from "./histogram.js";
export {
  type CombinePlanesOptions,
  combinePlanes,
  extractPlanes,
  type PlaneEditOptions,
  type Planes,
  replacePlanes,
  type SomePlanes,
} from "./planes.js";
export type { ColorSpace, PlaneName, PlaneNames, SpaceOptions } from "./spaces.js";
export { type ColorScore, type LearnColorOptions, learnColor, matchColor } from "./spectrum.js";
export type { ColorSpectrum, IgnoredColor, Sensitivity } from "./spectrum-bins.js";
export { type ColorThresholdOptions, colorThreshold, type PlaneRanges } from "./threshold.js";
export { type ColorEqualizeOptions, colorEqualize, colorLookup, type PlaneTables } from "./tone.js";
