import { inflateSync } from "node:zlib";
import sharp from "sharp";
import { expect, test } from "vitest";
import { withParts } from "../../src/image/image.js";
import { VISION_CHUNK } from "../../src/io/formats/png.js";
import { makeChunk } from "../../src/io/formats/png-chunks.js";
import { encodeImage, imageInfo, readImage } from "../../src/io/index.js";
import { encodeVisionInfo, sealDocument } from "../../src/io/vision/document.js";
import type { Mark } from "../../src/result/marks.js";
import { annulus, group, rect } from "../../src/roi/index.js";
import { expectPixels, noiseImage } from "../support/images.js";
import { mutations } from "../support/mutate.js";

const pixels = noiseImage(20, 12, { depth: "u16" });
const logo = withParts(noiseImage(3, 2, { kind: "rgb" }), { alpha: noiseImage(3, 2) });
const box = { x: 1, y: 2, width: 5, height: 4 };
const overlay: Mark[] = [
  {
    type: "shape",
    shape: group([rect(1, 2, 3, 4), annulus({ x: 9, y: 6, inner: 2, outer: 4 })]),
    fill: true,
  },
  { type: "points", points: [{ x: 1.5, y: 2 }], symbol: [[1, 0]], color: "#f80" },
  { type: "arrow", start: { x: 0, y: 0 }, end: { x: 5, y: 5 }, heads: 2, label: "7.07 µm" },
  { type: "arc", ...box, start: 10, end: 200, lineWidth: 1 },
  { type: "text", x: 3, y: 4, text: '<b>"Größe"</b>\n', bold: true, angle: 30, anchor: "top" },
  { type: "svg", ...box, svg: "<svg/>" },
  { type: "bitmap", x: 4, y: 4, image: logo },
];
const marked = withParts(pixels, { overlay, offset: { x: -3, y: 4 } });

async function pngWith(content: Uint8Array) {
  const png = await encodeImage(pixels);
  return Buffer.concat([png.subarray(0, 33), makeChunk(VISION_CHUNK, content), png.subarray(33)]);
}

test.each(["png", "tiff"] as const)("a %s keeps every kind of mark", async (format) => {
  const bytes = await encodeImage(marked, { format });
  expect(await readImage(bytes)).toEqual(marked);
  expect(await imageInfo(bytes)).toMatchObject({ hasOverlay: true, hasPattern: false });
  expect((await readImage(bytes, { raw: true })).overlay).toEqual([]);
  expect(await encodeImage(marked, { format, pixelsOnly: true })).toEqual(
    await encodeImage(pixels, { format }),
  );
  const elsewhere = await sharp(bytes).toColourspace("grey16").raw({ depth: "ushort" }).toBuffer();
  expectPixels(pixels, new Uint16Array(new Uint8Array(elsewhere).buffer));
});

test("a later version is named, and its pixels can still be read", async () => {
  const content = sealDocument("{}");
  content["Graticule\0".length] = 2;
  const png = await pngWith(content);
  await expect(readImage(png)).rejects.toThrow(/version 2.*update Graticule.*raw: true/);
  expectPixels(await readImage(png, { raw: true }), pixels);
});

test.each([
  '{"kind":"rgb"}',
  '{"overlay":[{"type":"text","x":1,"y":1}]}',
  '{"overlay":[{"type":"bitmap","x":0,"y":0,"image":{"width":9e6,"height":9e6,"kind":"gray","depth":"u8","pixels":""}}]}',
  '{"offset":{"x":0.5,"y":0}}',
  "null",
])("%s is refused", async (json) => {
  await expect(readImage(await pngWith(sealDocument(json)))).rejects.toThrow(/vision data/);
});

test("a mutated chunk gives an image or a refusal", async () => {
  const content = encodeVisionInfo(marked) as Buffer;
  const json = inflateSync(content.subarray("Graticule\0".length + 1));
  const resealed = [...mutations(json, 600)].map((bytes) => sealDocument(bytes.toString()));
  let refused = 0;
  for (const mutant of [...mutations(content, 200), ...resealed]) {
    const outcome = await readImage(await pngWith(mutant)).catch((error: Error) => error);
    if (outcome instanceof Error) expect(outcome.stack).toMatch(/^Error: readImage: .*vision data/);
    else expectPixels(outcome, pixels);
    refused += Number(outcome instanceof Error);
  }
  expect(refused).toBeGreaterThan(400);
  expect(refused).toBeLessThan(800);
});
