import { check, checkOptions } from "../../checks/check.js";
import { number, oneOf } from "../../checks/rules.js";
import { optionalArea } from "../../image/area.js";
import type { Accepted } from "../../image/checks.js";
import type { Depth } from "../../image/formats.js";
import { Image } from "../../image/image.js";
import { type Arithmetic, type Comparison, pointKernels } from "../../native/point.js";
import { type Operand, type Operands, operandsOf } from "./operands.js";
import { aDepth, mapPoints, type PixelOptions, pointRules, writeByValue } from "./point.js";

/** Options of the arithmetic operators. Pixels outside `roi` keep the value of `a`. */
export interface ArithmeticOptions extends PixelOptions {
  /** Of the result, which is rounded and saturated to it. @defaultValue the wider of the operands' */
  readonly depth?: Depth;
}

/** Options of {@link divide}. */
export interface DivideOptions extends ArithmeticOptions {
  /** Multiplies the quotient before it is rounded. @defaultValue 1 */
  readonly scale?: number;
}

type Operator = Arithmetic | Comparison;

const rules = { ...pointRules, depth: aDepth };
const divideRules = { ...rules, scale: number(-1e39, 1e39) };
const aComparison = oneOf(["<", "<=", "==", ">=", ">"]);
const ON_COMPLEX: readonly Operator[] = ["add", "subtract", "average", "multiply", "divide"];
const ORDERED: Accepted = { kinds: ["gray", "rgb", "hsl", "binary", "labels"] };

function checkDivisor(caller: string, { b, kind }: Operands): void {
  if (b instanceof Image) return;
  const isZero = kind === "complex" ? b.every((part) => part === 0) : b.includes(0);
  if (isZero) throw new RangeError(`${caller}: the divisor b is 0; pass another number`);
}

function operate(
  caller: string,
  operator: Operator,
  first: Image,
  second: Operand,
  options: DivideOptions,
): Image {
  checkOptions<ArithmeticOptions>(caller, options, operator === "divide" ? divideRules : rules);
  // A number means the same in each channel here, even of hsl, or multiplying would erase the hue.
  const isSpread = typeof second === "number" && first?.kind === "hsl";
  const given = isSpread ? [second, second, second] : second;
  const operands = operandsOf(caller, first, given, ON_COMPLEX.includes(operator) ? {} : ORDERED);
  if (operator === "divide" || operator === "modulo") checkDivisor(caller, operands);
  const { a, b } = operands;
  const { depth = operands.depth, into, scale } = options;
  const selects = operator === "minimum" || operator === "maximum" || caller === "clearWhere";
  const kind = a.channels > 1 || (selects && depth === a.depth) ? operands.kind : "gray";
  const area = optionalArea(caller, a, options);
  return mapPoints(caller, a, { area, into, kind, depth }, (source, target) => {
    const hasOwnLanes =
      ["add", "subtract"].includes(operator) && Number.isInteger(second) && Number(second) >= 0;
    if (typeof second === "number" && a.depth === "u8" && !hasOwnLanes) {
      writeByValue(source, target, (from, to) => {
        const constant = new Float64Array(from.channels).fill(second);
        pointKernels.combineSamples(operator, from, constant, to, scale);
      });
    } else pointKernels.combineSamples(operator, source, b, target, scale);
  });
}

/** `a + b`, saturated. Pass a wider `depth` to keep large sums. */
export function add(a: Image, b: Operand, options: ArithmeticOptions = {}): Image {
  return operate("add", "add", a, b, options);
}

/** `a - b`, saturated, so 0 at least for unsigned depths. `depth: "i16"` keeps the sign. */
export function subtract(a: Image, b: Operand, options: ArithmeticOptions = {}): Image {
  return operate("subtract", "subtract", a, b, options);
}

/** `a * b`, rounded and saturated. Spectra multiply as complex numbers. */
export function multiply(a: Image, b: Operand, options: ArithmeticOptions = {}): Image {
  return operate("multiply", "multiply", a, b, options);
}

/**
 * `a * scale / b`, rounded and saturated. Where a pixel of `b` is 0, integers saturate (0 / 0 gives
 * 0) and floats become infinite or NaN.
 *
 * @example
 * const even = divide(photo, emptyStage, { scale: 200 }); // shading correction
 */
export function divide(a: Image, b: Operand, options: DivideOptions = {}): Image {
  return operate("divide", "divide", a, b, options);
}

/** The remainder of `a / b`, with the sign of `a`. Where a pixel of `b` is 0 it is 0, or NaN in floats. */
export function modulo(a: Image, b: Operand, options: ArithmeticOptions = {}): Image {
  return operate("modulo", "modulo", a, b, options);
}

/** `(a + b) / 2`, rounded. */
export function average(a: Image, b: Operand, options: ArithmeticOptions = {}): Image {
  return operate("average", "average", a, b, options);
}

/** The smaller of `a` and `b` at each pixel; NaN if either is. */
export function minimum(a: Image, b: Operand, options: ArithmeticOptions = {}): Image {
  return operate("minimum", "minimum", a, b, options);
}

/** The larger of `a` and `b` at each pixel; NaN if either is. */
export function maximum(a: Image, b: Operand, options: ArithmeticOptions = {}): Image {
  return operate("maximum", "maximum", a, b, options);
}

/** How far `a` and `b` are apart at each pixel, whichever is larger. */
export function absoluteDifference(a: Image, b: Operand, options: ArithmeticOptions = {}): Image {
  return operate("absoluteDifference", "absoluteDifference", a, b, options);
}

/**
 * 0 where a test of `a` against `b` holds, and `a` elsewhere. No test holds for NaN.
 *
 * @example
 * clearWhere(image, "<", 30);
 */
export function clearWhere(
  a: Image,
  test: Comparison,
  b: Operand,
  options: ArithmeticOptions = {},
): Image {
  check("clearWhere", "test", test, aComparison);
  return operate("clearWhere", test, a, b, options);
}
