export type { AnnulusOptions, CenteredShapeOptions } from "./shapes.js";
export {
  annulus,
  group,
  line,
  oval,
  point,
  polygon,
  polyline,
  rect,
  rotatedRect,
} from "./shapes.js";
export { transformRegion } from "./transform.js";
export type * from "./types.js";
