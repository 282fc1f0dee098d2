export type { Compression, ImageFormat } from "./formats/format.js";
export type { FilePath } from "./paths.js";
export {
  type ImageInfo,
  type ImageInfoOptions,
  imageInfo,
  type ReadImageOptions,
  readImage,
} from "./read.js";
export type { PaletteEntry } from "./samples.js";
export { encodeImage, type WriteImageOptions, writeImage } from "./write.js";
