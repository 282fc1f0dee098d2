import { expect } from "vitest";
import { createImage, type Image } from "../../src/image/index.js";
import { seededRandom } from "../../src/simulate/random.js";
import { binaryOf } from "./worst-cases.js";

export { binaryOf };

/** A binary image from rows in which `#` is foreground. */
export const drawn = (...rows: string[]) =>
  binaryOf(rows[0].length, rows.length, (x, y) => rows[y][x] === "#");

/** The inverse of `drawn`. */
export const rowsOf = ({ width, height, data }: Image) =>
  Array.from({ length: height }, (_, y) =>
    Array.from(data.subarray(y * width, (y + 1) * width), (v) => (v ? "#" : ".")).join(""),
  );

/** Each pixel is set by chance. */
export function speckle(width: number, height: number, share = 0.5, seed = 1) {
  const { uniform } = seededRandom(seed);
  return binaryOf(width, height, () => uniform() < share);
}

/** Overlapping discs, some of them cut out again, which gives dents, necks and holes. */
export function blobs(width: number, height: number, seed = 1, radius = 12) {
  const { uniform } = seededRandom(seed);
  const image = createImage({ width, height, kind: "binary" });
  for (let i = 0; i < (width * height) / (3 * radius ** 2); i++) {
    const value = i % 3 === 2 ? 0 : 1;
    const [cx, cy, r] = [uniform(0, width), uniform(0, height), uniform(1, radius) / (2 - value)];
    for (let y = Math.max(0, Math.ceil(cy - r)); y <= Math.min(height - 1, cy + r); y++) {
      for (let x = Math.max(0, Math.ceil(cx - r)); x <= Math.min(width - 1, cx + r); x++) {
        if (Math.hypot(x - cx, y - cy) <= r) image.data[y * width + x] = value;
      }
    }
  }
  return image;
}

/** Seeded images of awkward sizes and textures. */
export const SAMPLES = [
  speckle(1, 1, 1),
  speckle(1, 40),
  speckle(67, 1),
  speckle(64, 33, 0.4, 2),
  speckle(129, 70, 0.6, 3),
  speckle(128, 20, 0.95, 4),
  blobs(200, 150, 5),
  binaryOf(65, 9, () => true),
  binaryOf(9, 65, () => false),
];

/** Each number of `expected` is within `tolerance` of its namesake, relative above 1. */
export function expectClose(actual: object, expected: Record<string, number>, tolerance = 1e-9) {
  for (const [name, value] of Object.entries(expected)) {
    const error = Math.abs(actual[name] - value) / Math.max(1, Math.abs(value));
    if (!(error <= tolerance)) expect.fail(`${name} is ${actual[name]}, not ${value}`);
  }
}

/** The pixels whose centres lie in any of some discs. */
export const discs = (width: number, height: number, all: Record<"x" | "y" | "radius", number>[]) =>
  binaryOf(width, height, (x, y) => all.some((d) => Math.hypot(x - d.x, y - d.y) <= d.radius));
