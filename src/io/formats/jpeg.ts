import type { Image } from "../../image/image.js";
import { type StoredPixels, splitAlpha, visible } from "../samples.js";
import { damaged, type Source } from "../source.js";
import { decodeSamples, encoderOf, readHeader, rgbFromInks } from "./codec.js";
import type { Encoding, Page } from "./format.js";

const USUAL_HEADER_BYTES = 1 << 18;

// Many webcams pad their frames, and some phones write odd headers. The picture is whole.
const HARMLESS =
  /: [1-8] extraneous bytes|extraneous bytes before marker 0x(c.|d[abd]|e.|fe)|Invalid SOS|unknown JFIF|Unknown Adobe/i;

// libjpeg only warns of corrupt data and carries on in gray, so warnings count as errors.
async function decodeStrictly(bytes: Buffer, space: string): Promise<StoredPixels> {
  try {
    return await decodeSamples(bytes, { depth: "u8", space, failOn: "warning" });
  } catch (error) {
    if (!HARMLESS.test((error as Error).message)) throw error;
    return decodeSamples(bytes, { depth: "u8", space, failOn: "error" });
  }
}

const [START_OF_SCAN, END_MARKER, HOLE] = [0xda, Buffer.of(0xff, 0xd9), Buffer.alloc(256)];

function scanStart(jpeg: Buffer): number {
  let at = 2;
  while (at + 4 <= jpeg.length && jpeg[at + 1] !== START_OF_SCAN)
    at += 2 + jpeg.readUInt16BE(at + 2);
  return at;
}

/**
 * Throws if a lost disk sector left zeros in a JPEG. They decode without a warning, and a flat
 * picture has them too; but a sound file needs its last bytes, and a holed one finishes early.
 */
export async function checkForHoles(jpeg: Buffer): Promise<void> {
  const start = scanStart(jpeg);
  let end = jpeg.indexOf(END_MARKER, start);
  while (jpeg[end - 1] === 0) end--;
  if (end < 0 || !jpeg.subarray(start, end).includes(HOLE)) return;
  const shortened = jpeg.subarray(0, end - 16);
  const decoding = decodeSamples(shortened, { depth: "u8", space: "b-w", failOn: "warning" });
  if (await decoding.catch(() => undefined))
    throw damaged("a part of it has been replaced by zeros");
}

// An end marker that comes too early in the last rows gives a warning that libvips misses. Without
// the marker it is an error. The decoder reads up to eight bytes ahead.
function withoutEndMarker(jpeg: Buffer): Buffer {
  const end = jpeg.indexOf(END_MARKER, scanStart(jpeg));
  return end < 0 ? jpeg : Buffer.concat([jpeg.subarray(0, end), HOLE.subarray(0, 10)]);
}

/** Reads a JPEG's header. */
export async function openJpeg(source: Source): Promise<Page> {
  const start = source.read(0, Math.min(source.size, USUAL_HEADER_BYTES));
  const header = await readHeader(start).catch(async () => readHeader(await source.whole()));
  const { width, height, channels, orientation, space } = header;
  return {
    width,
    height,
    orientation,
    kind: channels === 1 ? "gray" : "rgb",
    depth: "u8",
    bits: 8,
    hasAlpha: false,
    async decode() {
      const bytes = await source.whole();
      await checkForHoles(bytes);
      const stored = await decodeStrictly(
        header.isProgressive ? bytes : withoutEndMarker(bytes),
        space,
      );
      return space === "cmyk" ? rgbFromInks(stored) : splitAlpha(stored, channels, false);
    },
  };
}

/** A baseline JPEG with colour at full resolution, since edges in colour are measured too. */
export async function encodeJpeg(image: Image, { quality = 95 }: Encoding): Promise<Buffer> {
  const encoder = await encoderOf(visible(image));
  return encoder.jpeg({ quality, chromaSubsampling: "4:4:4", optimiseCoding: false }).toBuffer();
}
