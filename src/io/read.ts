import type { Image } from "../image/image.js";
import { allocateImage } from "../image/output.js";
import { type FilePath, readBytes } from "./paths.js";

function decodeBmp(bytes: Buffer): Image {
  const [width, rows, bits] = [
    bytes.readInt32LE(18),
    bytes.readInt32LE(22),
    bytes.readUInt16LE(28),
  ];
  if (bits < 8 || bits === 16 || bytes.readUInt32LE(30))
    throw new Error("readImage: unsupported BMP");
  const height = Math.abs(rows);
  const [start, stride] = [bytes.readUInt32LE(10), Math.ceil((width * bits) / 32) * 4];
  const table = 14 + bytes.readUInt32LE(14);
  const isGray =
    bits === 8 && bytes.subarray(table, start).every((v, i, p) => i % 4 === 3 || v === p[i & ~3]);
  const image = allocateImage("readImage", {
    width,
    height,
    kind: isGray ? "gray" : "rgb",
    depth: "u8",
  });
  for (let y = 0, out = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const at = start + (rows < 0 ? y : height - 1 - y) * stride + (x * bits) / 8;
      const color = bits === 8 ? table + 4 * (bytes[at] ?? 0) : at;
      for (let c = image.channels - 1; c >= 0; c--) image.data[out++] = bytes[color + c] ?? 0;
    }
  }
  return image;
}

/** Reads a PNG, JPEG, BMP or TIFF file. */
export async function readImage(source: FilePath | Uint8Array): Promise<Image> {
  const bytes =
    source instanceof Uint8Array ? Buffer.from(source) : await readBytes("readImage", source);
  if (bytes.toString("latin1", 0, 2) === "BM") return decodeBmp(bytes);
  const { default: sharp } = await import("sharp");
  const decoder = sharp(bytes, { ignoreIcc: true, autoOrient: true, failOn: "error" });
  const { channels, depth } = await decoder.metadata();
  const [isGray, isWide] = [channels < 3, depth === "ushort"];
  const { data, info } = await decoder
    .removeAlpha()
    .toColourspace(isWide ? (isGray ? "grey16" : "rgb16") : isGray ? "b-w" : "srgb")
    .raw({ depth: isWide ? "ushort" : "uchar" })
    .toBuffer({ resolveWithObject: true });
  const { width, height } = info;
  const image = allocateImage("readImage", {
    width,
    height,
    kind: isGray ? "gray" : "rgb",
    depth: isWide ? "u16" : "u8",
  });
  new Uint8Array(image.data.buffer).set(data);
  return image;
}
