export type { Histogram, ValueRange } from "./bins.js";
export { type HistogramOptions, histogram } from "./histogram.js";
export type { Statistics } from "./statistics.js";
