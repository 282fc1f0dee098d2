export {
  type Control,
  type ControlOptions,
  choice,
  imageChoice,
  type NumberInputOptions,
  numberInput,
  type RegionInputOptions,
  rangeSlider,
  regionInput,
  type SliderOptions,
  slider,
  toggle,
} from "./controls.js";
export { type Live, type LiveOptions, live } from "./live/live.js";
export type { LiveState, LiveStats } from "./live/protocol.js";
export { type RecipeOptions, useRecipe } from "./recipe/use.js";
export { type RoiSelection, type SelectRoiOptions, selectRoi } from "./select-roi.js";
export type { DrawnBy, RoiTool } from "./tools.js";
export { type TunedValues, type TuneOptions, type Tuning, tune } from "./tune.js";
export { type ViewOptions, view } from "./view.js";
