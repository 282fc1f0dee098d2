export type { FilterOptions, NumericFilterOptions } from "./apply.js";
export { type CannyOptions, canny } from "./canny.js";
export { type ConvolveOptions, convolve } from "./convolve.js";
export { type CorrelateOptions, correlate } from "./correlate.js";
export { type EdgeFilterOptions, edgeFilter } from "./edges.js";
export type { ElementOptions } from "./element.js";
export { fft, flipFrequencies, type InverseFftOptions, inverseFft } from "./fft.js";
export { type GaussianOptions, gaussian } from "./gaussian.js";
export {
  type BoxFilterOptions,
  boxFilter,
  type LocalStatisticOptions,
  localDeviation,
  localMean,
  type RemoveOutliersOptions,
  removeOutliers,
} from "./local.js";
export type { Matrix } from "./matrix.js";
export {
  dilate,
  erode,
  type MorphologyOperation,
  type MorphologyOptions,
  morphology,
} from "./morphology.js";
export { median, type RankOptions, rankFilter } from "./rank.js";
export {
  attenuateFrequencies,
  type ComplexPlane,
  conjugate,
  extractComplexPlane,
  replaceComplexPlane,
  type TruncateFrequenciesOptions,
  truncateFrequencies,
} from "./spectrum.js";
export { type KernelFamily, type StockKernelOptions, stockKernel } from "./stock.js";
export type { OneOrTwo } from "./window.js";
