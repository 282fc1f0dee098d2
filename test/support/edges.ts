// Analytic images: blur 1 px, contrast 150, noise 2 gray levels.

import { blurredStep } from "../../src/geometry/blur.js";
import { createImage } from "../../src/image/index.js";
import { direction } from "../../src/roi/angles.js";
import type { Point } from "../../src/roi/types.js";
import { seededRandom } from "../../src/simulate/random.js";

/** How far a point is inside the light part of a scene, in pixels. */
export type Depth = (x: number, y: number) => number;

export function drawScene(
  width: number,
  height: number,
  depth: Depth,
  { noise = 2, blur = 1, seed = 1 } = {},
) {
  const image = createImage({ width, height });
  const { normal } = seededRandom(seed);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const z = depth(x, y) / blur;
      const light = Math.abs(z) > 6 ? Number(z > 0) : blurredStep(z);
      image.data[y * width + x] = Math.round(50 + 150 * light + (noise && noise * normal()));
    }
  }
  return image;
}

/** Light on the side that `angle` points to. */
export function halfPlane(through: Point, angle: number): Depth {
  const normal = direction(angle);
  return (x, y) => (x - through.x) * normal.x + (y - through.y) * normal.y;
}

export const disc =
  (centre: Point, radius: number): Depth =>
  (x, y) =>
    radius - Math.sqrt((x - centre.x) ** 2 + (y - centre.y) ** 2);

export function slab(centre: Point, width: number, height: number, angle = 0): Depth {
  const [along, across] = [halfPlane(centre, angle), halfPlane(centre, angle + 90)];
  return (x, y) => Math.min(width / 2 - Math.abs(along(x, y)), height / 2 - Math.abs(across(x, y)));
}

export const union =
  (...parts: Depth[]): Depth =>
  (x, y) =>
    parts.reduce((depth, part) => Math.max(depth, part(x, y)), -Infinity);

export const without =
  (whole: Depth, cut: Depth): Depth =>
  (x, y) =>
    Math.min(whole(x, y), -cut(x, y));

export const mean = (values: readonly number[]) =>
  values.reduce((sum, v) => sum + v, 0) / values.length;
export const rms = (values: readonly number[]) => Math.sqrt(mean(values.map((v) => v * v)));
export const worst = (values: readonly number[]) =>
  values.reduce((top, v) => Math.max(top, Math.abs(v)), 0);
