// MSI (Modified Plessey). A bit is a bar and a space of one pitch, and 1 has the wide bar. A code is
// a 1, four bits a digit, a 0 and a last narrow bar.
import { at } from "../../checks/at.js";
import { bytesOf, type LineHit } from "./symbologies.js";

const MIN_DIGITS = 3;
// In pitches, of three modules each. The widest space in a code is 0.67, and the last bar 0.33.
const QUIET_PITCHES = 1.6;
const WIDEST_LAST_BAR = 0.55;
// A pitch may differ by this share from the running mean of those before it.
const PITCH_TOLERANCE = 0.22;
// A wide bar fills a third of the pitch more than a narrow one. Blur may leave this much of that.
const LEAST_DIFFERENCE = 0.15;
// A bit is measured from 0 to 1. It is clear if it lies from 0.13 to 1.07 away from a half.
const CLEAR_BIT = { distance: 0.6, tolerance: 0.47 };

/** The digit that makes Luhn's sum a multiple of 10. */
export function luhnDigit(digits: string): number {
  const sum = [...digits].reverse().reduce((total, digit, i) => {
    const value = Number(digit) * (2 - (i % 2));
    return total + (value > 9 ? value - 9 : value);
  }, 0);
  return (10 - (sum % 10)) % 10;
}

/** The widths of the bars and spaces of some digits, in modules. */
export function msiWidths(digits: string): number[] {
  const bits = [...digits].map((digit) => Number(digit).toString(2).padStart(4, "0")).join("");
  return [...`1${bits}0`].flatMap((bit) => (bit === "1" ? [2, 1] : [1, 2])).concat(1);
}

function digitsOf(shares: readonly number[]): string | undefined {
  // The start and the stop show how wide each kind of bar prints.
  const wide = at(shares, 0);
  const narrow = at(shares, shares.length - 1);
  const bits = shares.slice(1, -1).map((share) => (share - narrow) / (wide - narrow));
  const isClear = bits.every(
    (bit) => Math.abs(Math.abs(bit - 0.5) - CLEAR_BIT.distance) < CLEAR_BIT.tolerance,
  );
  if (wide - narrow < LEAST_DIFFERENCE || !isClear || bits.length % 4 !== 0) return undefined;
  const values = Array.from({ length: bits.length / 4 }, (_, i) =>
    bits
      .slice(4 * i, 4 * i + 4)
      .reduce((value, bit) => 2 * value + Math.round(Math.min(Math.max(bit, 0), 1)), 0),
  );
  const text = values.join("");
  // A plain grating would read as zeros.
  if (values.length < MIN_DIGITS || text.length > values.length || /^0+$/.test(text))
    return undefined;
  return luhnDigit(text.slice(0, -1)) === values.at(-1) ? text : undefined;
}

/** Reads a line from its edges, which run either way: a bar's start, its end, the next start... */
export function decodeMsi(edges: readonly number[]): LineHit[] {
  const hits: LineHit[] = [];
  const span = (from: number, to: number): number =>
    Math.abs((edges[to] ?? Infinity) - (edges[from] ?? -Infinity));
  for (let first = 0; first + 2 < edges.length; first += 2) {
    let pitch = span(first, first + 2);
    if (span(first - 1, first) < QUIET_PITCHES * pitch) continue;
    const shares: number[] = [];
    let last = first;
    for (; Math.abs(span(last, last + 2) / pitch - 1) < PITCH_TOLERANCE; last += 2) {
      shares.push(span(last, last + 1) / span(last, last + 2));
      pitch += (span(last, last + 2) - pitch) / 3;
    }
    const ends =
      span(last, last + 1) < WIDEST_LAST_BAR * pitch &&
      span(last + 1, last + 2) > QUIET_PITCHES * pitch;
    const text = ends && shares.length > 0 ? digitsOf(shares) : undefined;
    if (text === undefined) continue;
    const content = {
      type: "msi",
      text,
      identifier: "]M0",
      bytes: bytesOf(text),
    } as const;
    hits.push({ content, start: at(edges, first), end: at(edges, last + 1) });
  }
  return hits;
}
