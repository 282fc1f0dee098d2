import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createImage, extract, type Image } from "../../src/image/index.js";
import { decodeRaw, demosaic, type PixelFormat, readRaw, writeImage } from "../../src/io/index.js";
import { BAYER_PATTERNS, PIXEL_CODINGS } from "../../src/io/raw/pixel-formats.js";
import { rect } from "../../src/roi/index.js";
import { awkwardSize, expectEverywhere, expectPixels, noiseImage } from "../support/images.js";
import { lacksPython, python } from "../support/oracle.js";
import { scratchFolder } from "./folder.js";

const at = scratchFolder();

function lowBitFirst(values: number[], bits: number) {
  const bytes = new Array<number>(Math.ceil((values.length * bits) / 8)).fill(0);
  for (let i = 0; i < values.length * bits; i++) {
    bytes[i >> 3] |= ((values[Math.floor(i / bits)] >> (i % bits)) & 1) << (i & 7);
  }
  return bytes;
}

function inGroups(values: number[], size: number, pack: (group: number[]) => number[]) {
  return Array.from({ length: Math.ceil(values.length / size) }, (_, g) =>
    pack(Array.from({ length: size }, (_, i) => values[g * size + i] ?? 0)),
  ).flat();
}

function gigE(values: number[], bits: number) {
  const [spare, mask] = [bits - 8, 2 ** (bits - 8) - 1];
  const pack = ([a, b]: number[]) => [a >> spare, (a & mask) | ((b & mask) << 4), b >> spare];
  return inGroups(values, 2, pack).slice(0, Math.ceil(1.5 * values.length));
}

function mipi(values: number[], bits: number) {
  const spare = bits - 8;
  return inGroups(values, 8 / spare, (group) => [
    ...group.map((value) => value >> spare),
    ...lowBitFirst(group, spare),
  ]);
}

const PACKED = [
  ...[1, 2, 4, 10, 12, 14].map((bits) => ({ bits, name: `Mono${bits}p`, pack: lowBitFirst })),
  ...[10, 12].map((bits) => ({ bits, name: `Mono${bits}Packed`, pack: gigE })),
  ...[10, 12].map((bits) => ({ bits, name: `Mono${bits}CSI2p`, pack: mipi })),
];

describe("decodeRaw", () => {
  test.each(PACKED)("unpacks $name, with and without padded rows", ({ bits, name, pack }) => {
    const pixelFormat = name as PixelFormat;
    const property = fc.property(awkwardSize, ({ width, height }) => {
      const values = Array.from(
        noiseImage(width, height, { depth: "u16" }).data,
        (v) => v % 2 ** bits,
      );
      const stream = Uint8Array.from(pack(values, bits));
      expectEverywhere(() => decodeRaw(stream, { width, height, pixelFormat }), values);
      const rows = Array.from({ length: height }, (_, y) => [
        ...pack(values.slice(y * width, (y + 1) * width), bits),
        255,
      ]);
      const padded = Uint8Array.from(rows.reverse().flat());
      const layout = { width, height, pixelFormat, stride: rows[0].length, bottomUp: true };
      expectEverywhere(() => decodeRaw(padded, layout), values);
    });
    fc.assert(property, { numRuns: 12 });
  });

  test("tells the 12-bit packings apart", () => {
    const read = (pixelFormat: PixelFormat) => [
      ...decodeRaw(Uint8Array.of(0x12, 0x34, 0x56), { width: 2, height: 1, pixelFormat }).data,
    ];
    expect(read("Mono12p")).toEqual([0x412, 0x563]);
    expect(read("Mono12Packed")).toEqual([0x124, 0x563]);
    expect(read("Mono12CSI2p")).toEqual([0x126, 0x345]);
  });

  test("reorders channels and bytes", () => {
    const property = fc.property(awkwardSize, (size) => {
      const rgb = noiseImage(size.width, size.height, { kind: "rgb", depth: "u16" });
      const bgra = Buffer.alloc(3 + (rgb.data.length / 3) * 8);
      rgb.data.forEach((value, i) => {
        bgra.writeUInt16BE(value, 3 + Math.floor(i / 3) * 8 + 4 - 2 * (i % 3));
      });
      const layout = { ...size, pixelFormat: "BGRa16", bigEndian: true, offset: 3 } as const;
      expectEverywhere(() => decodeRaw(bgra, layout), rgb);
    });
    fc.assert(property, { numRuns: 20 });
  });

  test.each(["YUV422_8", "YUV422_8_UYVY"] as const)("converts %s by BT.601", (pixelFormat) => {
    const { data } = noiseImage(2 * 70, 9);
    const first = pixelFormat === "YUV422_8" ? 0 : 1;
    const wanted = Array.from({ length: 70 * 9 }, (_, i) => {
      const pair = 4 * (i >> 1) + 1 - first;
      const [y, u, v] = [data[2 * i + first], data[pair] - 128, data[pair + 2] - 128];
      return [y + 1.402 * v, y - 0.344136 * u - 0.714136 * v, y + 1.772 * u];
    }).flatMap((rgb) => rgb.map((level) => Math.min(Math.max(level, 0), 255)));
    expectEverywhere(() => decodeRaw(data, { width: 70, height: 9, pixelFormat }), wanted, 0.6);
  });

  test("every format takes the bits that its name says", () => {
    for (const name of PIXEL_CODINGS.keys()) {
      const bits = Number(/(\d+)(p|Packed|CSI2p|s|f|_UYVY)?$/.exec(name)?.[1]);
      const whole = 8 * Math.ceil(bits / 8);
      const stored = name.endsWith("Packed") ? 12 : name.endsWith("p") ? bits : whole;
      const samples = /^(RGB|BGR)a?/.exec(name)?.[0].length ?? (name.startsWith("YUV") ? 2 : 1);
      const layout = { width: 8, height: 2, pixelFormat: name as PixelFormat };
      const image = decodeRaw(new ArrayBuffer(2 * stored * samples), layout);
      expect(image.channels, name).toBe(name.startsWith("Mono") ? 1 : 3);
    }
  });

  test("a wrong size is an error, not a sheared picture", () => {
    const layout = { width: 10, height: 10 };
    expect(() => decodeRaw(new Uint8Array(99), layout)).toThrow(
      /takes 100 bytes, but there are 99/,
    );
    expect(() => decodeRaw(new Uint8Array(200), layout)).toThrow(/page for several frames/);
    expect(() => decodeRaw(new Uint8Array(90), { ...layout, stride: 9 })).toThrow(/at least 10/);
    expect(() => decodeRaw(new Uint8Array(9), { width: 1e7, height: 1e7 })).toThrow(/there are 9/);
  });

  test("can decode in place", () => {
    const image = createImage({ width: 1, height: 3, data: [1, 2, 3] });
    decodeRaw(image.data, { width: 1, height: 3, bottomUp: true, into: image });
    expectPixels(image, [3, 2, 1]);
  });
});

describe("readRaw", () => {
  test.each([
    ["Mono16s", { depth: "i16" }],
    ["Mono32", { depth: "u32" }],
    ["Mono32f", { depth: "f32" }],
    ["RGB8", { kind: "rgb" }],
  ] as const)("reads back %s", async (pixelFormat, format) => {
    const image = noiseImage(13, 7, format);
    await writeImage(at("frame.RAW"), image);
    expectPixels(await readRaw(at("frame.RAW"), { width: 13, height: 7, pixelFormat }), image);
  });

  test("takes one frame of a recording, and names a file that is too short", async () => {
    writeFileSync(at("run.bin"), Uint8Array.of(9, 1, 2, 3, 4, 5, 6));
    const layout = { width: 2, height: 1, offset: 1 };
    expectPixels(await readRaw(at("run.bin"), { ...layout, page: 1 }), [3, 4]);
    await expect(readRaw(at("run.bin"), { ...layout, page: 3 })).rejects.toThrow(
      /run\.bin.*byte 7/,
    );
  });
});

describe.skipIf(lacksPython())("demosaic", () => {
  const inner = (image: Image) => extract(image, rect(1, 1, image.width - 2, image.height - 2));

  test.each(BAYER_PATTERNS)("bilinear %s is OpenCV's", async (pattern) => {
    const name = { RG: "RGGB", GR: "GRBG", GB: "GBRG", BG: "BGGR" }[pattern];
    for (const depth of ["u8", "u16"] as const) {
      const mosaic = noiseImage(67, 90, { depth });
      const wanted = await python(`image(cv2.cvtColor(mosaic, cv2.COLOR_Bayer${name}2RGB))`, {
        mosaic,
      });
      expectEverywhere(
        () => inner(demosaic(mosaic, { pattern, method: "bilinear" })),
        inner(wanted),
        1,
      );
    }
  });

  test.each([
    [2, 2],
    [3, 5],
    [33, 4],
    [129, 70],
  ])("sharp is Malvar's filters at %ix%i", async (width, height) => {
    const data = noiseImage(width, height, { depth: "u16" }).data.map((value) => value >> 4);
    const wanted = await python(
      `
      m = mosaic.astype(float)
      f = lambda k: ndi.correlate(m, np.array(k) / 16, mode="mirror")
      green = f([[0,0,-2,0,0],[0,0,4,0,0],[-2,4,8,4,-2],[0,0,4,0,0],[0,0,-2,0,0]])
      k = np.array([[0,0,1,0,0],[0,-2,0,-2,0],[-2,8,10,8,-2],[0,-2,0,-2,0],[0,0,1,0,0]])
      far = f([[0,0,-3,0,0],[0,4,0,4,0],[-3,0,12,0,-3],[0,4,0,4,0],[0,0,-3,0,0]])
      y, x = np.indices(m.shape) % 2
      planes = [[m, f(k), f(k.T), far], [green, m, m, green], [far, f(k.T), f(k), m]]
      rgb = np.dstack([np.choose(2 * y + x, plane) for plane in planes])
      image(np.clip(np.floor(rgb + 0.5), 0, 4095).astype(np.uint16))`,
      { mosaic: createImage({ width, height, data }) },
    );
    expectEverywhere(() => decodeRaw(data, { width, height, pixelFormat: "BayerRG12" }), wanted);
  });
});
