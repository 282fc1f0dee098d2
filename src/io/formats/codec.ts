// The one place that calls sharp, set up so that it changes no value.
import type { Metadata, Sharp, SharpOptions } from "sharp";
import type { Depth } from "../../image/formats.js";
import type { Image } from "../../image/image.js";
import { loadSharp } from "../../native/sharp.js";
import { blank, interleaveAlpha, type StoredPixels, sampleBytes } from "../samples.js";
import { damaged, unsupported } from "../source.js";

async function start(input: Uint8Array | Uint16Array, options: SharpOptions): Promise<Sharp> {
  const sharp = await loadSharp();
  // Our own limit has been applied by now.
  return sharp(input, { limitInputPixels: false, ignoreIcc: true, unlimited: true, ...options });
}

// How the decoders word what they were built without, or will not take for its size.
const LIMITS =
  /not (configured|implemented|supported|compiled)|unsupported (JPEG|color conversion)|sorry|too (large|big|wide)|(exceeds|above|beyond) .*limit|maximum supported|out of memory/i;

function asFault(error: unknown): Error {
  const lines = (error as Error).message.trim().split("\n");
  const reason = lines[0]?.replace(
    /^Input buffer (has|contains) |\b(Vips|vips|tiff2|webp2)\w*: /g,
    "",
  );
  const detail = reason?.replace(/:\s*$/, "") || "its pixels cannot be decoded";
  const limit = lines.find((line) => LIMITS.test(line));
  if (limit === undefined) return damaged(detail);
  return unsupported(`it is beyond the decoder (${LIMITS.test(detail) ? detail : limit}), and`);
}

/** The header of a JPEG, WebP, GIF or AVIF. */
export async function readHeader(bytes: Uint8Array, page?: number): Promise<Metadata> {
  const reader = await start(bytes, { failOn: "error", page });
  try {
    return await reader.metadata();
  } catch (error) {
    throw asFault(error);
  }
}

const SHARP_DEPTHS = {
  u8: "uchar",
  u16: "ushort",
  i16: "short",
  u32: "uint",
  f32: "float",
} as const;

/** How to decode. */
export interface Decoding {
  readonly depth: Depth;
  /** The file's own colour space, in libvips's terms, so that nothing is converted. */
  readonly space: string;
  readonly failOn: "warning" | "error";
  readonly page?: number;
}

/** Decodes every sample of every pixel. */
export async function decodeSamples(bytes: Uint8Array, decoding: Decoding): Promise<StoredPixels> {
  const { depth, space, failOn, page } = decoding;
  const reader = await start(bytes, { failOn, page });
  if (space === "cmyk") reader.pipelineColourspace(space);
  reader.toColourspace(space).raw({ depth: SHARP_DEPTHS[depth] });
  try {
    const { data, info } = await reader.toBuffer({ resolveWithObject: true });
    const { width, height } = info;
    const stride = data.length / height;
    const samples = stride / width / sampleBytes(depth);
    return { width, height, depth, samples, rows: { bytes: data, stride } };
  } catch (error) {
    throw asFault(error);
  }
}

/** The space in which sharp leaves samples alone. It drops the alpha of "b-w", so that is widened. */
export function plainSpace(depth: Depth, channels: number, hasAlpha: boolean): string {
  if (depth === "u16") return channels === 1 ? "grey16" : "rgb16";
  if (channels === 1) return hasAlpha ? "srgb" : "b-w";
  return depth === "f32" ? "scrgb" : "srgb";
}

/** RGB from 8-bit inks, by the plain formula and no profile. */
export function rgbFromInks(inks: StoredPixels): Image {
  const image = blank(inks, "rgb", "u8");
  const { bytes } = inks.rows;
  for (let from = 0, to = 0; to < image.data.length; from += inks.samples) {
    const paper = 1 - (bytes[from + 3] ?? 0) / 255;
    for (let c = 0; c < 3; c++) image.data[to++] = (255 - (bytes[from + c] ?? 0)) * paper + 0.5;
  }
  return image;
}

/** An encoder of a `u8` or `u16` image and its alpha, still to be given a format. */
export async function encoderOf(image: Image): Promise<Sharp> {
  const { width, height, channels, data } = interleaveAlpha(image);
  const raw = { width, height, channels: channels as 1 | 2 | 3 | 4 };
  const encoder = await start(data as Uint8Array | Uint16Array, { raw });
  return encoder.toColourspace(plainSpace(image.depth, image.channels, false));
}
