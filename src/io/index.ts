export { readCalibration, writeCalibration } from "./calibration-file.js";
export { type CsvOptions, toCsv, type WriteCsvOptions, writeCsv } from "./csv.js";
export { writeDotGrid } from "./dot-grid-file.js";
export type { Compression, ImageFormat } from "./formats/format.js";
export type { FilePath } from "./paths.js";
export { readColorPattern, readPattern, writePattern } from "./pattern-file.js";
export { type DemosaicOptions, demosaic } from "./raw/demosaic.js";
export type { BayerPattern, PixelFormat } from "./raw/pixel-formats.js";
export { decodeRaw, type RawOptions, readRaw } from "./raw/raw.js";
export {
  type ImageInfo,
  type ImageInfoOptions,
  imageInfo,
  type ReadImageOptions,
  readImage,
} from "./read.js";
export type { PaletteEntry } from "./samples.js";
export { encodeImage, type WriteImageOptions, writeImage } from "./write.js";
