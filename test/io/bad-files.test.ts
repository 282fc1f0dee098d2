import * as fs from "node:fs";
import { pathToFileURL } from "node:url";
import sharp from "sharp";
import { afterEach, describe, expect, test, vi } from "vitest";
import { withParts } from "../../src/image/image.js";
import { makeChunk, PNG_SIGNATURE } from "../../src/io/formats/png-chunks.js";
import {
  encodeImage,
  imageInfo,
  readImage,
  type WriteImageOptions,
  writeImage,
} from "../../src/io/index.js";
import { expectPixels, noiseImage } from "../support/images.js";
import { scratchFolder } from "./folder.js";

const at = scratchFolder();
const [gray, color] = [noiseImage(96, 80), noiseImage(96, 80, { kind: "rgb" })];

afterEach(() => vi.unstubAllEnvs());

describe("reading", () => {
  test.each<WriteImageOptions>([
    ...(["png", "jpeg", "bmp", "tiff", "webp", "pnm"] as const).map((format) => ({ format })),
    { format: "bmp", compression: "runLength" },
    { format: "tiff", compression: "zip" },
  ])("a %o that is cut short is an error that names it", async (options) => {
    const bytes = await encodeImage(gray, options);
    for (const share of [0, 0.001, 0.01, 0.1, 0.5, 0.9, 0.99]) {
      fs.writeFileSync(at("cut.img"), bytes.subarray(0, bytes.length * share));
      await expect(readImage(at("cut.img"))).rejects.toThrow(
        /^readImage: cannot read ".*cut\.img": it is/,
      );
    }
  });

  test.each<WriteImageOptions>([
    { format: "png" },
    { format: "jpeg" },
    { format: "tiff", compression: "zip" },
    { format: "tiff", compression: "jpeg" },
  ])("a %o with a hole in it is an error", async (options) => {
    const bytes = Buffer.from(await encodeImage(color, options));
    bytes.fill(0, bytes.length >> 2, bytes.length >> 1);
    await expect(readImage(bytes)).rejects.toThrow(/damaged/);
  });

  test("a JPEG that ends early with its end marker is not filled with gray", async () => {
    const bytes = await encodeImage(color, { format: "jpeg" });
    for (const share of [0.5, 0.95, 0.99]) {
      const mended = Buffer.concat([
        bytes.subarray(0, bytes.length * share),
        Buffer.of(0xff, 0xd9),
      ]);
      await expect(readImage(mended)).rejects.toThrow(/damaged/);
    }
  });

  test("a flat JPEG, whose code is all zeros, is sound", async () => {
    const data = Buffer.alloc(800 * 800, 128);
    data.set(gray.data, data.length - gray.data.length);
    const encoder = sharp(data, { raw: { width: 800, height: 800, channels: 1 } });
    const bytes = await encoder.toColourspace("b-w").jpeg({ optimiseCoding: true }).toBuffer();
    expect(bytes.includes(Buffer.alloc(1000))).toBe(true);
    expect((await readImage(bytes)).data[0]).toBe(128);
  });

  test("a header past the pixel limit is refused, and still described", async () => {
    const header = Buffer.of(0, 0, 0xea, 0x60, 0, 0, 0xea, 0x60, 8, 0, 0, 0, 0);
    const png = Buffer.concat([
      PNG_SIGNATURE,
      makeChunk("IHDR", header),
      makeChunk("IEND", Buffer.of()),
    ]);
    const bmp = Buffer.from(await encodeImage(gray, { format: "bmp" }));
    for (const field of [18, 22]) bmp.writeUInt32LE(60_000, field);
    const jpeg = Buffer.from(await encodeImage(gray, { format: "jpeg" }));
    jpeg.writeUInt32BE(60_000 * 65_537, jpeg.indexOf(Buffer.of(0xff, 0xc0)) + 5);
    for (const bytes of [png, bmp, jpeg, Buffer.from("P5 60000 60000 255\n")]) {
      await expect(readImage(bytes)).rejects.toThrow(
        /60000x60000.*268,435,456.*maxPixels: 3600000000/,
      );
      expect(await imageInfo(bytes)).toMatchObject({ width: 60_000, height: 60_000 });
    }
    const small = await encodeImage(gray);
    await expect(readImage(small, { maxPixels: 7679 })).rejects.toThrow(/maxPixels: 7680/);
    expectPixels(await readImage(small, { maxPixels: 7680 }), gray);
  });

  test.each([
    ["AIPD\0\0\0\x01", /NI's private AIPD format.*PNG or TIFF/],
    ["GIF89a", /it is a GIF/],
    ["version https://git-lfs.github.com/spec/v1", /git lfs pull/],
    ["hello", /not a PNG, JPEG.*readRaw/],
  ])("%j is named", async (content, message) => {
    await expect(readImage(Buffer.from(content))).rejects.toThrow(message);
  });

  test("the content decides the format", async () => {
    await writeImage(at("really-a.png"), color, { format: "bmp" });
    expect((await imageInfo(at("really-a.png"))).format).toBe("bmp");
    expectPixels(await readImage(at("really-a.png")), color);
  });

  test("a missing file or a folder says so", async () => {
    await writeImage(at("bracket.png"), gray);
    await expect(readImage(at("braket.png"))).rejects.toThrow(/did you mean "bracket.png"/);
    await expect(readImage(at())).rejects.toThrow(/it is a folder/);
  });
});

describe("writing", () => {
  test("takes spaces, accents, ~, URLs, upper case and new folders", async () => {
    for (const name of ["HOME", "USERPROFILE"]) vi.stubEnv(name, at());
    await writeImage("~/pièces 1/Maß [a].TIFF", gray);
    const path = at("pièces 1", "Maß [a].TIFF");
    for (const source of [path, pathToFileURL(path), "~/pièces 1/Maß [a].TIFF"]) {
      expectPixels(await readImage(source), gray);
    }
  });

  test.each([
    [
      "a.jpg",
      noiseImage(2, 2, { depth: "u16" }),
      {},
      /JPEG cannot hold a 2x2 gray u16 image; save it as TIFF/,
    ],
    ["a.png", noiseImage(2, 2, { depth: "f32" }), {}, /PNG cannot hold/],
    ["a.pgm", color, {}, /kind: "gray"/],
    ["a.jpg", withParts(color, { alpha: gray }), {}, /cannot hold its alpha/],
    ["a.png", [gray, gray], {}, /holds one image, not 2/],
    ["a.png", gray, { quality: 50 }, /PNG has no option quality/],
    ["a.webp", noiseImage(20_000, 1), {}, /16383/],
    ["a.apd", gray, {}, /AIPD/],
    ["a.txt", gray, {}, /end it in \.png/],
  ])(
    "refuses what %s cannot hold, and keeps the old file",
    async (name, image, options, message) => {
      fs.writeFileSync(at(name), "old");
      await expect(writeImage(at(name), image, options)).rejects.toThrow(message);
      expect(fs.readFileSync(at(name), "utf8")).toBe("old");
    },
  );

  test("a reader never meets half a file, and no draft is left", async () => {
    const path = at("busy", "frame.bmp");
    const frames = [1, 2].map((seed) => noiseImage(1500, 1000, { seed }));
    await writeImage(path, frames[0]);
    const writes = Array.from({ length: 8 }, (_, i) => writeImage(path, frames[i % 2]));
    for (let i = 0; i < 8; i++) {
      const { data } = await readImage(path);
      expect(
        frames.some((frame) => Buffer.from(frame.data.buffer).equals(data as Uint8Array)),
      ).toBe(true);
    }
    await Promise.all(writes);
    expect(fs.readdirSync(at("busy"))).toEqual(["frame.bmp"]);
  });

  test("a failed write leaves nothing behind", async () => {
    fs.mkdirSync(at("taken", "a.png"), { recursive: true });
    await expect(writeImage(at("taken", "a.png"), gray)).rejects.toThrow(/it is a folder/);
    expect(fs.readdirSync(at("taken"))).toEqual(["a.png"]);
  });
});
