import { bind } from "./addon.js";
import type { Pixels, Runs } from "./pixels.js";

/**
 * For each neighbour that a pattern looks at: dx, dy, the value that it must hold, and the rows of
 * the centre on which it counts (1 even, 2 odd, 3 both).
 */
export type Cells = Int32Array;

/** What to do where a pattern matches. Off the image is 0. */
export type Effect = "hitMiss" | "thin" | "thicken";

/** How to flood. `native/kernels/binary/watershed.h` explains each. */
export interface Flooding {
  readonly diagonal: boolean;
  readonly lines: boolean;
  readonly fromPeaks: boolean;
  readonly hasMarkers: boolean;
  readonly minDepth: number;
}

interface BinaryKernels {
  applyBinaryPattern(source: Pixels, cells: Cells, effect: Effect, times: number, to: Pixels): void;
  skeletonize(source: Pixels, method: "L" | "M" | "inverse", target: Pixels): void;
  separateCores(source: Pixels, cores: Pixels, target: Pixels): void;
  euclideanDistance(binary: Pixels, distances: Pixels): void;
  erosionCount(binary: Pixels, element: Cells, counts: Pixels): void;
  spreadLabels(labels: Pixels): void;
  floodBasins(heights: Pixels, area: Runs, flooding: Flooding, labels: Pixels): void;
}

/** The functions of `native/binding/binary.cc`. */
export const binaryKernels: BinaryKernels = bind();
