export type { PixelArray } from "../native/pixels.js";
export type { Interpolation } from "../native/warp.js";
export {
  copyImage,
  type FillOptions,
  fill,
  getLine,
  getPixel,
  paste,
  setLine,
  setPixel,
} from "./access.js";
export type { AreaOptions } from "./area.js";
export { type ConvertOptions, convert } from "./convert.js";
export type { MeasureOptions } from "./coverage.js";
export { type CreateImageOptions, createImage } from "./create.js";
export { type ExtractOptions, extract } from "./extract.js";
export type { Depth, Kind } from "./formats.js";
export { Image } from "./image.js";
export type { IntoOptions } from "./output.js";
export {
  combineFields,
  type Fields,
  type Flip,
  flip,
  type ShiftOptions,
  shift,
  splitFields,
  transpose,
} from "./rearrange.js";
export {
  boundingRect,
  maskToRegion,
  type RegionToMaskOptions,
  regionToMask,
} from "./region-mask.js";
export { type ResizeOptions, resize, type ZoomOptions, zoom } from "./resize.js";
export {
  type RotateOptions,
  rotate,
  type UnwrapOptions,
  unwrap,
  type WarpOptions,
} from "./rotate.js";
export type { PixelValue } from "./value.js";
