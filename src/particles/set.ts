import { oneOf, type Rule } from "../checks/rules.js";
import { type Area, type AreaOptions, resolveArea } from "../image/area.js";
import { checkImage } from "../image/checks.js";
import { withoutFill } from "../image/coverage.js";
import type { Image } from "../image/image.js";
import { outputImage } from "../image/output.js";
import { type ParticleRuns, particleKernels } from "../native/particles.js";
import type { ConnectivityOptions } from "./types.js";

/** The particles of an image, as runs, and where they were looked for. */
export interface ParticleSet extends ParticleRuns {
  readonly image: Image;
  readonly area: Area;
}

/** 4 or 8. */
export const aConnectivity: Rule<number> = oneOf([4, 8]);

/** Throws unless `image` is binary, naming `threshold`. */
export function checkBinary(caller: string, image: Image, name = "image"): void {
  checkImage(caller, image, { kinds: ["binary"], name });
}

/** Throws unless `image` is binary or holds labels. */
export function checkSegmented(caller: string, image: Image, name = "image"): void {
  checkImage(caller, image, { kinds: ["binary", "labels"], name });
}

/** The particles of a checked image. In a label image, only pixels of one value are joined. */
export function findSet(
  caller: string,
  image: Image,
  options: AreaOptions & ConnectivityOptions = {},
): ParticleSet {
  const area = resolveArea(caller, image, options);
  const diagonal = options.connectivity !== 4;
  const found = particleKernels.findComponents(image, area.runs, diagonal, image.kind === "labels");
  return { width: image.width, height: image.height, diagonal, image, area, ...found };
}

/** For each particle, 1 if it reaches the edge of the image, of the area, or of a moved picture's fill. */
export function borderContacts(set: ParticleSet): Float64Array {
  return particleKernels.measureParticleContact(set, withoutFill(set.image, set.area.runs));
}

/** The particles whose index passes a test. They keep their order and labels. */
export function subset(set: ParticleSet, keep: (index: number) => boolean): ParticleSet {
  const [spans, labels] = [new Uint32Array(set.spans.length), new Uint32Array(set.labels.length)];
  let count = 0;
  set.labels.forEach((label, i) => {
    if (!keep(i)) return;
    spans[2 * count] = set.spans[2 * i] ?? 0;
    spans[2 * count + 1] = set.spans[2 * i + 1] ?? 0;
    labels[count++] = label;
  });
  return { ...set, spans: spans.subarray(0, 2 * count), labels: labels.subarray(0, count) };
}

/** An image like the one that the particles came from, with only them in it. */
export function paintSet(caller: string, set: ParticleSet, into?: Image): Image {
  const target = outputImage(caller, set.image, into);
  particleKernels.paintParticles(set, target, target.kind === "labels" ? set.labels : undefined);
  return target;
}

/** Writes the labels of a label image, or the numbers of a binary one's particles, to `target`. */
export function copyLabels(
  caller: string,
  image: Image,
  target: Image,
  { connectivity }: ConnectivityOptions = {},
): void {
  if (image.kind === "labels") target.data.set(image.data);
  else {
    const set = findSet(caller, image, { connectivity });
    particleKernels.paintParticles(set, target, set.labels);
  }
}
