import { bind } from "./addon.js";
import type { Pixels } from "./pixels.js";

/** The shape of a curve from 0, 0 to 1, 1. `steps` are its values on equal parts of the way. */
export type CurveShape =
  | { readonly shape: "power"; readonly power: number }
  | { readonly shape: "log" | "exp" }
  | { readonly shape: "steps"; readonly steps: Float64Array };

/** A curve that takes values from `low` to `high` to values from `first` to `last`. */
export type Curve = CurveShape & {
  readonly low: number;
  readonly high: number;
  readonly first: number;
  readonly last: number;
};

/** Operators that round and saturate. */
export type Arithmetic =
  | "add"
  | "subtract"
  | "average"
  | "minimum"
  | "maximum"
  | "absoluteDifference"
  | "multiply"
  | "divide"
  | "modulo";

/** Operators on the bits of images of one depth. */
export type Bitwise = "and" | "nand" | "or" | "nor" | "xor" | "xnor" | "andNot";

/** A test of the first operand against the second. */
export type Comparison = "<" | "<=" | "==" | ">=" | ">";

interface PointKernels {
  /** `tables` has a column for every source value, and one row or one for each channel. */
  applyTables(source: Pixels, target: Pixels, tables: Pixels): void;
  applyCurve(source: Pixels, target: Pixels, curve: Curve): void;
  /** An array is a constant for each channel. A comparison clears `a` where it holds. */
  combineSamples(
    operator: Arithmetic | Bitwise | Comparison,
    a: Pixels | Float64Array,
    b: Pixels | Float64Array,
    target: Pixels,
    dividendFactor?: number,
  ): void;
}

/** The functions of `native/binding/point.cc`. */
export const pointKernels: PointKernels = bind();
