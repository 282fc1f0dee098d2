export { type BracketOptions, type BracketScene, type BracketTruth, bracket } from "./bracket.js";
export { type DotGridScene, type DotGridSceneOptions, dotGrid } from "./dot-grid.js";
export type { LensOptions, TrueMap } from "./lens.js";
