// A dial unrolled into rings, and how much each place looks like a needle.

import { medianOf } from "../../geometry/vectors.js";
import type { Image } from "../../image/image.js";
import { luminanceOf } from "../../image/luminance.js";
import type { Point } from "../../roi/types.js";
import { sampleInstrument, samplesFor } from "../patch.js";

/** How a needle differs from the face. */
export type NeedleLook = "dark" | "bright" | "colored";

/** Rays in a turn. Ray `i` points at `i` degrees. */
export const RAYS = 360;
/** Rings, from the hub to the tip. */
export const RINGS = 32;
const HUB = 0.2;

/** A ring's radius as a share of the needle's length. */
export const ringRadius = (ring: number): number => HUB + ((1 - HUB) * (ring + 0.5)) / RINGS;

/** Levels in rings of rays: 0 is the face, and more is more like the needle. */
export class Rings {
  constructor(
    readonly look: NeedleLook,
    private readonly levels: Float32Array,
    /** The same without what cannot be the needle. */
    private readonly likely = levels,
  ) {}

  at(ring: number, ray: number): number {
    return this.likely[ring * RAYS + ((ray + 2 * RAYS) % RAYS)] ?? 0;
  }

  /** The sum along each ray, from a ring to the tip. */
  sumsFrom(ring: number): Float32Array {
    const sums = new Float32Array(RAYS);
    for (let i = ring * RAYS; i < this.levels.length; i++)
      sums[i % RAYS] = (sums[i % RAYS] ?? 0) + (this.levels[i] ?? 0);
    return sums;
  }
}

function unroll(image: Image, pivot: Point, radius: number): Image {
  const [step, ringStep] = [(2 * Math.PI) / RAYS, (radius * (1 - HUB)) / RINGS];
  const matrix = Float64Array.of(step, 0, 0, 0, ringStep, radius * ringRadius(0), 0, 0);
  const [across, down] = [samplesFor(1.5 * radius * step), samplesFor(ringStep / 2)];
  const map = { origin: pivot, matrix, polar: true, across, down };
  const outline = [-radius, radius].map((reach) => ({ x: pivot.x + reach, y: pivot.y + reach }));
  return sampleInstrument("readMeter", image, { width: RAYS, height: RINGS, map }, outline);
}

// The face's level is the median of each quarter turn, so that it follows shade and glare.
function subtractFace(levels: Float32Array): Float32Array {
  const [sectors, span] = [12, 21];
  const step = RAYS / sectors;
  const nearby = new Float32Array(span);
  for (let start = 0; start < levels.length; start += RAYS) {
    const ring = levels.subarray(start, start + RAYS);
    const faces = Array.from({ length: sectors }, (_, sector) => {
      for (let i = 0; i < span; i++)
        nearby[i] = ring[(sector * step + 9 * (i - 10) + RAYS) % RAYS] ?? 0;
      return nearby.sort()[7] ?? 0;
    });
    for (let ray = 0; ray < RAYS; ray++) {
      const [sector, share] = [Math.floor(ray / step), (ray % step) / step];
      const face =
        (faces[sector] ?? 0) * (1 - share) + (faces[(sector + 1) % sectors] ?? 0) * share;
      ring[ray] = (ring[ray] ?? 0) - face;
    }
  }
  return levels;
}

// Colour less the face's own tint, along the hue in which the inner rings differ most from it.
function colorLevels({ data }: Image, gray: Float32Array): Float32Array {
  const faceOf = (plane: Float32Array): number =>
    medianOf(plane.subarray(plane.length / 2).filter((_, i) => i % 7 === 0));
  const white = gray.reduce((most, level) => Math.max(most, level), 0) || 1;
  const opponent = (red: number, green: number, blue: number): Float32Array => {
    const plane = gray.map(
      (_, i) =>
        red * (data[3 * i] ?? 0) + green * (data[3 * i + 1] ?? 0) + blue * (data[3 * i + 2] ?? 0),
    );
    const tint = faceOf(plane) / (faceOf(gray) + 0.25 * white) || 0;
    return plane.map((level, i) => (level - tint * (gray[i] ?? 0)) / white);
  };
  const [us, vs] = [opponent(1, -0.5, -0.5), opponent(0, 0.866, -0.866)];
  let [hueU, hueV] = [0, 0];
  for (let i = 0; i < us.length / 2; i++) {
    const [u, v] = [us[i] ?? 0, vs[i] ?? 0];
    hueU += u * (u * u + v * v);
    hueV += v * (u * u + v * v);
  }
  const length = Math.hypot(hueU, hueV) || 1;
  return us.map((u, i) => (u * hueU + (vs[i] ?? 0) * hueV) / length);
}

// Dims what is not joined to the innermost strong ring, such as the needle of the next dial.
function keepConnected(levels: Float32Array): Float32Array {
  const peak = levels.reduce((most, level) => Math.max(most, level), 0);
  const start = Math.floor(
    Math.max(
      levels.findIndex((level) => level > 0.5 * peak),
      0,
    ) / RAYS,
  );
  for (let ring = start + 1; ring < RINGS; ring++) {
    const inside = (ray: number): number => levels[(ring - 1) * RAYS + ((ray + RAYS) % RAYS)] ?? 0;
    for (let ray = 0; ray < RAYS; ray++) {
      const limit = Math.max(inside(ray - 1), inside(ray), inside(ray + 1), 0) + 0.02 * peak;
      levels[ring * RAYS + ray] = Math.min(levels[ring * RAYS + ray] ?? 0, limit);
    }
  }
  return levels;
}

/** The dial as each of these kinds of needle would stand out in it. */
export function ringsOf(
  image: Image,
  pivot: Point,
  radius: number,
  looks: readonly NeedleLook[],
): Rings[] {
  const patch = unroll(image, pivot, radius);
  const gray = luminanceOf("readMeter", patch).data as Float32Array;
  return looks.map((look) => {
    if (look !== "colored")
      return new Rings(look, subtractFace(gray.map((level) => (look === "dark" ? -level : level))));
    const levels = colorLevels(patch, gray);
    return new Rings(look, levels, keepConnected(levels.slice()));
  });
}
