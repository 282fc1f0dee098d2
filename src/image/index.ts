export type { PixelArray } from "../native/pixels.js";
export type { AreaOptions } from "./area.js";
export { type ConvertOptions, convert } from "./convert.js";
export { type CreateImageOptions, createImage } from "./create.js";
export { type ExtractOptions, extract } from "./extract.js";
export type { Depth, Kind } from "./formats.js";
export { Image } from "./image.js";
export type { IntoOptions } from "./output.js";
export type { PixelValue } from "./value.js";
