export type { Comparison } from "../../native/point.js";
export {
  type ArithmeticOptions,
  absoluteDifference,
  add,
  average,
  clearWhere,
  type DivideOptions,
  divide,
  maximum,
  minimum,
  modulo,
  multiply,
  subtract,
} from "./arithmetic.js";
export {
  type AutoThreshold,
  type AutoThresholdOptions,
  autoThreshold,
  type ClassRange,
} from "./auto-threshold.js";
export type { ThresholdMethod } from "./levels.js";
export { type LocalThresholdOptions, localThreshold } from "./local-threshold.js";
export { and, andNot, applyMask, nand, nor, or, xnor, xor } from "./logic.js";
export { type LookupOptions, type LookupTable, lookup } from "./lookup.js";
export type { Operand } from "./operands.js";
export type { PixelOptions } from "./point.js";
export {
  type MultiThresholdOptions,
  multiThreshold,
  type ThresholdOptions,
  type ThresholdRange,
  threshold,
} from "./threshold.js";
export {
  type AdjustToneOptions,
  adjustTone,
  type EqualizeOptions,
  equalize,
  invert,
  type ToneCurve,
  type ToneCurveOptions,
  toneCurve,
} from "./tone.js";
