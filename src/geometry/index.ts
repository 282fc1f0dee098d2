export type { Clippable, StrictOptions } from "../result/doubts.js";
export {
  type Axes,
  type AxesOptions,
  type CoordinateSystemOptions,
  coordinateSystem,
} from "./axes.js";
export { bisector, intersection, midline, type PointResult } from "./constructions.js";
export {
  type Angle,
  type Distance,
  measureAngle,
  measureDistance,
  type PolygonArea,
  perpendicular,
  polygonArea,
} from "./dimensions.js";
export {
  type FitLineOptions,
  type FitOptions,
  fitCircle,
  fitEllipse,
  fitLine,
  type OutlierOptions,
} from "./fit.js";
export type {
  CircleFit,
  CircleShape,
  EllipseFit,
  EllipseShape,
  FitEvidence,
  LineFit,
  LineResult,
  LineShape,
} from "./types.js";
export type { Segment } from "./vectors.js";
export type { GeometryOptions, InWorld } from "./world.js";
