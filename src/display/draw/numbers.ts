import { significant } from "../../result/numbers.js";

/** A number to `digits` decimals, or else to six significant digits and all before the point. */
export function numberText(value: number, digits?: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (digits !== undefined) return value.toFixed(digits).replace(/^-(?=[0.]*$)/, "");
  return significant(value, 6);
}

/** A number to four significant digits, for labels. Digits before the point are all kept. */
export function shortNumber(value: number): string {
  return significant(value, 4);
}
