import { bind } from "./addon.js";
import type { Pixels, Runs } from "./pixels.js";

/** How colours are sorted into bins. */
export interface Binning {
  readonly sectors: number;
  readonly vividFrom: number;
}

/** What the shape stage compares. The addon caches what it learns from these pixels. */
export interface Shape {
  readonly gray: Pixels;
  readonly mask?: Pixels;
  /** Weights of red, green and blue and an offset, if `gray` is not the luminance. */
  readonly mix?: readonly number[];
}

/** A template's colours, -1 in an ignored bin, and the window in which colour location counts. */
export interface Colors extends Binning {
  readonly shares: readonly number[];
  readonly windowWidth: number;
  readonly windowHeight: number;
}

/** A centre in pixels and an angle in degrees. */
export interface Pose {
  readonly x: number;
  readonly y: number;
  readonly angle: number;
}

/** A template's rectangle at a pose. */
export interface Footprint extends Pose {
  readonly width: number;
  readonly height: number;
}

/** Scores and weights run from 0 to 1 here. */
export interface Query {
  readonly angles: readonly (readonly number[])[];
  readonly minScore: number;
  readonly maxOverlap: number;
  readonly minContrast: number;
  readonly maxMatches?: number;
  /** Asks only for centres this near a point, and lets the template hang over the area's edge. */
  readonly around?: { readonly x: number; readonly y: number; readonly reach: number };
  readonly color?: {
    readonly features: string;
    readonly strategy: string;
    readonly weight: number;
  };
}

interface MatchKernels {
  learnModel(shape: Shape): void;
  /** For each match: x, y, angle, width, height, three scores, contrast and the pattern's index. */
  findPatterns(
    image: Pixels,
    runs: Runs,
    patterns: readonly (Shape & { readonly colors?: Colors })[],
    query: Query,
  ): Float64Array;
  footprintOverlap(a: Footprint, b: Footprint): number;
  /** Contrast, deviation, detail, background, three errors, and 360 scores against itself. */
  templateFacts(shape: Shape): Float64Array;
  /** Gives the size of the pixels that were compared. */
  mapScores(
    image: Pixels,
    runs: Runs,
    shape: Shape,
    angles: Query["angles"],
    scores: Pixels,
  ): number;
  straightenPatch(
    image: Pixels,
    runs: Runs,
    shape: Shape,
    pose: Pose,
    patch: Pixels,
    difference: Pixels,
  ): void;
  countColors(rgb: Pixels, runs: Runs, binning: Binning): Float64Array;
  mixChannels(rgb: Pixels, mix: readonly number[], gray: Pixels): void;
}

/** The functions of `native/binding/match.cc`. */
export const matchKernels: MatchKernels = bind();
