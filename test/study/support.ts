import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createImage, type Image } from "../../src/index.js";
import { temporaryFolder } from "../support/kernel.js";

const base = temporaryFolder("graticule [study] ");
let folders = 0;

/** A new folder. A number becomes a one-pixel PGM of that level, whatever its name says. */
export function folderOf(files: Record<string, number | string | Uint8Array>) {
  const folder = join(base, `set ${folders++}`);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === "number" ? pixelFile(content) : content);
  }
  return folder;
}

export const pixelFile = (level: number) => `P2 1 1 255 ${level}\n`;
export const pixel = (level: number) => createImage({ width: 1, height: 1, data: [level] });
export const readLevel = (image: Image) => ({ level: image.data[0] });
