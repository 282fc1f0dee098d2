import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import type { Image } from "../../src/image/index.js";
import { imageInfo, readImage } from "../../src/io/index.js";
import { visible } from "../../src/io/samples.js";
import { expectPixels } from "../support/images.js";
import { dataPath, lacksData } from "../support/needs.js";

interface Samples {
  width: number;
  height: number;
  channels: number;
  sampleType: string;
  sha256?: string;
}

interface Truth extends Samples {
  format: string;
  hasTrns?: boolean;
  photometric?: string;
  pages?: Samples[];
  reference?: string;
  referenceTolerance?: number;
  orientation?: number;
  uprightWidth: number;
  uprightHeight: number;
  uprightQuadrantMeansRgb: number[][];
  sBIT?: number;
  shifted?: { min: number; max: number; sum: number };
}

const missing = lacksData();
const truth: Record<string, Truth> = missing
  ? {}
  : JSON.parse(readFileSync(dataPath("formats", "truth.json"), "utf8"));
const filesWhere = (wanted: (entry: Truth) => unknown) =>
  Object.entries(truth)
    .filter(([, entry]) => wanted(entry))
    .map(([name, entry]) => ({ name, path: dataPath("formats", name), entry }));

const DEPTH_OF_TYPE = { uint8: "u8", uint16: "u16", int16: "i16", float32: "f32" };

/** The samples as the truth lists them: gray palettes as RGB, and stored alpha last. */
function samplesOf(image: Image, channels: number) {
  const { data, alpha } = image;
  const pixels = image.width * image.height;
  const Samples = data.constructor as Float32ArrayConstructor;
  return new Samples(pixels * channels).map((_, i) => {
    const [pixel, channel] = [Math.floor(i / channels), i % channels];
    if (channels % 2 === 0 && channel === channels - 1) return alpha?.data[pixel] ?? NaN;
    return data[pixel * image.channels + (channel % image.channels)];
  });
}

function quadrantMeans({ width, height, data }: Image) {
  const [midX, midY] = [width >> 1, height >> 1];
  const sums = [0, 1, 2, 3].map(() => [0, 0, 0, 0]);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const sum = sums[(y < midY ? 0 : 2) + (x < midX ? 0 : 1)];
      for (let c = 0; c < 3; c++) sum[c] += data[at++];
      sum[3]++;
    }
  }
  return sums.flatMap(([r, g, b, count]) => [r / count, g / count, b / count]);
}

describe.skipIf(missing)("the reference files", () => {
  test.each(filesWhere((e) => e.sha256))(
    "$name has its stored samples",
    async ({ path, entry }) => {
      const isChanged = entry.sBIT !== undefined || entry.photometric === "miniswhite";
      for (const [page, wanted] of (entry.pages ?? [entry]).entries()) {
        const image = await readImage(path, { page, raw: isChanged });
        const { width, height, kind, depth } = image;
        expect({ width, height }).toEqual({ width: wanted.width, height: wanted.height });
        expect(depth).toBe(DEPTH_OF_TYPE[wanted.sampleType as keyof typeof DEPTH_OF_TYPE]);
        // The truth has a one-bit BMP as the colours of its palette.
        const shown = entry.format === "bmp" ? visible(image) : image;
        const hash = createHash("sha256").update(samplesOf(shown, wanted.channels));
        expect(hash.digest("hex")).toBe(wanted.sha256);
        expect(await imageInfo(path, { page })).toMatchObject({
          ...{ width, height, kind, depth, format: entry.format },
          pages: entry.pages?.length ?? 1,
          hasAlpha: image.alpha !== undefined,
        });
        expect(image.alpha !== undefined).toBe(wanted.channels % 2 === 0 || entry.hasTrns === true);
      }
    },
  );

  test.each(filesWhere((e) => e.reference))("$name is its reference", async ({ path, entry }) => {
    const image = await readImage(path);
    const reference = await readImage(dataPath("formats", entry.reference ?? ""));
    const scale = reference.kind === "binary" && image.kind !== "binary" ? 255 : 1;
    const rows = reference.height / image.height;
    const row = image.width * image.channels;
    const wanted = Array.from(
      image.data,
      (_, i) => scale * reference.data[Math.floor(i / row) * rows * row + (i % row)],
    );
    expectPixels(image, wanted, entry.referenceTolerance);
  });

  test.each(filesWhere((e) => e.format === "jpeg"))("$name is upright", async ({ path, entry }) => {
    const image = await readImage(path);
    const size = { width: entry.uprightWidth, height: entry.uprightHeight };
    expect(image).toMatchObject(size);
    expect(await imageInfo(path)).toMatchObject({ ...size, orientation: entry.orientation });
    expect((await readImage(path, { raw: true })).width).toBe(entry.width);
    const wanted = entry.uprightQuadrantMeansRgb.flat();
    quadrantMeans(image).forEach((mean, i) => {
      expect(Math.abs(mean - wanted[i])).toBeLessThan(0.6);
    });
  });

  test.each(filesWhere((e) => e.shifted))("$name has camera values", async ({ path, entry }) => {
    const found = { min: Infinity, max: 0, sum: 0 };
    for (const value of (await readImage(path)).data) {
      found.min = Math.min(found.min, value);
      found.max = Math.max(found.max, value);
      found.sum += value;
    }
    expect(entry.shifted).toMatchObject(found);
    expect((await imageInfo(path)).bits).toBe(entry.sBIT);
  });

  test.each(filesWhere((e) => e.photometric === "miniswhite"))(
    "$name is inverted unless raw",
    async ({ path }) => {
      const stored = await readImage(path, { raw: true });
      expectPixels(
        await readImage(path),
        stored.data.map((bit) => 1 - bit),
      );
    },
  );
});
