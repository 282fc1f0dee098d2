/** A number to `digits` decimals, or else to six significant digits. Integers stay whole. */
export function numberText(value: number, digits?: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (digits !== undefined) return value.toFixed(digits).replace(/^-(?=[0.]*$)/, "");
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
}

/** A number to four significant digits, for labels. Digits before the point are all kept. */
export function shortNumber(value: number): string {
  const isWhole = Math.abs(value) >= 1000 && Math.abs(value) < 1e10;
  return String(isWhole ? Math.round(value) : Number(value.toPrecision(4)));
}
