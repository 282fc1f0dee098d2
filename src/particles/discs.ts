// The discs of a set of particles, as the kernel gives them.

import { at } from "../checks/at.js";
import { withoutFill } from "../image/coverage.js";
import { pixelOf } from "../image/value.js";
import { imageKernels } from "../native/image.js";
import { particleKernels } from "../native/particles.js";
import { pixelColumns } from "./columns.js";
import { distanceMap } from "./distance.js";
import { borderContacts, findSet, type ParticleSet, paintSet, subset } from "./set.js";

// A particle's first run and its area tell it from any other, and from a part of itself.
function keysOf(caller: string, set: ParticleSet): string[] {
  return Array.from(pixelColumns(caller, set)("area"), (area, i) => {
    const first = 3 * at(set.spans, 2 * i);
    return `${set.runs.subarray(first, first + 3)},${area}`;
  });
}

// A roi that is a particle's own outline shows none of the background, and yet cuts nothing off.
function discsOfOutlined(caller: string, rimless: ParticleSet): Float64Array {
  const everywhere = findSet(caller, rimless.image);
  const contacts = borderContacts(everywhere);
  const whole = new Set(keysOf(caller, everywhere).filter((_, i) => !contacts[i]));
  const keys = keysOf(caller, rimless);
  const outlined = subset(rimless, (i) => whole.has(at(keys, i)));
  return particleKernels.findDiscs(outlined, distanceMap(paintSet(caller, outlined)));
}

/** For one disc after another: x, y, radius, area, and 1 if the edge of the view cuts it. */
export function discsOf(caller: string, set: ParticleSet): Float64Array {
  const { image, area } = set;
  const isWhole = area.pixels === image.width * image.height;
  if (isWhole && !image.footprint) return particleKernels.findDiscs(set, distanceMap(image));
  const view = withoutFill(image, area.runs);
  const seen = image.footprint
    ? { ...set, ...particleKernels.findComponents(image, view, true, false) }
    : set;
  const mask = paintSet(caller, seen);
  const distances = distanceMap(mask);
  imageKernels.fillOutsideRuns(distances, view, pixelOf(caller, "fill", distances, -1));
  const discs = particleKernels.findDiscs(seen, distances);
  imageKernels.fillOutsideRuns(mask, view, pixelOf(caller, "fill", mask, 1));
  const hasRim = particleKernels.measureParticleContact(
    { ...seen, diagonal: false },
    imageKernels.findRuns(mask),
  );
  const rimless = subset(seen, (i) => !hasRim[i]);
  if (rimless.labels.length === 0) return discs;
  return Float64Array.from([...discs, ...discsOfOutlined(caller, rimless)]);
}
