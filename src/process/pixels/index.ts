export {
  type MultiThresholdOptions,
  multiThreshold,
  type ThresholdOptions,
  type ThresholdRange,
  threshold,
} from "./threshold.js";
