import { bind } from "./addon.js";
import type { Pixels, Runs } from "./pixels.js";

/** Connected particles, in raster order of their first pixels. */
export interface Components {
  /** The runs of one particle after another. */
  readonly runs: Int32Array;
  /** For each particle, the index of its first run and of the one after its last. */
  readonly spans: Uint32Array;
  /** 1, 2, 3... or the values in a label image. */
  readonly labels: Uint32Array;
}

/** Particles, and the size of the image that they were found in. */
export interface ParticleRuns extends Components {
  readonly width: number;
  readonly height: number;
  /** 8-connected rather than 4-connected. */
  readonly diagonal: boolean;
}

/** The contours of several particles, end to end. A particle's outer contour comes first. */
export interface Outlines {
  /** Pairs of x and y. */
  readonly points: Float64Array;
  /** Counted in points. */
  readonly contourEnds: Uint32Array;
  /** Counted in contours. */
  readonly particleEnds: Uint32Array;
}

/** Every pixel corner on the way, the corners where it turns, or boundary pixels where it turns. */
export type OutlineStyle = "steps" | "corners" | "centers";

/** One whole column after another. `native/kernels/particles/measure.h` names them. */
type Table = Float64Array;

interface ParticleKernels {
  findComponents(image: Pixels, area: Runs, diagonal: boolean, byValue: boolean): Components;
  paintParticles(particles: ParticleRuns, target: Pixels, values?: Uint32Array): void;
  paintHulls(particles: ParticleRuns, target: Pixels): void;
  fillParticleHoles(binary: Pixels, diagonal: boolean, target: Pixels): void;
  measureParticleBoxes(particles: ParticleRuns): Table;
  measureParticleRuns(particles: ParticleRuns): Table;
  measureParticleContours(particles: ParticleRuns): Table;
  measureParticleHulls(particles: ParticleRuns): Table;
  measureParticleContact(particles: ParticleRuns, area: Runs): Table;
  measureParticleGray(particles: ParticleRuns, gray: Pixels): Table;
  /** x, y, radius, area and 1 if it is cut, of one disc after another. Distances are negative out of view. */
  findDiscs(particles: ParticleRuns, distances: Pixels): Float64Array;
  compareShapes(particles: ParticleRuns, model: ParticleRuns, tolerance: number): Table;
  traceParticles(particles: ParticleRuns, style: OutlineStyle): Outlines;
  measureMappedOutlines(steps: Outlines, withHulls: boolean): Table;
}

/** The functions of `native/binding/particles.cc`. */
export const particleKernels: ParticleKernels = bind();
