export type { Limits, ValueRange } from "../checks/limits.js";
export type { Histogram } from "./bins.js";
export { type HistogramOptions, histogram } from "./histogram.js";
export { type Centroid, centroid, lightMeter } from "./light.js";
export { lineProfile, type Profile, type ProfilePath, type TransformOptions } from "./profile.js";
export { type Projections, projections } from "./projections.js";
export {
  type Quantification,
  type Quantities,
  quantify,
  type RegionQuantities,
} from "./quantify.js";
export type { Statistics } from "./statistics.js";
