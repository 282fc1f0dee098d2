export { type ColorScore, type LearnColorOptions, learnColor, matchColor } from "./spectrum.js";
export type { ColorSpectrum, IgnoredColor, Sensitivity } from "./spectrum-bins.js";
