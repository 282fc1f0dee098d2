import { type Image, withParts } from "../../image/image.js";
import { type ByteRows, ioKernels } from "../../native/io.js";
import {
  blank,
  expandPalette,
  interleaveAlpha,
  isGrayPalette,
  type PaletteEntry,
  type Size,
  storedOf,
  takeSamples,
  visible,
} from "../samples.js";
import { asBuffer, checkWithin, damaged, type Source, unsupported } from "../source.js";
import type { Encoding, Page, Request } from "./format.js";

const FILE_HEADER = 14;
const [OS2_HEADER, USUAL_HEADER, V4_HEADER] = [12, 40, 108];
const HEADER_SIZES = [OS2_HEADER, 16, USUAL_HEADER, 52, 56, 64, V4_HEADER, 124];
const [PLAIN, RUNS_8, RUNS_4, FIELDS, ALPHA_FIELDS] = [0, 1, 2, 3, 6];
const BITS_OF_METHOD = new Map([
  [PLAIN, [1, 2, 4, 8, 16, 24, 32]],
  [RUNS_8, [8]],
  [RUNS_4, [4]],
  [FIELDS, [16, 32]],
  [ALPHA_FIELDS, [16, 32]],
]);
const BGR_MASKS = [0xff0000, 0xff00, 0xff];

interface Header extends Size {
  readonly size: number;
  readonly start: number;
  readonly isTopDown: boolean;
  readonly bits: number;
  readonly method: number;
  readonly colors: number;
}

function readHeader(source: Source): Header {
  const head = source.read(0, FILE_HEADER + 4);
  const [start, size] = [head.readUInt32LE(10), head.readUInt32LE(14)];
  if (!HEADER_SIZES.includes(size)) throw damaged("its header is of no known kind");
  // Short headers leave their last fields out, which then count as 0.
  const info = Buffer.concat([source.read(FILE_HEADER, size)], USUAL_HEADER);
  const isOs2 = size === OS2_HEADER;
  const rows = isOs2 ? info.readUInt16LE(6) : info.readInt32LE(8);
  const [bits, method] = [info.readUInt16LE(isOs2 ? 10 : 14), info.readUInt32LE(16)];
  if (!BITS_OF_METHOD.get(method)?.includes(bits)) {
    throw unsupported(`a BMP of ${bits} bits a pixel with compression ${method}`);
  }
  if (start < FILE_HEADER + size) throw damaged("its pixels start inside its header");
  const width = isOs2 ? info.readUInt16LE(4) : info.readInt32LE(4);
  const colors = info.readUInt32LE(32);
  return { size, start, width, height: Math.abs(rows), isTopDown: rows < 0, bits, method, colors };
}

function readPalette(source: Source, { size, start, bits, colors }: Header): PaletteEntry[] {
  const entryBytes = size === OS2_HEADER ? 3 : 4;
  const room = Math.floor((start - FILE_HEADER - size) / entryBytes);
  const length = Math.min(colors || 2 ** bits, 2 ** bits, room);
  if (length === 0) throw damaged("its palette is missing");
  const table = source.read(FILE_HEADER + size, length * entryBytes);
  return Array.from({ length }, (_, i) => [
    table.readUInt8(i * entryBytes + 2),
    table.readUInt8(i * entryBytes + 1),
    table.readUInt8(i * entryBytes),
  ]);
}

/** The bits of red, green, blue and, if it is stored, alpha. */
function readMasks(source: Source, { size, bits, method }: Header): number[] {
  if (method === PLAIN) return bits === 16 ? [0x7c00, 0x3e0, 0x1f] : BGR_MASKS;
  const length = method === ALPHA_FIELDS || size >= 56 ? 4 : 3;
  const fields = source.read(FILE_HEADER + USUAL_HEADER, 4 * length);
  const masks = Array.from({ length }, (_, i) => fields.readUInt32LE(4 * i));
  return masks[3] ? masks : masks.slice(0, 3);
}

function strideOf(width: number, bits: number): number {
  return Math.ceil((width * bits) / 32) * 4;
}

function rowsOf(bytes: Buffer, { width, height, bits, start, isTopDown }: Header): ByteRows {
  const stride = strideOf(width, bits);
  checkWithin(bytes.length, start, stride * (height - 1) + Math.ceil((width * bits) / 8));
  return { bytes: bytes.subarray(start), stride: isTopDown ? stride : -stride };
}

function decodeIndices(bytes: Buffer, header: Header): Image {
  const { bits, method, start, isTopDown } = header;
  const rows = method === PLAIN ? rowsOf(bytes, header) : undefined;
  if (rows && bits === 8) return takeSamples({ rows, depth: "u8", samples: 1, ...header }, [0]);
  const indices = blank(header, "gray", "u8");
  if (rows) ioKernels.unpackBits(rows, "highBitFirst", bits, indices);
  else if (isTopDown || !ioKernels.decodeRunLengths(bytes.subarray(start), bits, indices)) {
    throw damaged("its run lengths do not fill the picture");
  }
  return indices;
}

function decodeFields(rows: ByteRows, header: Header, masks: readonly number[]): Image {
  const samples = header.bits / 8;
  const wholeBytes = [0xff, 0xff00, 0xff0000, 0xff000000].slice(0, samples);
  const places = masks.map((mask) => wholeBytes.indexOf(mask));
  if (!places.includes(-1)) return takeSamples({ rows, depth: "u8", samples, ...header }, places);
  const image = blank(header, masks.length === 1 ? "gray" : "rgb", "u8");
  ioKernels.decodeBitFields(rows, samples, Uint32Array.from(masks), image);
  return image;
}

/** Reads a BMP's header. */
export function openBmp(source: Source, { raw }: Request): Page {
  const header = readHeader(source);
  const palette = header.bits <= 8 ? readPalette(source, header) : undefined;
  const masks = palette ? [] : readMasks(source, header);
  const levels = header.bits === 1 ? palette?.join(" ") : undefined;
  const isInverted = levels === "255,255,255 0,0,0";
  const isBinary = levels !== undefined && (raw || isInverted || levels === "0,0,0 255,255,255");
  return {
    width: header.width,
    height: header.height,
    kind: isBinary ? "binary" : palette && (raw || isGrayPalette(palette)) ? "gray" : "rgb",
    depth: "u8",
    bits: Math.min(header.bits, 8),
    hasAlpha: masks.length === 4,
    palette,
    async decode() {
      const bytes = await source.whole();
      if (palette) {
        const indices = decodeIndices(bytes, header);
        if (isInverted && !raw) ioKernels.shiftAndFlip(indices, 0, 1);
        return raw || isBinary ? indices : expandPalette(indices, palette);
      }
      const rows = rowsOf(bytes, header);
      const alpha = masks.length === 4 ? decodeFields(rows, header, masks.slice(3)) : undefined;
      return withParts(decodeFields(rows, header, masks.slice(0, 3)), { alpha });
    },
  };
}

function encodeRows(image: Image): Buffer {
  const stored = storedOf(interleaveAlpha(image), "u8");
  const { width, height, samples, rows } = stored;
  const colors = image.channels === 3 ? [2, 1, 0] : image.alpha ? [0, 0, 0] : [0];
  const picks = Uint8Array.from(image.alpha ? [...colors, samples - 1] : colors);
  const [rowBytes, stride] = [width * picks.length, strideOf(width, 8 * picks.length)];
  const data = Buffer.allocUnsafe(stride * height);
  const target = {
    width,
    height,
    channels: picks.length,
    data: data.subarray(0, rowBytes * height),
  };
  ioKernels.pickBytes({ ...rows, stride: -rows.stride }, samples, picks, target);
  for (let y = height - 1; y >= 0 && stride > rowBytes; y--) {
    data.copyWithin(y * stride, y * rowBytes, (y + 1) * rowBytes);
    data.fill(0, y * stride + rowBytes, (y + 1) * stride);
  }
  return data;
}

const GRAYS = Array.from({ length: 256 }, (_, i): PaletteEntry => [i, i, i]);

/** A BMP of 8 bits for one channel, 24 for colour, or 32 with alpha. */
export function encodeBmp(source: Image, { compression, palette = GRAYS }: Encoding): Buffer {
  const image = visible(source);
  const bits = image.alpha ? 32 : 8 * image.channels;
  const isRuns = compression === "runLength";
  const pixels = isRuns ? asBuffer(ioKernels.encodeRunLengths(image)) : encodeRows(image);
  const table = Buffer.from(bits === 8 ? palette.flatMap(([r, g, b]) => [b, g, r, 0]) : []);
  const head = Buffer.alloc(FILE_HEADER + (image.alpha ? V4_HEADER : USUAL_HEADER));
  const start = head.length + table.length;
  const method = image.alpha ? FIELDS : isRuns ? RUNS_8 : PLAIN;
  const planesAndBits = 1 + (bits << 16);
  const fields = [
    ...[start + pixels.length, 0, start],
    ...[head.length - FILE_HEADER, image.width, image.height, planesAndBits, method, pixels.length],
    ...[0, 0, table.length / 4, 0],
    ...(image.alpha ? [...BGR_MASKS, 0xff000000, Buffer.from("sRGB").readUInt32BE()] : []),
  ];
  head.write("BM");
  for (const [i, field] of fields.entries()) head.writeUInt32LE(field, 2 + 4 * i);
  return Buffer.concat([head, table, pixels]);
}
