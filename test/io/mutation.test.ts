// Whatever the bytes, a parser gives an image or one of our own errors.
import fc from "fast-check";
import { expect, test } from "vitest";
import { withParts } from "../../src/image/image.js";
import { makeChunk } from "../../src/io/formats/png-chunks.js";
import {
  decodeRaw,
  encodeImage,
  type PixelFormat,
  readImage,
  type WriteImageOptions,
} from "../../src/io/index.js";
import { PIXEL_CODINGS } from "../../src/io/raw/pixel-formats.js";
import { noiseImage } from "../support/images.js";
import { mutations } from "../support/mutate.js";

async function expectImageOrRefusal(files: Iterable<Uint8Array>) {
  const outcomes = new Set<string>();
  for (const bytes of files) {
    const outcome = await readImage(bytes, { maxPixels: 1e6 }).catch((error: Error) => error);
    if (outcome instanceof Error) expect(outcome.stack).toMatch(/^Error: readImage: cannot read/);
    else expect(outcome.data.length).toBe(outcome.width * outcome.height * outcome.channels);
    outcomes.add(outcome instanceof Error ? "refused" : "read");
  }
  expect(outcomes).toContain("refused");
}

const gray = noiseImage(19, 7);
gray.data.fill(3, 40, 90);
const color = withParts(noiseImage(19, 7, { kind: "rgb" }), { alpha: gray });
const palette = Array.from({ length: 256 }, (_, i) => [i, 0, 255 - i] as const);

test.each<[string, typeof gray, WriteImageOptions]>([
  ["PGM", noiseImage(19, 7, { depth: "u16" }), { format: "pnm" }],
  ["PBM", noiseImage(19, 7, { kind: "binary" }), { format: "pnm" }],
  ["BMP", gray, { format: "bmp", palette }],
  ["BMP with alpha", color, { format: "bmp" }],
  ["run-length BMP", gray, { format: "bmp", compression: "runLength" }],
  ["TIFF", color, { format: "tiff" }],
  ["palette TIFF", gray, { format: "tiff", palette }],
  ["zipped TIFF", noiseImage(19, 7, { depth: "i16" }), { format: "tiff", compression: "zip" }],
  ["complex TIFF", noiseImage(5, 3, { kind: "complex" }), { format: "tiff" }],
  ["PNG", color, { format: "png" }],
  ["JPEG", gray, { format: "jpeg" }],
])("a mutated %s", async (_, image, options) => {
  await expectImageOrRefusal(mutations(await encodeImage(image, options), 400));
});

test("a mutated text PPM", async () => {
  const text = "P3\n# two pixels\n2 1\n1000\n1 20 300\n1000 0 7\n";
  await expectImageOrRefusal(mutations(Buffer.from(text), 1000));
});

test("a mutated PNG header with a right checksum", async () => {
  const png = await encodeImage(gray, { palette });
  const rebuild = (header: Buffer) =>
    Buffer.concat([png.subarray(0, 8), makeChunk("IHDR", header), png.subarray(33)]);
  await expectImageOrRefusal([...mutations(png.subarray(16, 29), 300)].map(rebuild));
});

test("a raw buffer of any layout", () => {
  const layouts = fc.record(
    {
      width: fc.integer({ min: 1, max: 40 }),
      height: fc.integer({ min: 1, max: 6 }),
      pixelFormat: fc.constantFrom(...(PIXEL_CODINGS.keys() as Iterable<PixelFormat>)),
      offset: fc.nat(9),
      stride: fc.integer({ min: 1, max: 200 }),
      bottomUp: fc.boolean(),
      page: fc.nat(1),
    },
    { requiredKeys: ["width", "height", "pixelFormat"] },
  );
  let decoded = 0;
  const property = fc.property(layouts, fc.integer({ min: -2, max: 2 }), (layout, spare) => {
    const attempt = (length: number) => {
      try {
        expect(decodeRaw(new ArrayBuffer(length), layout).width).toBe(layout.width);
        decoded++;
        return "";
      } catch (error) {
        expect(`${error}`).toMatch(/^RangeError: decodeRaw: /);
        return `${error}`.replaceAll(",", "");
      }
    };
    // Buffers that end right at the frame's end are those that a sanitizer can judge.
    const [, length = 0, start = 0] =
      /takes (\d+) bytes?(?: from byte (\d+))?/.exec(attempt(0)) ?? [];
    attempt(Math.max(Number(length) + Number(start) + spare, 0));
  });
  fc.assert(property, { numRuns: 3000 });
  expect(decoded).toBeGreaterThan(500);
});
