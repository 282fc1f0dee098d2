export {
  type EdgePair,
  type EdgePairOptions,
  findEdgePairs,
  type LineGaugeOptions,
  lineGauge,
} from "./calipers.js";
export { type Clamp, type ClampOptions, clampInside, clampOutside } from "./clamps.js";
export {
  type CircularEdge,
  type CircularEdgeOptions,
  type ConcentricEdgeOptions,
  type FinderOptions,
  findCircularEdge,
  findConcentricEdge,
  findStraightEdge,
  type StraightEdge,
  type StraightEdgeOptions,
} from "./finders.js";
export type { ScanPath } from "./layouts.js";
export {
  type FindCoordinateSystemOptions,
  findCoordinateSystem,
  type PatternCoordinateSystemOptions,
  type Sides,
} from "./locate.js";
export type {
  ContrastOptions,
  EdgeOptions,
  EdgeSelection,
  Polarity,
  RakeDirection,
} from "./options.js";
export {
  type Crossing,
  type FindCrossingsOptions,
  type FindEdgesOptions,
  findCrossings,
  findEdges,
} from "./path-edges.js";
export {
  type ConcentricRakeOptions,
  concentricRake,
  type RakeOptions,
  rake,
  type ScanResult,
  type SpokeOptions,
  spoke,
} from "./rakes.js";
export type { Edge } from "./scan.js";
