import fc from "fast-check";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { DEPTHS_OF_KIND, KINDS } from "../../src/image/formats.js";
import { withParts } from "../../src/image/image.js";
import { createImage, type Depth, type Image, type Kind } from "../../src/image/index.js";
import {
  encodeImage,
  imageInfo,
  readImage,
  type WriteImageOptions,
  writeImage,
} from "../../src/io/index.js";
import { awkwardSize, expectPixels, noiseImage } from "../support/images.js";
import { lacksPython, python } from "../support/oracle.js";
import { scratchFolder } from "./folder.js";

const at = scratchFolder();

function expectSame(actual: Image, wanted: Image) {
  expect(`${actual}`).toBe(`${wanted}`);
  expectPixels(actual, wanted);
  expect(`${actual.alpha}`).toBe(`${wanted.alpha}`);
  if (actual.alpha && wanted.alpha) expectPixels(actual.alpha, wanted.alpha);
}

const everything = KINDS.flatMap((kind) => DEPTHS_OF_KIND[kind].map((depth) => `${kind} ${depth}`));
const withAlpha = [
  "gray u8 alpha",
  "rgb u8 alpha",
  "gray u16 alpha",
  "rgb u16 alpha",
  "binary u8 alpha",
];
const HELD: [WriteImageOptions, string[]][] = [
  [{ format: "png" }, [...everything.filter((name) => !name.endsWith("32")), ...withAlpha]],
  [{ format: "tiff" }, [...everything, ...withAlpha, "gray f32 alpha"]],
  [{ format: "tiff", compression: "zip" }, [...everything, ...withAlpha]],
  [{ format: "tiff", compression: "runLength" }, ["gray u8", "rgb u16", "gray f32", "binary u8"]],
  [{ format: "bmp" }, ["gray u8", "rgb u8", "rgb u8 alpha"]],
  [{ format: "bmp", compression: "runLength" }, ["gray u8"]],
  [{ format: "webp" }, ["gray u8", "rgb u8"]],
  [{ format: "pnm" }, ["gray u8", "gray u16", "rgb u8", "rgb u16", "binary u8"]],
];

function sample(name: string, width: number, height: number) {
  const [kind, depth, hasAlpha] = name.split(" ") as [Kind, Depth, string?];
  const image = noiseImage(width, height, { kind, depth });
  // A flat stretch, for the run-length coders.
  image.data.fill(1, image.data.length >> 1);
  return hasAlpha
    ? withParts(image, { alpha: noiseImage(width, height, { depth, seed: 2 }) })
    : image;
}

function gradient(kind: "gray" | "rgb") {
  const image = createImage({ width: 100, height: 61, kind });
  const { data, channels } = image;
  data.forEach((_, i) => {
    const pixel = Math.floor(i / channels);
    data[i] = (pixel % 100) + pixel / 100 + 40 * (i % channels);
  });
  return image;
}

describe("what is written reads back", () => {
  const cases = HELD.flatMap(([options, names]) => names.map((name) => ({ options, name })));
  test.each(cases)("$name as $options", async ({ options, name }) => {
    const property = fc.asyncProperty(awkwardSize, async ({ width, height }) => {
      const image = sample(name, width, height);
      const bytes = await encodeImage(image, options);
      expectSame(await readImage(bytes), image);
      expect(await imageInfo(bytes)).toMatchObject(image.toJSON());
    });
    await fc.assert(property, {
      numRuns: 6,
      examples: [[{ width: 1, height: 1 }]],
      endOnFailure: true,
    });
  });

  test("WebP keeps alpha, and the colour under it", async () => {
    const image = sample("rgb u8 alpha", 33, 16);
    expectSame(await readImage(await encodeImage(image, { format: "webp" })), image);
  });

  test.each<WriteImageOptions>([
    { format: "jpeg" },
    { format: "tiff", compression: "jpeg" },
    { format: "webp", quality: 100 },
  ])("%o is close", async (options) => {
    for (const image of [gradient("gray"), gradient("rgb")]) {
      expectPixels(await readImage(await encodeImage(image, options)), image, 5);
    }
  });

  test("floats keep NaN, infinities and the smallest values", async () => {
    const image = createImage({
      width: 5,
      height: 1,
      depth: "f32",
      data: [NaN, Infinity, -Infinity, 1e-44, -3e38],
    });
    expectSame(
      await readImage(await encodeImage(image, { format: "tiff", compression: "zip" })),
      image,
    );
  });

  test("pages may differ in size and depth", async () => {
    const pages = [sample("gray u16", 700, 400), sample("rgb u8", 3, 5), sample("gray f32", 9, 2)];
    await writeImage(at("stack.tif"), pages, { compression: "zip" });
    expect((await imageInfo(at("stack.tif"))).pages).toBe(3);
    for (const [page, image] of pages.entries())
      expectSame(await readImage(at("stack.tif"), { page }), image);
    await expect(readImage(at("stack.tif"), { page: 3 })).rejects.toThrow(/pages 0 to 2/);
  });

  test.each(["png", "bmp", "tiff"] as const)("%s keeps a palette", async (format) => {
    const palette = [
      [255, 0, 0],
      [1, 2, 3],
    ] as const;
    const bytes = await encodeImage(createImage({ width: 2, height: 1, data: [1, 0] }), {
      format,
      palette,
    });
    expectPixels(await readImage(bytes), [1, 2, 3, 255, 0, 0]);
    expect((await imageInfo(bytes)).palette?.slice(0, 2)).toEqual(palette);
  });

  test("the pixels are those at the time of the call", async () => {
    const image = createImage({ width: 2, height: 1, data: [1, 2] });
    const writing = writeImage(at("early.png"), image);
    image.data.fill(9);
    await writing;
    expectPixels(await readImage(at("early.png")), [1, 2]);
  });
});

describe("files from other programs", () => {
  test.each([
    ["P1 # note\n3 1\n0 1\n0", "binary", [1, 0, 1]],
    ["P2\r\n# note\r\n2 1\r\n1023\r\n7 1023\r\n", "gray", [7, 1023]],
    ["P3 1 1 15 1 2 3", "rgb", [1, 2, 3]],
    ["P5 2 1 255\n\n ", "gray", [10, 32]],
    ["P5\r\n2 1\r\n255\r\nAB", "gray", [65, 66]],
  ])("PNM %j", async (text, kind, values) => {
    const image = await readImage(Buffer.from(text));
    expect(image.kind).toBe(kind);
    expectPixels(image, values);
  });

  test("a colour profile changes nothing", async () => {
    const image = gradient("rgb");
    const raw = { width: image.width, height: image.height, channels: 3 } as const;
    for (const format of ["png", "tiff", "jpeg", "webp"] as const) {
      const bytes = await sharp(image.data, { raw })
        .withIccProfile("p3")
        .toFormat(format)
        .toBuffer();
      expectPixels(
        await readImage(bytes),
        await sharp(bytes, { ignoreIcc: true }).raw().toBuffer(),
      );
    }
  });

  test.each([1, 2, 3, 4, 5, 6, 7, 8])("orientation %i is applied once", async (orientation) => {
    const { data } = noiseImage(5, 3, { kind: "rgb" });
    const stored = sharp(data, { raw: { width: 5, height: 3, channels: 3 } }).withMetadata({
      orientation,
    });
    for (const encoder of [
      stored.clone().png(),
      stored.clone().tiff({ compression: "lzw" }),
      stored.clone().webp({ lossless: true }),
    ]) {
      const bytes = await encoder.toBuffer();
      const options = { autoOrient: true, ignoreIcc: true };
      expectPixels(await readImage(bytes), await sharp(bytes, options).raw().toBuffer());
      expectPixels(await readImage(bytes, { raw: true }), data);
    }
  });
});

describe.skipIf(lacksPython())("beside OpenCV", () => {
  const SWAP = "swap = lambda a: a[..., ::-1].copy() if a.ndim == 3 else a";
  test.each([
    ["png", ["gray u8", "gray u16", "rgb u8", "rgb u16"]],
    ["tif", ["gray u8", "gray u16", "gray i16", "gray f32", "rgb u8", "rgb u16"]],
    ["bmp", ["gray u8", "rgb u8"]],
    ["pnm", ["gray u8", "gray u16", "rgb u8", "rgb u16"]],
    ["webp", ["rgb u8"]],
  ])("each reads the other's .%s", async (extension, names) => {
    for (const name of names) {
      const source = sample(name, 37, 21);
      const [ours, theirs] = [at(`ours.${extension}`), at(`theirs.${extension}`)];
      await writeImage(ours, source);
      const code = `${SWAP}\ncv2.imwrite(theirs, swap(source))\nimage(swap(cv2.imread(ours, -1)))`;
      expectSame(await python(code, { source, ours, theirs }), source);
      expectSame(await readImage(theirs), source);
    }
  });

  test.each([
    ["bmp", "runLength"],
    ["tif", "runLength"],
    ["tif", "zip"],
  ] as const)("it reads .%s with %s", async (extension, compression) => {
    const [source, path] = [sample("gray u8", 301, 21), at(`packed.${extension}`)];
    await writeImage(path, source, { compression });
    expectSame(await python("image(cv2.imread(path, -1))", { path }), source);
  });
});
