export type { MappedPoint, WorldMapping } from "../image/calibration.js";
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
export type { DotOptions } from "./search.js";
export { type SimpleCalibrationOptions, simpleCalibration } from "./simple.js";
export type { CorrectedRegion, CorrectedScaling } from "./table.js";
export { type DotGrid, type DotGridOptions, dotGrid } from "./target.js";
