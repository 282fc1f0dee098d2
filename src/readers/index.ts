export {
  type Barcode,
  type BarcodePlace,
  type ReadBarcodesOptions,
  readBarcodes,
} from "./barcode/read.js";
export type { BarcodeContent, BarcodeParts, BarcodeType } from "./barcode/symbologies.js";
export type { Confidence, ConfidenceOptions } from "./confidence.js";
export type { SegmentLook } from "./lcd/ink.js";
export { type LcdLayout, type LcdOptions, learnLcdLayout } from "./lcd/layout.js";
export { type LcdDigit, type LcdReading, type ReadLcdOptions, readLcd } from "./lcd/read.js";
export type { NeedleLook } from "./meter/polar.js";
export { type MeterReading, type ReadMeterOptions, readMeter } from "./meter/read.js";
export { type MeterArc, type MeterMark, type MeterScale, meterArc } from "./meter/scale.js";
