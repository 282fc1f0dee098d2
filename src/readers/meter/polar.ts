// A dial unrolled into rings, and how much each place looks like a needle.
// Figures without a derivation were tuned on the photographs; the `readers` benchmark shows their effect.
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
// The share of the needle's length that is left out around the pivot.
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
    return this.likely[ring * RAYS + ((ray + 2 * RAYS) % RAYS)] as number;
  }

  /** The sum along each ray, from a ring to the tip. */
  sumsFrom(ring: number): Float32Array {
    const sums = new Float32Array(RAYS);
    for (let i = ring * RAYS; i < this.levels.length; i++)
      sums[i % RAYS] = (sums[i % RAYS] as number) + (this.levels[i] as number);
    return sums;
  }
}

function unroll(image: Image, pivot: Point, radius: number): Image {
  const step = (2 * Math.PI) / RAYS;
  const ringStep = (radius * (1 - HUB)) / RINGS;
  const matrix = Float64Array.of(step, 0, 0, 0, ringStep, radius * ringRadius(0), 0, 0);
  const across = samplesFor(1.5 * radius * step);
  const down = samplesFor(ringStep / 2);
  const map = { origin: pivot, matrix, polar: true, across, down };
  const outline = [-radius, radius].map((reach) => ({ x: pivot.x + reach, y: pivot.y + reach }));
  return sampleInstrument("readMeter", image, { width: RAYS, height: RINGS, map }, outline);
}

// The face's level is found for each sector from rays that are 9° apart over half a turn, so that it
// follows shade and glare. It is their lower third, since print and the needle raise the rest.
const FACE = { sectors: 12, rays: 21, apart: 9, rank: 7 };

function subtractFace(levels: Float32Array): Float32Array {
  const { sectors, rays: span, apart, rank } = FACE;
  const step = RAYS / sectors;
  const nearby = new Float32Array(span);
  for (let start = 0; start < levels.length; start += RAYS) {
    const ring = levels.subarray(start, start + RAYS);
    const faces = Array.from({ length: sectors }, (_, sector) => {
      for (let i = 0; i < span; i++)
        nearby[i] = ring[(sector * step + apart * (i - (span >> 1)) + RAYS) % RAYS] as number;
      return nearby.sort()[rank] as number;
    });
    for (let ray = 0; ray < RAYS; ray++) {
      const sector = Math.floor(ray / step);
      const share = (ray % step) / step;
      const face =
        (faces[sector] as number) * (1 - share) + (faces[(sector + 1) % sectors] as number) * share;
      ring[ray] = (ring[ray] as number) - face;
    }
  }
  return levels;
}

// The share of white that is added to the face's level, so that a black face has no tint.
const TINT_FLOOR = 0.25;
// With 0.5, it makes the two opponent axes of the colour hexagon.
const SIN_60 = 0.866;

// Colour less the face's own tint, along the hue in which the inner rings differ most from it.
function colorLevels({ data }: Image, gray: Float32Array): Float32Array {
  const faceOf = (plane: Float32Array): number =>
    medianOf(plane.subarray(plane.length / 2).filter((_, i) => i % 7 === 0));
  const white = gray.reduce((most, level) => Math.max(most, level), 0) || 1;
  const opponent = (red: number, green: number, blue: number): Float32Array => {
    const plane = gray.map(
      (_, i) =>
        red * (data[3 * i] as number) +
        green * (data[3 * i + 1] as number) +
        blue * (data[3 * i + 2] as number),
    );
    const tint = faceOf(plane) / (faceOf(gray) + TINT_FLOOR * white) || 0;
    return plane.map((level, i) => (level - tint * (gray[i] as number)) / white);
  };
  const us = opponent(1, -0.5, -0.5);
  const vs = opponent(0, SIN_60, -SIN_60);
  let hueU = 0;
  let hueV = 0;
  for (let i = 0; i < us.length / 2; i++) {
    const u = us[i] as number;
    const v = vs[i] as number;
    hueU += u * (u * u + v * v);
    hueV += v * (u * u + v * v);
  }
  const length = Math.hypot(hueU, hueV) || 1;
  return us.map((u, i) => (u * hueU + (vs[i] as number) * hueV) / length);
}

// Shares of the peak: what makes a ring strong, and how much a level may rise from one ring to the next.
const JOINED = { strong: 0.5, rise: 0.02 };

// Dims what is not joined to the innermost strong ring, such as the needle of the next dial.
function keepConnected(levels: Float32Array): Float32Array {
  const peak = levels.reduce((most, level) => Math.max(most, level), 0);
  const start = Math.floor(
    Math.max(
      levels.findIndex((level) => level > JOINED.strong * peak),
      0,
    ) / RAYS,
  );
  for (let ring = start + 1; ring < RINGS; ring++) {
    const inside = (ray: number): number =>
      levels[(ring - 1) * RAYS + ((ray + RAYS) % RAYS)] as number;
    for (let ray = 0; ray < RAYS; ray++) {
      const limit = Math.max(inside(ray - 1), inside(ray), inside(ray + 1), 0) + JOINED.rise * peak;
      levels[ring * RAYS + ray] = Math.min(levels[ring * RAYS + ray] as number, limit);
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
