export { calibrate, calibrationOf } from "./attach.js";
export type { Calibration } from "./calibration.js";
export { type CorrectImageOptions, correctImage, errorMap } from "./correct.js";
export { type GridCalibrationOptions, learnGridCalibration } from "./grid.js";
export type {
  CalibrationOptions,
  ImageSize,
  LearnCalibrationOptions,
  WorldAxesOptions,
} from "./options.js";
export { type KnownPoint, learnPointCalibration, type PointCalibrationOptions } from "./points.js";
export type { CalibrationPoint } from "./present.js";
export { type SimpleCalibrationOptions, simpleCalibration } from "./simple.js";
export { type DotGrid, type DotGridOptions, dotGrid } from "./target.js";
