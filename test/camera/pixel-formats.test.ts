import { describe, expect, test } from "vitest";
import { framesBetween } from "../../src/camera/aravis/numbering.js";
import { canDecode, decodePixels } from "../../src/camera/pixel-formats.js";
import { extract, type Image, rect } from "../../src/index.js";
import { expectEverywhere, expectPixels, noiseImage } from "../support/images.js";
import { lacksPython, python } from "../support/oracle.js";

const SIZES = [
  [2, 2],
  [7, 3],
  [131, 70],
  [514, 130],
];

const decode = (format: string, { width, height }: Image, bytes: ArrayLike<number>) =>
  decodePixels({ width, height, format, bytes: Uint8Array.from(bytes) });

function samples(width: number, height: number, bits: number): Image {
  const image = noiseImage(width, height, { depth: "u16" });
  image.data.set(image.data.map((value) => value >> (16 - bits)));
  return image;
}

function packContinuously(values: ArrayLike<number>, bits: number): Uint8Array {
  const bytes = new Uint8Array(Math.ceil((values.length * bits) / 8));
  for (let bit = 0; bit < values.length * bits; bit++) {
    bytes[bit >> 3] |= ((values[Math.floor(bit / bits)] >> (bit % bits)) & 1) << (bit % 8);
  }
  return bytes;
}

function packInPairs(values: ArrayLike<number>, bits: number): number[] {
  const [low, bytes] = [2 ** (bits - 8), [] as number[]];
  for (let i = 0; i < values.length; i += 2) {
    const [a, b] = [values[i], values[i + 1] ?? 0];
    bytes.push(Math.floor(a / low), (a % low) + 16 * (b % low), Math.floor(b / low));
  }
  return bytes.slice(0, Math.ceil(values.length * 1.5));
}

test.each([
  ["Mono10p", 10, packContinuously],
  ["Mono12p", 12, packContinuously],
  ["Mono14p", 14, packContinuously],
  ["Mono10Packed", 10, packInPairs],
  ["Mono12Packed", 12, packInPairs],
])("%s gives the values that were packed", (format, bits, pack) => {
  for (const [width, height] of SIZES) {
    const image = samples(width, height, bits);
    const bytes = pack(image.data, bits);
    expectEverywhere(() => decode(format, image, bytes), image);
  }
});

test("unpacked formats keep their values, and colours come out red first", () => {
  const two = noiseImage(2, 1);
  expectPixels(decode("Mono12", two, [0xff, 0x0f, 1, 0]), [4095, 1]);
  expectPixels(decode("RGB8Packed", two, [1, 2, 3, 4, 5, 6]), [1, 2, 3, 4, 5, 6]);
  expectEverywhere(() => decode("BGR8", two, [1, 2, 3, 4, 5, 6]), [3, 2, 1, 6, 5, 4]);
  expectEverywhere(() => decode("BGRa8", two, [1, 2, 3, 9, 4, 5, 6, 9]), [3, 2, 1, 6, 5, 4]);
  expectPixels(decode("BGRA8Packed", two, [1, 2, 3, 9, 4, 5, 6, 9]), [3, 2, 1, 6, 5, 4]);
  expectPixels(decode("YUV422Packed", two, [128, 0, 128, 255]), [0, 0, 0, 255, 255, 255]);
  expect(() => decode("Mono16", two, [1, 2, 3])).toThrow("has only 3 bytes");
  expect(["YUV411_8", "Mono8s", "RGB10p32", "Mono14Packed"].some(canDecode)).toBe(false);
});

test("YCbCr 4:2:2 has the full range and weights of JPEG, in both orders", () => {
  const [y0, cb, y1, cr] = [90, 100, 160, 180];
  const expected = [y0, y1].flatMap((y) => [
    y + 1.402 * (cr - 128),
    y - 0.34414 * (cb - 128) - 0.71414 * (cr - 128),
    y + 1.772 * (cb - 128),
  ]);
  const two = noiseImage(2, 1);
  expectPixels(decode("YCbCr422_8", two, [y0, cb, y1, cr]), expected, 1);
  expectPixels(decode("YCbCr422_8_CbYCrY", two, [cb, y0, cr, y1]), expected, 1);
  expect(canDecode("YCbCr601_422_8")).toBe(false);
});

describe.each(["RG", "GR", "GB", "BG"])("Bayer%s", (pattern) => {
  test("a flat colour stays flat up to the edges, also when packed", () => {
    const color: Record<string, number> = { R: 4000, G: 1500, B: 7 };
    const tile = { RG: "RGGB", GR: "GRBG", GB: "GBRG", BG: "BGGR" }[pattern] ?? "";
    for (const [width, height] of SIZES.slice(0, 3)) {
      const pixels = Array.from({ length: width * height }, (_, i) => [
        i % width,
        Math.floor(i / width),
      ]);
      const bytes = packContinuously(
        pixels.map(([x, y]) => color[tile[(y % 2) * 2 + (x % 2)]]),
        12,
      );
      const flat = pixels.flatMap(() => Object.values(color));
      expectEverywhere(() => decode(`Bayer${pattern}12p`, noiseImage(width, height), bytes), flat);
    }
  });

  test.skipIf(lacksPython()).each([8, 16])(
    "of %i bits equals OpenCV's inside the border",
    async (bits) => {
      const mosaic = noiseImage(131, 70, { depth: bits === 8 ? "u8" : "u16" });
      // OpenCV names a pattern by its second row, from the second column.
      const theirs = { RG: "BG", GR: "GB", GB: "GR", BG: "RG" }[pattern];
      const code = `image(cv2.cvtColor(mosaic, cv2.COLOR_Bayer${theirs}2RGB)[1:-1, 1:-1].copy())`;
      const bytes = new Uint8Array(mosaic.data.buffer);
      const ours = () =>
        extract(decode(`Bayer${pattern}${bits}`, mosaic, bytes), rect(1, 1, 129, 68));
      expectEverywhere(ours, await python(code, { mosaic }));
    },
  );
});

test("frame ids count on across the wrap of GigE Vision 1, which skips 0", () => {
  const steps = [
    [5, 6],
    [5, 9],
    [65_535, 1],
    [65_534, 2],
    [900, 1],
    [0, 0],
  ];
  expect(steps.map(([from, to]) => framesBetween(from, to))).toEqual([1, 4, 1, 3, 1, 1]);
});
