export type { InspectedValue, InspectedValues } from "../runtime/values.js";
export type { Check, Checks, Verdict } from "../runtime/verdict.js";
export type { AnovaRow } from "./anova.js";
export type { Disturbance } from "./disturb.js";
export {
  type GaugeReading,
  type GaugeRR,
  type GaugeRROptions,
  gaugeRR,
  type Variation,
} from "./gauge-rr.js";
export type { LabelOptions } from "./labels.js";
export { mergeStudies, readStudy } from "./merge.js";
export type { Mistake, Quality } from "./mistakes.js";
export { type KnownLabels, type ReadLabelsOptions, readLabels } from "./read-labels.js";
export {
  type Repeatability,
  type RepeatabilityOptions,
  repeatability,
  type Tolerance,
} from "./repeatability.js";
export type { SetOptions } from "./set.js";
export type { ImageSet } from "./source.js";
export { type Stress, type StressOptions, type StressRow, stress } from "./stress.js";
export { type Inspection, type StudyOptions, study } from "./study.js";
export { type SweepOptions, type SweepSetting, sweep } from "./sweep.js";
export type { SweepValues } from "./sweep-grid.js";
export type { Study, StudyRow, Sweep, SweepRow } from "./types.js";
