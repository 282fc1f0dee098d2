import { type Image, withParts } from "../../image/image.js";
import { ioKernels } from "../../native/io.js";
import {
  isGrayPalette,
  type PaletteEntry,
  splitAlpha,
  visible,
  withOtherSign,
} from "../samples.js";
import { damaged, FileFault, type Source } from "../source.js";
import { decodeVisionInfo, encodeVisionInfo } from "../vision/document.js";
import { decodeSamples, encoderOf, plainSpace } from "./codec.js";
import type { Encoding, Page, Request } from "./format.js";
import { type Chunk, listChunks, makeChunk, PNG_SIGNATURE, readChunk } from "./png-chunks.js";
import { orientationInExif } from "./tiff-directory.js";

/** Ancillary, private, and not to be copied by an editor that changes the pixels. */
export const VISION_CHUNK = "grAT";

const [GRAY, RGB, INDEXED, GRAY_ALPHA, RGB_ALPHA] = [0, 2, 3, 4, 6];
const BITS_OF_TYPE = new Map([
  [GRAY, [1, 2, 4, 8, 16]],
  [RGB, [8, 16]],
  [INDEXED, [1, 2, 4, 8]],
  [GRAY_ALPHA, [8, 16]],
  [RGB_ALPHA, [8, 16]],
]);

// The decoder sees no other chunk, so it cannot apply a gamma or trip over a bad profile.
const PIXEL_CHUNKS = new Set(["IHDR", "PLTE", "tRNS", "IDAT", "IEND"]);
const INDEX_CHUNKS = new Set(["IDAT", "IEND"]);

const IMAQ_TYPE_KEY = "NI Image Type\0";
const IMAQ_SIGNED = "1";

function paletteOf(table: Buffer | undefined): PaletteEntry[] {
  if (!table?.length || table.length % 3 !== 0 || table.length > 768) {
    throw damaged("its palette is missing or incomplete");
  }
  return Array.from({ length: table.length / 3 }, (_, i) => [
    table.readUInt8(3 * i),
    table.readUInt8(3 * i + 1),
    table.readUInt8(3 * i + 2),
  ]);
}

function imaqTypeOf(source: Source, chunks: readonly Chunk[]): string | undefined {
  const note = chunks.find(
    ({ type, start, end }) =>
      type === "tEXt" &&
      source.read(start + 8, Math.min(end - start - 12, 20)).includes(IMAQ_TYPE_KEY),
  );
  return note && readChunk(source, note).toString("latin1", IMAQ_TYPE_KEY.length);
}

// IMAQ Vision moves a camera's bits to the top of each sample, and notes their number in sBIT.
function cameraBits(imaqType: string | undefined, significant: Buffer | undefined): number {
  if (imaqType === undefined) return 16;
  const bits = significant?.[0] ?? 16;
  if (bits < 1 || bits > 16) throw damaged(`it claims ${bits} significant bits`);
  if (imaqType === IMAQ_SIGNED && bits === 16) {
    throw new FileFault(
      "IMAQ Vision stored signed values in it with an offset that is not published; " +
        "pass raw: true for the stored samples, or save it from IMAQ Vision as TIFF",
    );
  }
  return bits;
}

/** Reads a PNG's chunks, other than its pixels. */
export function openPng(source: Source, { raw }: Request): Page {
  const chunks = listChunks(source);
  const content = (type: string): Buffer | undefined => {
    const chunk = chunks.find((candidate) => candidate.type === type);
    return chunk && readChunk(source, chunk);
  };
  const header = content("IHDR");
  if (header?.length !== 13) throw damaged("its header is missing");
  const [storedBits, type] = [header.readUInt8(8), header.readUInt8(9)];
  if (!BITS_OF_TYPE.get(type)?.includes(storedBits)) throw damaged("its pixel format is unknown");
  const palette = type === INDEXED ? paletteOf(content("PLTE")) : undefined;
  const asIndices = raw && palette !== undefined;
  const hasColors = palette !== undefined && !asIndices;
  const isGray = hasColors ? isGrayPalette(palette) : type !== RGB && type !== RGB_ALPHA;
  const hasAlpha = type >= GRAY_ALPHA || (!asIndices && content("tRNS") !== undefined);
  const depth = storedBits === 16 ? "u16" : "u8";
  const isCameraData = storedBits === 16 && !raw;
  const bits = isCameraData ? cameraBits(imaqTypeOf(source, chunks), content("sBIT")) : storedBits;
  const [exif, visionChunk] = [content("eXIf"), raw ? undefined : content(VISION_CHUNK)];
  const vision = visionChunk && decodeVisionInfo(visionChunk);
  const isSigned = depth === "u16" && vision?.depth === "i16";
  return {
    width: header.readUInt32BE(0),
    height: header.readUInt32BE(4),
    kind:
      (type === GRAY || asIndices) && bits === 1 && depth === "u8"
        ? "binary"
        : isGray
          ? "gray"
          : "rgb",
    depth: isSigned ? "i16" : depth,
    bits,
    hasAlpha,
    palette,
    vision,
    orientation: exif && orientationInExif(exif),
    caveat: chunks.some(({ type }) => type === "fdAT")
      ? "is an animated PNG, of which only the still was read"
      : undefined,
    async decode() {
      const bytes = await source.whole();
      const kept = chunks.filter(({ type }) => (asIndices ? INDEX_CHUNKS : PIXEL_CHUNKS).has(type));
      // Indices are stored just as gray is.
      const grayHeader = asIndices
        ? [makeChunk("IHDR", Buffer.from(header).fill(GRAY, 9, 10))]
        : [];
      const plain = Buffer.concat([
        PNG_SIGNATURE,
        ...grayHeader,
        ...kept.map((c) => bytes.subarray(c.start, c.end)),
      ]);
      const space = plainSpace(depth, isGray && !hasColors ? 1 : 3, hasAlpha);
      const stored = await decodeSamples(plain, { depth, space, failOn: "warning" });
      const image = splitAlpha(stored, isGray ? 1 : 3, hasAlpha);
      // The decoder stretches 1, 2 and 4 bits by repeating them, so a shift undoes that too.
      const shift = hasColors ? 0 : (depth === "u16" ? 16 : 8) - bits;
      if (shift > 0) ioKernels.shiftAndFlip(image, shift, 0);
      return isSigned ? withOtherSign(image) : image;
    },
  };
}

const HEADER_END = PNG_SIGNATURE.length + 25;

/** A PNG, with a vision chunk if the image is more than plain pixels. */
export async function encodePng(image: Image, encoding: Encoding): Promise<Buffer> {
  const { level = 1, palette, pattern } = encoding;
  const isOneBit = image.kind === "binary" && image.alpha === undefined;
  const unsigned = image.depth === "i16" ? withOtherSign(image) : image;
  const encoder = await encoderOf(isOneBit ? visible(image) : unsigned);
  const png = await encoder
    .png({
      compressionLevel: level,
      adaptiveFiltering: level > 0 && !isOneBit && !palette,
      palette: false,
      colours: isOneBit ? 2 : undefined,
    })
    .toBuffer();
  const header = Buffer.from(png.subarray(PNG_SIGNATURE.length + 8, HEADER_END - 4));
  // Indices are stored just as 8-bit gray is.
  if (palette) header[9] = INDEXED;
  const described = isOneBit || palette ? withParts(image, { kind: "gray" }) : image;
  const vision = encodeVisionInfo(described, { pattern, notesSign: true });
  return Buffer.concat([
    PNG_SIGNATURE,
    makeChunk("IHDR", header),
    ...(palette ? [makeChunk("PLTE", Uint8Array.from(palette.flat()))] : []),
    ...(vision ? [makeChunk(VISION_CHUNK, vision)] : []),
    png.subarray(HEADER_END),
  ]);
}
