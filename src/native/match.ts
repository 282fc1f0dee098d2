import { bind } from "./addon.js";
import type { Handle } from "./handle.js";
import type { Pixels, Runs } from "./pixels.js";

/** How colours are sorted into bins. */
export interface Binning {
  readonly sectors: number;
  readonly vividFrom: number;
}

/** A template's samples at each level of a pyramid, and what was measured of them. */
export type Model = Handle<"pattern model">;

/** What the shape stage compares. */
export interface Shape {
  /** Absent for a flat template, which serves colour location only. */
  readonly model?: Model;
  /** Weights of red, green and blue and an offset, if the model is not of the luminance. */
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

/** A place where a pattern fits. */
export interface Hit extends Footprint {
  readonly score: number;
  readonly shapeScore: number;
  readonly colorScore: number;
  readonly contrast: number;
  /** The position of its pattern in the request. */
  readonly pattern: number;
  /** The best other pattern at this place. */
  readonly runnerUp?: { readonly pattern: number; readonly score: number };
}

/** All that a search found out. */
export interface Outcome {
  /** Best first. */
  readonly hits: Hit[];
  /** Places that score enough but hang over the area's edge, as far as the search came upon them. */
  readonly cut: Hit[];
  /** False if the template is too fine for the scan, so that even an exact copy may be missed. */
  readonly isReliable: boolean;
  /** The gray levels that one step stands for, in an image that was stretched over 16 bits. */
  readonly levelStep: number;
}

/** What in a template can mislead a search. */
export interface Flaws {
  /** The share of its variance that isolated pixels hold, and the worst of them. */
  readonly specks: { readonly share: number; readonly x: number; readonly y: number };
  /** A shift, in pixels, along which its score against itself hardly falls. */
  readonly slide?: { readonly distance: number; readonly score: number };
}

interface MatchKernels {
  learnModel(gray: Pixels, mask: Pixels | undefined): Model;
  templateFlaws(model: Model): Flaws;
  /** Scores run from 0 to 1, and angles may lie outside (-180, 180]. */
  findPatterns(
    image: Pixels,
    runs: Runs,
    patterns: readonly (Shape & { readonly colors?: Colors })[],
    query: Query,
  ): Outcome;
  /** The shape score at exactly this pose, from -1 to 1. */
  scorePose(image: Pixels, runs: Runs, shape: Shape, pose: Pose): number;
  footprintOverlap(a: Footprint, b: Footprint): number;
  templateFacts(model: Model): {
    readonly detail: number;
    readonly background: number;
    /** Standard errors for each gray level of noise. */
    readonly errors: Pose;
    /** Its score against itself at each whole degree. */
    readonly turnedScores: Float64Array;
  };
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
