import { bind } from "./addon.js";
import type { Pixels } from "./pixels.js";

/** Chains of segments: `x, y` pairs, and for each chain the vertex after its last. */
export interface PackedPaths {
  readonly vertices: Float64Array;
  readonly ends: Uint32Array;
}

/** What counts as an edge, with nothing left to a default. */
export interface EdgeSettings {
  readonly minContrast: number;
  readonly width: number;
  readonly steepness: number;
  readonly polarity: "any" | "rising" | "falling";
  readonly select: "all" | "first" | "last" | "firstAndLast" | "strongest";
  readonly subpixel: boolean;
}

type Source = Pixels & { readonly kind: string };

interface EdgeKernels {
  /** Five numbers an edge: its path, x, y, its distance along the path and its signed contrast. */
  scanEdges(image: Source, paths: PackedPaths, settings: EdgeSettings): Float64Array;
  /** The largest magnitude on the paths. */
  scanPeak(image: Source, paths: PackedPaths): number;
  /** Levels one pixel apart on a single path; NaN off the image. */
  scanProfile(image: Source, path: PackedPaths): Float32Array;
  /** The contrast at each of those samples. */
  scanContrast(image: Source, path: PackedPaths, settings: EdgeSettings): Float32Array;
}

/** The functions of `native/binding/edges.cc`. */
export const edgeKernels: EdgeKernels = bind();
