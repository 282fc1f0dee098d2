import { bind } from "./addon.js";
import type { Pixels, Runs } from "./pixels.js";

/** Pixels between the nodes of a mesh. The first lies one step before pixel 0. */
export const MESH_STEP = 16;

/** How many nodes a mesh has along a side. */
export const meshNodes = (pixels: number): number => Math.ceil(pixels / MESH_STEP) + 3;

interface CalibrationKernels {
  /** Five numbers a blob: x, y and the central moments xx, xy, yy. */
  findRoundBlobs(mask: Pixels, area: Runs): Float64Array;
  /**
   * A guess is those five and the distance to the next dot in radii. A dot is those five, its area,
   * its contrast (0 if there is none) and the noise around it.
   */
  measureDots(gray: Pixels, guesses: Float64Array, dark: boolean): Float64Array;
  /** `mesh` holds the source's x and y for each node, row by row. `fill` is one pixel. */
  warpMesh(
    source: Pixels,
    target: Pixels,
    mesh: Float64Array,
    bilinear: boolean,
    fill: Pixels,
  ): void;
  /** Three numbers a point: x, y and its error. */
  mapErrors(points: Float32Array, target: Pixels): void;
}

/** The functions of `native/binding/calibration.cc`. */
export const calibrationKernels: CalibrationKernels = bind();
