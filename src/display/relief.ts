import { checkOptions } from "../checks/check.js";
import { integer, number } from "../checks/rules.js";
import { checkImage } from "../image/checks.js";
import { type Image, withParts } from "../image/image.js";
import { luminanceOf } from "../image/luminance.js";
import { allocateImage } from "../image/output.js";
import type { Look } from "../result/look.js";
import { DEGREE } from "../roi/angles.js";
import { degrees } from "../roi/rules.js";
import { rgbOf, THEME } from "./colors.js";
import { paletteTable } from "./palettes.js";
import { lookRules, paint, shadingWithNotice } from "./shading.js";
import { LONGEST_STILL } from "./tile.js";

/** From where a relief is seen. Its palette is "viridis" and its range "auto" unless you say. */
export interface ReliefOptions extends Look {
  /** How far the image is turned, in degrees counter-clockwise. @defaultValue 30 */
  readonly angle?: number;
  /** Degrees above the ground, from 10 to 90 (straight down). @defaultValue 35 */
  readonly elevation?: number;
  /** The height of the range's top, as a share of the image's long side, 0 to 1. @defaultValue 0.2 */
  readonly height?: number;
  /** The result's width, 64 to 1024 pixels. @defaultValue 640 */
  readonly size?: number;
}

const FINEST_GRID = 320;
const MARGIN = 8;

/** An image's levels from 0 to 1, averaged down to a grid. */
class Terrain {
  readonly width: number;
  readonly depth: number;
  readonly #levels: Uint8Array;

  constructor(image: Image, range: Look["range"]) {
    const scale = Math.min(1, FINEST_GRID / Math.max(image.width, image.height));
    this.width = Math.max(1, Math.round(image.width * scale));
    this.depth = Math.max(1, Math.round(image.height * scale));
    const levels = image.channels === 3 ? luminanceOf("relief", image) : image;
    const plane = withParts(levels, { alpha: undefined });
    const shading = shadingWithNotice("relief", plane, { range, palette: "gray" });
    this.#levels = paint(shading, { left: 0, top: 0, scale }, this.width, this.depth).data;
  }

  // The green channel, in which the magenta of NaN is the ground.
  #cell(x: number, y: number): number {
    const column = Math.max(0, Math.min(x, this.width - 1));
    const row = Math.max(0, Math.min(y, this.depth - 1));
    return (this.#levels[4 * (row * this.width + column) + 1] ?? 0) / 255;
  }

  /** Interpolated at `u, v` from the centre. */
  at(u: number, v: number): number {
    const [x, y] = [u + (this.width - 1) / 2, v + (this.depth - 1) / 2];
    const [left, top] = [Math.floor(x), Math.floor(y)];
    const upper = this.#cell(left, top) * (left + 1 - x) + this.#cell(left + 1, top) * (x - left);
    const lower =
      this.#cell(left, top + 1) * (left + 1 - x) + this.#cell(left + 1, top + 1) * (x - left);
    return upper + (lower - upper) * (y - top);
  }
}

/**
 * Draws an image as a landscape whose height is its value, in parallel projection. It shows slopes
 * of lighting and the noise on edges, which are hard to judge as grays.
 *
 * @returns An 8-bit `rgb` picture.
 * @example
 * relief(extract(image, rect(100, 80, 64, 64)), { angle: 45 });
 */
export function relief(image: Image, options: ReliefOptions = {}): Image {
  checkImage("relief", image);
  checkOptions("relief", options, {
    ...lookRules,
    angle: degrees,
    elevation: number(10, 90),
    height: number(0, 1),
    size: integer(64, LONGEST_STILL),
  });
  const { angle = 30, elevation = 35, height = 0.2, size = 640, range = "auto" } = options;
  const terrain = new Terrain(image, range);
  const palette = paletteTable(options.palette ?? "viridis");
  const [cos, sin] = [Math.cos(angle * DEGREE), Math.sin(angle * DEGREE)];
  const across = Math.abs(terrain.width * cos) + Math.abs(terrain.depth * sin);
  const along = Math.abs(terrain.width * sin) + Math.abs(terrain.depth * cos);
  const peak = height * Math.max(terrain.width, terrain.depth);
  const [flatten, lift] = [Math.sin(elevation * DEGREE), peak * Math.cos(elevation * DEGREE)];
  const scale = (size - 2 * MARGIN) / Math.max(across, along * flatten + lift);
  const rows = Math.ceil((along * flatten + lift) * scale) + 2 * MARGIN;
  const drawn = allocateImage("relief", { width: size, height: rows, kind: "rgb", depth: "u8" });
  const ground = rgbOf(THEME.card);
  for (let at = 0; at < drawn.data.length; at += 3) drawn.data.set(ground, at);

  // Each column of the screen is walked from front to back, and only what rises above all that
  // came before is painted.
  for (let column = 0; column < size; column++) {
    const right = (column + 0.5 - size / 2) / scale;
    let horizon: number | undefined;
    for (let near = along / 2; near > -along / 2; near -= 0.5 / scale) {
      const u = right * cos - near * sin;
      const v = right * sin + near * cos;
      if (Math.abs(u) > terrain.width / 2 || Math.abs(v) > terrain.depth / 2) continue;
      const level = terrain.at(u, v);
      const foot = MARGIN + ((near + along / 2) * flatten + lift) * scale;
      const top = Math.round(foot - level * lift * scale);
      const isWall = horizon === undefined;
      horizon ??= Math.round(foot);
      if (top >= horizon) continue;
      const slope =
        (terrain.at(u + cos / 2, v + sin / 2) - terrain.at(u - cos / 2, v - sin / 2)) * peak;
      const light = isWall ? 0.5 : 0.85 + (0.35 * slope) / Math.hypot(1, slope);
      const color = 4 * Math.round(255 * level);
      for (; horizon > top; horizon--) {
        for (let channel = 0; channel < 3; channel++) {
          const value = light * (palette[color + channel] ?? 0) + 24 * (light - 0.5);
          drawn.data[3 * ((horizon - 1) * size + column) + channel] = Math.min(255, value);
        }
      }
    }
  }
  return drawn;
}
