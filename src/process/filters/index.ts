export type { FilterOptions, NumericFilterOptions } from "./apply.js";
export { type GaussianOptions, gaussian } from "./gaussian.js";
export type { OneOrTwo } from "./window.js";
