// How numbers are written wherever a result is shown. The browser's code uses this too.

// From here on a double has no digits to spare, and an exponent reads better.
const LONGEST_WHOLE = 2 ** 53;

/** A number to so many significant digits. Those before the point are all kept, never made zeros. */
export function significant(value: number, digits: number): string {
  const size = Math.abs(value);
  if (size > LONGEST_WHOLE) return Number(value.toPrecision(digits)).toExponential();
  return String(Number(size >= 10 ** digits ? value.toFixed(0) : value.toPrecision(digits)));
}

/** The ends of a range, to at least so many significant digits, and to enough to show its width. */
export function rangeEnds(low: number, high: number, digits: number): [string, string] {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const needed = Math.ceil(Math.log10(size / Math.abs(high - low))) + 2;
  const shown = Number.isFinite(needed) ? Math.min(Math.max(digits, needed), 15) : digits;
  return [significant(low, shown), significant(high, shown)];
}
