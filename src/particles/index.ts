export {
  type Disc,
  type DiscMeasurements,
  type FindCirclesOptions,
  findCircles,
} from "./circles.js";
export { type ComponentOptions, convexHull, fillHoles, label, rejectBorder } from "./components.js";
export { type CountObjectsOptions, countObjects } from "./count.js";
export type { ParticleCriteria, ParticleLimits } from "./criteria.js";
export { distanceMap, influenceZones } from "./distance.js";
export {
  erosionMap,
  type SeparateOptions,
  type SizeFilterOptions,
  separate,
  sizeFilter,
} from "./erosions.js";
export {
  type FilterParticlesOptions,
  filterParticles,
  type SelectParticlesOptions,
  selectParticles,
} from "./filter.js";
export { type FindParticlesOptions, findParticles } from "./find.js";
export { particlesToMask } from "./list.js";
export {
  type HitMissOptions,
  type HitMissPattern,
  hitMiss,
  type SkeletonOptions,
  skeleton,
  type ThinOptions,
  thicken,
  thin,
} from "./patterns.js";
export { type MatchShapeOptions, matchShape, type ShapeMatch } from "./shape.js";
export type {
  BasicMeasurements,
  ConnectivityOptions,
  GrayMeasurements,
  GridMeasurements,
  Measurement,
  Particle,
  ParticleMeasurements,
  ShapeMeasurements,
  WorldMeasurement,
} from "./types.js";
export {
  type SplitParticlesOptions,
  splitParticles,
  type WatershedOptions,
  watershed,
} from "./watershed.js";
