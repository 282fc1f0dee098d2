import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createImage, type Image } from "../../src/index.js";
import { python } from "../../test/support/oracle.js";
import type { Scene } from "./cases.js";

// One part of discs and bars for each 100x100 pixels, slightly out of focus, on uneven light.
const DRAW = `
  random = np.random.default_rng(1)
  cv2.setRNGSeed(1)
  rgb = cv2.resize(random.integers(60, 160, (4, 5, 3), np.uint8), (width, height))
  for i in range(width * height // 10_000):
      x, y, size = map(int, random.integers((0, 0, 5), (width, height, 40)))
      color = random.integers(0, 256, 3).tolist()
      if i % 2: cv2.circle(rgb, (x, y), size, color, -1, cv2.LINE_AA)
      else: cv2.line(rgb, (x, y), (x + 2 * size, y + i % 80 - 40), color, size // 2, cv2.LINE_AA)
  noise = cv2.randn(np.empty((height, 3 * width), np.int8), 0, 4).reshape(rgb.shape)
  rgb = cv2.add(cv2.GaussianBlur(rgb, (3, 3), 0), noise, dtype=cv2.CV_8U)
  gray = cv2.cvtColor(rgb, cv2.COLOR_RGB2GRAY)
  other = cv2.flip(gray, -1)
  for name in ("rgb", "gray", "other"): globals()[name].tofile(f"{folder}/{name}")`;

/** Draws the pictures in Python, where they stay, and gives copies of them. */
export async function makeScene(width: number, height: number): Promise<Scene> {
  const folder = mkdtempSync(join(tmpdir(), "graticule-bench-"));
  try {
    await python(DRAW, { width, height, folder });
    const read = (name: string, kind: "gray" | "rgb"): Image =>
      createImage({ width, height, kind, data: readFileSync(join(folder, name)) });
    return { gray: read("gray", "gray"), other: read("other", "gray"), rgb: read("rgb", "rgb") };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
