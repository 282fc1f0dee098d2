export type { LiveOptions } from "../runtime/live/job.js";
export type { LiveFailure, LiveState, LiveStats } from "../runtime/live/stats.js";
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
export { type Live, live } from "./live/live.js";
export { type RecipeOptions, useRecipe } from "./recipe/use.js";
export { type RoiSelection, type SelectRoiOptions, selectRoi } from "./select-roi.js";
export type { DrawnBy, RoiTool } from "./tools.js";
export { type TunedValues, type TuneOptions, type Tuning, tune } from "./tune.js";
export { type ViewOptions, view } from "./view.js";
