// Shared with the benchmark, so it does not load Vitest.
import { createImage } from "../../src/image/index.js";

export function binaryOf(width: number, height: number, isSet: (x: number, y: number) => unknown) {
  const image = createImage({ width, height, kind: "binary" });
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) image.data[y * width + x] = isSet(x, y) ? 1 : 0;
  }
  return image;
}

function isOnSpiral(x: number, y: number, size: number) {
  const ring = Math.min(x, y, size - 1 - x, size - 1 - y);
  // Each ring is cut just below its top-left corner, and led on to the next one inside.
  return (ring % 2 === 0) !== (x === ring && y === ring + 1 && 2 * y < size);
}

/** Square images of an even side that are the hardest to label, trace or list. */
export const WORST_CASES = {
  checkerboard: (size: number) => binaryOf(size, size, (x, y) => (x + y) % 2 === 0),
  spiral: (size: number) => binaryOf(size, size, (x, y) => isOnSpiral(x, y, size)),
  "one particle": (size: number) => binaryOf(size, size, () => true),
  "single pixels": (size: number) => binaryOf(size, size, (x, y) => x % 2 === 0 && y % 2 === 0),
};
