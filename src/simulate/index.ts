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
export { type BarcodeSceneOptions, type BarcodeTruth, barcode } from "./instruments/barcode.js";
export { type LcdSceneOptions, type LcdTruth, lcd } from "./instruments/lcd.js";
export { type MeterSceneOptions, type MeterTruth, meter } from "./instruments/meter.js";
export type { InstrumentScene, ShotOptions } from "./instruments/sheet.js";
export type { LensOptions, TrueMap } from "./lens.js";
