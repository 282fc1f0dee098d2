export { calibrate, calibrationOf } from "./attach.js";
export type { Calibration } from "./calibration.js";
export type {
  CalibrationOptions,
  ImageSize,
  LearnCalibrationOptions,
  WorldAxesOptions,
} from "./options.js";
export { type KnownPoint, learnPointCalibration, type PointCalibrationOptions } from "./points.js";
export type { CalibrationPoint } from "./present.js";
export { type SimpleCalibrationOptions, simpleCalibration } from "./simple.js";
