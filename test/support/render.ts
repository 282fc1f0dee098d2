import { writeFile } from "node:fs/promises";
import sharp from "sharp";
import "../../src/display/index.js";
import { bundleOf } from "../../src/display/bundle.js";

/** The PNG or JPEG that a notebook would keep for a value. */
export async function stillOf(thing: unknown) {
  const bundle = await bundleOf(thing);
  const still = bundle["image/png"] ?? bundle["image/jpeg"];
  if (typeof still !== "string") throw new Error(`no still for ${bundle["text/plain"]}`);
  return Buffer.from(still, "base64");
}

/** Writes a value's still to a PNG file, on white, to be looked at. */
export async function saveStill(thing: unknown, path: string) {
  const still = sharp(await stillOf(thing)).flatten({ background: "white" });
  await writeFile(path, await still.png().toBuffer());
}

/** A value's still as pixels: `at(x, y)` is red, green and blue. */
export async function stillPixels(thing: unknown) {
  const still = sharp(await stillOf(thing)).flatten({ background: "white" });
  const { data, info } = await still.raw().toBuffer({ resolveWithObject: true });
  const at = (x: number, y: number) => {
    const start = (y * info.width + x) * info.channels;
    return [...data.subarray(start, start + 3)];
  };
  return { width: info.width, height: info.height, at };
}
