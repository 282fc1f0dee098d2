import { readFileSync } from "node:fs";
import sharp from "sharp";

// Coarse enough that the two canvases' antialiasing and JPEG encoders agree.
const SIDE = 48;

/** Each picture among a saved notebook's outputs, with its cell's place, as a small gray image. */
export function picturesIn(file: string) {
  const { cells } = JSON.parse(readFileSync(file, "utf8"));
  const found = cells.flatMap(({ outputs = [] }, cell) =>
    outputs.flatMap(({ data }) => {
      const base64 = data?.["image/png"] ?? data?.["image/jpeg"];
      if (!base64) return [];
      const bytes = Buffer.from([base64].flat().join(""), "base64");
      return [{ cell, bytes, text: [data["text/plain"]].flat().join("") }];
    }),
  );
  return Promise.all(
    found.map(async ({ bytes, ...place }) => {
      const small = sharp(bytes).flatten({ background: "white" }).grayscale();
      return { ...place, gray: await small.resize(SIDE, SIDE, { fit: "fill" }).raw().toBuffer() };
    }),
  );
}

/** How far one picture is from another, as a share of how far a blank one would be. */
export function unlikeness({ gray }, { gray: expected }) {
  const mean = expected.reduce((sum, level) => sum + level, 0) / expected.length;
  const distance = (levelAt) =>
    expected.reduce((sum, level, i) => sum + Math.abs(level - levelAt(i)), 0);
  return distance((i) => gray[i]) / distance(() => mean);
}
