import { bind } from "./addon.js";
import type { Pixels, Runs } from "./pixels.js";

/** The runs of a labels image. `owners` gives each run's place in `labels`, which ascend. */
export interface LabelRuns {
  readonly runs: Runs;
  readonly labels: Uint32Array;
  readonly owners: Uint32Array;
}

/** Without runs, each of these looks at the whole image. */
interface MeasureKernels {
  /** The count, mean, sum of squared deviations, least and greatest of the values in a range. */
  summarizeSamples(image: Pixels, runs: Runs | undefined, low: number, high: number): Float64Array;
  /** Adds to a count for each value of 8 or 16 bits, read as unsigned. */
  countValues(image: Pixels, runs: Runs | undefined, counts: Uint32Array): void;
  countInBins(
    image: Pixels,
    runs: Runs | undefined,
    counts: Uint32Array,
    low: number,
    high: number,
    span: number,
  ): void;
  /** With the top-left pixel of `labels` at `x, y` of an image of that size. */
  findLabelRuns(
    labels: Pixels,
    place: { x: number; y: number; width: number; height: number },
  ): LabelRuns;
  /** Five numbers for each owner, as `summarizeSamples` gives them. */
  summarizeOwners(image: Pixels, runs: Runs, owners: Uint32Array, count: number): Float64Array;
  /** The sums of v, x v and y v. */
  sumMoments(image: Pixels, runs: Runs): Float64Array;
  /** The means of the columns, rows, rising and falling diagonals of the box around the runs. */
  projectRuns(image: Pixels, runs: Runs): Float64Array;
}

/** The functions of `native/binding/measure.cc`. */
export const measureKernels: MeasureKernels = bind();
