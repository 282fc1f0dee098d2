export { regionFromJson, regionToJson } from "./json.js";
export type { AnnulusOptions, CenteredShapeOptions, PolygonOptions } from "./shapes.js";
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
export { moveRegion, transformRegion } from "./transform.js";
export type * from "./types.js";
export type { RegionStyle } from "./types.js";
