import fc from "fast-check";
import type { Depth, Image, Kind } from "../../../src/index.js";
import { awkwardSize, noiseImage } from "../../support/images.js";
import { python } from "../../support/oracle.js";

export const NUMERIC_DEPTHS = ["u8", "u16", "i16", "f32"] as const;
export const ALL_DEPTHS = [...NUMERIC_DEPTHS, "u32"] as const;

/** Noise of awkward sizes, gray or in colour. */
export function awkwardImage(depth: Depth, kinds: readonly Kind[] = ["gray", "gray", "rgb"]) {
  const kind = fc.constantFrom(...(depth === "u32" ? (["gray"] as const) : kinds));
  return fc
    .tuple(awkwardSize, kind, fc.nat())
    .map(([{ width, height }, kind, seed]) => noiseImage(width, height, { kind, depth, seed }));
}

/** Checks a property on seeded cases. Shrinking would only repeat slow calls to the oracle. */
export function forAll<T>(cases: fc.Arbitrary<T>, runs: number, body: (value: T) => Promise<void>) {
  return fc.assert(fc.asyncProperty(cases, body), {
    numRuns: runs,
    endOnFailure: true,
    unbiased: true,
  });
}

export const oddUpTo = (most: number) => fc.nat((most - 1) / 2).map((half) => 2 * half + 1);

/**
 * Evaluates a Python expression of `p`, each channel in turn as doubles, and gives the samples
 * unrounded. `windows(p, w, h)` has each pixel's mirrored neighbourhood on its last two axes.
 */
export function perChannel(source: Image, expression: string, inputs: object = {}) {
  const code = `
    def windows(p, w, h):
        padded = np.pad(p, ((h // 2, (h - 1) // 2), (w // 2, (w - 1) // 2)), "symmetric")
        return np.lib.stride_tricks.sliding_window_view(padded, (h, w))
    planes = np.moveaxis(np.atleast_3d(source).astype(float), 2, 0)
    np.dstack([${expression.replaceAll("\n", " ")} for p in planes]).ravel()`;
  return python<number[]>(code, { source, ...inputs });
}

const LIMITS = { u8: [0, 255], u16: [0, 65535], i16: [-32768, 32767], u32: [0, 2 ** 32 - 1] };

/** Values as a depth stores them: halves away from zero, then saturated. */
export function stored(values: readonly number[], depth: Depth) {
  if (depth === "f32") return values;
  const [min, max] = LIMITS[depth];
  return values.map((v) => Math.min(Math.max(Math.sign(v) * Math.round(Math.abs(v)), min), max));
}

/** Rows with odd sides. */
export function matrixOf(cell: fc.Arbitrary<number>, longestSide: number) {
  const exactly = (length: number) => ({ minLength: length, maxLength: length });
  return fc
    .tuple(oddUpTo(longestSide), oddUpTo(longestSide))
    .chain(([width, height]) => fc.array(fc.array(cell, exactly(width)), exactly(height)));
}
