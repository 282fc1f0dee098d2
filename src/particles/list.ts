import { quote } from "../checks/wording.js";
import type { Image } from "../image/image.js";
import { outputImage } from "../image/output.js";
import { particleKernels } from "../native/particles.js";
import { DISPLAY } from "../result/presentation.js";
import { resultList } from "../result/result.js";
import { presentParticles, type Wording } from "./present.js";
import type { Row, Survey } from "./rows.js";
import { type ParticleSet, subset } from "./set.js";
import type { Particle } from "./types.js";

interface Origin {
  readonly set: ParticleSet;
  /** A row for each particle of the set. */
  readonly all: readonly Row[];
}

// Kept on the hidden display method, which the results of one call and their selections share. In
// a WeakMap each image would outlive its results until a full garbage collection.
const ORIGIN = Symbol("origin");

function originOf(value: unknown): Origin | undefined {
  return Reflect.get(Object(value), DISPLAY)?.[ORIGIN];
}

/** Turns the rows of a survey into a result that shows itself and remembers its pixels. */
export function particleList<T>(survey: Survey, all: readonly Row[], wording: Wording = {}): T[] {
  // A copy, because the user may sort the list in place.
  const list = resultList([...all], (rows) => presentParticles(survey, all, rows, wording));
  Reflect.set(Reflect.get(list, DISPLAY), ORIGIN, { set: survey.set, all });
  return list as T[];
}

/**
 * Draws measured particles as a binary image of the size that they were found in.
 *
 * @param particles From one call of `findParticles`, `countObjects` or `matchShape`, or any
 * selection of those.
 * @example
 * particlesToMask(findParticles(binary).filter((p) => p.width > 2 * p.height));
 */
export function particlesToMask(particles: readonly Particle[]): Image {
  const origin = Array.isArray(particles) ? originOf(particles[0] ?? particles) : undefined;
  if (!origin || particles.some((particle) => originOf(particle) !== origin)) {
    throw new TypeError(
      "particlesToMask: particles must be a list from one call of findParticles, or a filter or " +
        `slice of it (copies have lost their pixels), got ${quote(particles)}`,
    );
  }
  const wanted = new Set<unknown>(particles);
  const kept = subset(origin.set, (i) => wanted.has(origin.all[i]));
  const mask = outputImage("particlesToMask", { ...kept.image, kind: "binary", depth: "u8" });
  particleKernels.paintParticles(kept, mask);
  return mask;
}
