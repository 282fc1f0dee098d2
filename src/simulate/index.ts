export { type BracketOptions, type BracketScene, type BracketTruth, bracket } from "./bracket.js";
export { type DotGridScene, type DotGridSceneOptions, dotGrid } from "./dot-grid.js";
export type { FuseRating } from "./fuse-box/layout.js";
export {
  type FuseBoxOptions,
  type FuseBoxScene,
  type FuseBoxTruth,
  type FuseSocket,
  fuseBox,
} from "./fuse-box/scene.js";
export type { LensOptions, TrueMap } from "./lens.js";
