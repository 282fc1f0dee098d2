// A tilted camera with a distorting lens, looking at a plane that is measured in millimetres.

import { check } from "../checks/check.js";
import { integer, number } from "../checks/rules.js";
import { blurredStep } from "../geometry/blur.js";
import { ZERO } from "../geometry/vectors.js";
import type { Image } from "../image/image.js";
import { allocateImage } from "../image/output.js";
import { DEGREE, offsetPoint } from "../roi/angles.js";
import { aPoint } from "../roi/rules.js";
import type { Point } from "../roi/types.js";
import { seededRandom } from "./random.js";

/** The simulated camera. It sees about 160 mm across, centred on 0, 0. */
export interface LensOptions {
  /** In pixels, 64 to 4096. @defaultValue 800 */
  readonly width?: number;
  /** In pixels, from a quarter of `width` to all of it. @defaultValue three quarters of `width` */
  readonly height?: number;
  /** Degrees from straight down, 0 to 50. @defaultValue 15 */
  readonly tilt?: number;
  /** The share by which the corners are drawn in, -0.2 to 0.2; barrel is positive. @defaultValue 0.08 */
  readonly distortion?: number;
  /** The deviation of the blur, in pixels. @defaultValue 1 */
  readonly blur?: number;
  /** The deviation of the noise, in gray levels. @defaultValue 2 */
  readonly noise?: number;
  /** The same seed gives the same noise. @defaultValue 1 */
  readonly seed?: number;
}

/** The true map between pixels and the plane, in millimetres with y down. */
export interface TrueMap {
  toWorld(pixel: Point): Point;
  toPixel(world: Point): Point;
}

/** The rules for {@link LensOptions}. */
export const lensRules = {
  width: integer(64, 4096),
  height: integer(16, 4096),
  tilt: number(0, 50),
  distortion: number(-0.2, 0.2),
  blur: number(0.3, 10),
  noise: number(0, 100),
  seed: integer(),
};

const FIELD = 160;
const WORKING_DISTANCE = 250;
// The camera leans about a slanted axis and is slightly rolled, so nothing lines up by luck.
const [LEAN, ROLL] = [25, 1.5];

const sizeOf = ({ width = 800, height = Math.round(0.75 * width) }: LensOptions) => ({
  width,
  height,
});

/** The map of the camera that checked options describe. */
export function trueMap(caller: string, options: LensOptions): TrueMap {
  const { width, height } = sizeOf(options);
  check(caller, "height", height, integer(Math.ceil(width / 4), width));
  const { tilt = 15, distortion = 0.08 } = options;
  const middle = { x: (width - 1) / 2, y: (height - 1) / 2 };
  const scale = width / FIELD;
  const [cos, recession] = [Math.cos(tilt * DEGREE), Math.sin(tilt * DEGREE) / WORKING_DISTANCE];
  const k = (distortion * (1 - distortion) ** 2) / (middle.x ** 2 + middle.y ** 2);
  return {
    toPixel(world) {
      const { x, y } = offsetPoint(ZERO, -LEAN, world.x, world.y);
      const zoom = scale / (1 - y * recession);
      const [u, v] = [x * zoom, y * cos * zoom];
      const shrink = 1 - k * (u * u + v * v);
      return offsetPoint(middle, LEAN + ROLL, u * shrink, v * shrink);
    },
    toWorld(pixel) {
      const { x, y } = offsetPoint(ZERO, -LEAN - ROLL, pixel.x - middle.x, pixel.y - middle.y);
      const bend = k * (x * x + y * y);
      let grow = 1;
      for (let round = 0; round < 6; round++) {
        grow -= (grow - bend * grow * grow * grow - 1) / (1 - 3 * bend * grow * grow);
      }
      const [u, v] = [(x * grow) / scale, (y * grow) / scale / cos];
      return offsetPoint(ZERO, LEAN, u / (1 + v * recession), v / (1 + v * recession));
    },
  };
}

/** The same map for users, who may pass it anything. */
export function guarded(map: TrueMap): TrueMap {
  const checking = (name: keyof TrueMap) => (point: Point) => {
    check(name, "point", point, aPoint);
    return map[name](point);
  };
  return { toWorld: checking("toWorld"), toPixel: checking("toPixel") };
}

let lastRays: { readonly key: string; readonly rays: Float32Array } | undefined;

// The world position of each pixel and of a border round them. A camera asks for the same each frame.
function raysOf(map: TrueMap, options: LensOptions): Float32Array {
  const { width, height } = sizeOf(options);
  const key = JSON.stringify([width, height, options.tilt, options.distortion]);
  if (lastRays?.key === key) return lastRays.rays;
  const rays = new Float32Array(2 * (width + 2) * (height + 2));
  for (let y = -1, at = 0; y <= height; y++) {
    for (let x = -1; x <= width; x++) {
      const world = map.toWorld({ x, y });
      rays[at++] = world.x;
      rays[at++] = world.y;
    }
  }
  lastRays = { key, rays };
  return rays;
}

// Drawing from a table is many times faster than the logarithm and cosine of a fresh deviate.
const DEVIATES = 1 << 16;
let deviates: Float32Array | undefined;

/**
 * Photographs a scene in gray levels 50 and 200. `depth` says how many millimetres a point is inside
 * its light part, and is negative in the dark part.
 */
export function photograph(
  caller: string,
  map: TrueMap,
  options: LensOptions,
  depth: (x: number, y: number) => number,
): Image {
  const { width, height } = sizeOf(options);
  const { blur = 1, noise = 2, seed = 1 } = options;
  const rays = raysOf(map, options);
  const depths = new Float32Array(rays.length / 2);
  for (let i = 0; i < depths.length; i++) depths[i] = depth(rays[2 * i] ?? 0, rays[2 * i + 1] ?? 0);
  deviates ??= Float32Array.from({ length: DEVIATES }, seededRandom(0).normal);
  const { uniform } = seededRandom(seed);
  const image = allocateImage(caller, { width, height, kind: "gray", depth: "u8" });
  const levels = new Uint8ClampedArray(image.data.buffer, 0, width * height);
  const stride = width + 2;
  for (let y = 0; y < height; y++) {
    for (let x = 0, at = (y + 1) * stride + 1; x < width; x++, at++) {
      const here = depths[at] ?? 0;
      const dx = (depths[at + 1] ?? 0) - (depths[at - 1] ?? 0);
      const dy = (depths[at + stride] ?? 0) - (depths[at - stride] ?? 0);
      const spread = (blur * Math.sqrt(dx * dx + dy * dy)) / 2;
      const light = Math.abs(here) >= 5 * spread ? Number(here > 0) : blurredStep(here / spread);
      levels[y * width + x] = 50 + 150 * light + noise * (deviates[uniform(0, DEVIATES) | 0] ?? 0);
    }
  }
  return image;
}
