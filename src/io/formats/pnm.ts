import type { Image } from "../../image/image.js";
import { ioKernels } from "../../native/io.js";
import { blank, packBits, type Size, sampleBytes, splitAlpha, visible } from "../samples.js";
import { asBuffer, checkWithin, damaged, type Source } from "../source.js";
import type { Page, Request } from "./format.js";

const MAX_HEADER_BYTES = 1 << 16;
const [HASH, ZERO, NINE, LINE_FEED, RETURN] = [35, 48, 57, 10, 13];

function isSpace(byte: number | undefined): boolean {
  return byte === 32 || (byte !== undefined && byte >= 9 && byte <= 13);
}

/** Decimal numbers among white space and comments. */
class Numbers {
  constructor(
    private readonly bytes: Buffer,
    public at: number,
  ) {}

  skipComment(): void {
    if (this.bytes[this.at] !== HASH) return;
    while (![LINE_FEED, RETURN, undefined].includes(this.bytes[this.at])) this.at++;
  }

  next(maxDigits = 10): number {
    for (this.skipComment(); isSpace(this.bytes[this.at]); this.skipComment()) this.at++;
    const start = this.at;
    let value = 0;
    for (; this.at < start + maxDigits; this.at++) {
      const byte = this.bytes[this.at] ?? 0;
      if (byte < ZERO || byte > NINE) break;
      value = value * 10 + byte - ZERO;
    }
    if (this.at > start) return value;
    throw damaged(start < this.bytes.length ? `byte ${start} is not a digit` : "it is cut short");
  }
}

interface Header extends Size {
  readonly isText: boolean;
  readonly isBitmap: boolean;
  readonly channels: number;
  readonly depth: "u8" | "u16";
  readonly max: number;
  readonly start: number;
}

function readHeader(source: Source): Header {
  const bytes = source.read(0, Math.min(source.size, MAX_HEADER_BYTES));
  const type = bytes.readUInt8(1) - ZERO;
  const numbers = new Numbers(bytes, 2);
  const [isText, isBitmap] = [type <= 3, type % 3 === 1];
  const [width, height, max] = [numbers.next(), numbers.next(), isBitmap ? 1 : numbers.next()];
  if (max < 1 || max > 65535) throw damaged(`its largest value is given as ${max}`);
  numbers.skipComment();
  if (!isSpace(bytes[numbers.at])) throw damaged("its header does not end");
  const [channels, depth] = [type % 3 === 0 ? 3 : 1, max > 255 ? "u16" : "u8"] as const;
  const rowBytes =
    isBitmap && !isText ? Math.ceil(width / 8) : width * channels * sampleBytes(depth);
  // One space ends the header. A line end from Windows is two, which the file's size gives away.
  const isWindowsLine =
    bytes[numbers.at] === RETURN &&
    bytes[numbers.at + 1] === LINE_FEED &&
    source.size >= numbers.at + 2 + rowBytes * height;
  const start = numbers.at + (isWindowsLine ? 2 : 1);
  return { width, height, isText, isBitmap, channels, depth, max, start };
}

function decodeText(bytes: Buffer, header: Header): Image {
  const { width, height, channels, depth, max, start, isBitmap } = header;
  checkWithin(bytes.length, start, width * height * channels);
  const image = blank(header, channels === 1 ? "gray" : "rgb", depth);
  const numbers = new Numbers(bytes, start);
  for (let i = 0; i < image.data.length; i++) {
    const value = numbers.next(isBitmap ? 1 : undefined);
    if (value > max) throw damaged(`it holds ${value}, above its largest value of ${max}`);
    image.data[i] = value;
  }
  return image;
}

function decodeBinary(bytes: Buffer, header: Header, warn: (caveat: string) => void): Image {
  const { width, height, channels, depth, start, isBitmap } = header;
  const stride = isBitmap ? Math.ceil(width / 8) : width * channels * sampleBytes(depth);
  checkWithin(bytes.length, start, stride * height);
  const end = start + stride * height;
  if (/^\s*P[4-6]\s/.test(bytes.toString("latin1", end, end + 8))) {
    warn("holds further images, of which only the first was read");
  }
  const rows = { bytes: bytes.subarray(start), stride };
  if (!isBitmap) {
    return splitAlpha({ ...header, rows, samples: channels, bigEndian: true }, channels, false);
  }
  const image = blank(header, "gray", "u8");
  ioKernels.unpackBits(rows, "highBitFirst", 1, image);
  return image;
}

/** Reads the header of a PBM, PGM or PPM, in text or binary. */
export function openPnm(source: Source, { raw }: Request): Page {
  const header = readHeader(source);
  const { width, height, depth, isBitmap } = header;
  return {
    width,
    height,
    depth,
    kind: isBitmap ? "binary" : header.channels === 1 ? "gray" : "rgb",
    bits: 32 - Math.clz32(header.max),
    hasAlpha: false,
    async decode(warn) {
      const bytes = await source.whole();
      const image = header.isText ? decodeText(bytes, header) : decodeBinary(bytes, header, warn);
      // In a PBM, 1 is black.
      if (isBitmap && !raw) ioKernels.shiftAndFlip(image, 0, 1);
      return image;
    },
  };
}

/** A binary PGM or PPM, or with `asBitmap` a PBM. */
export function encodePnm(source: Image, asBitmap: boolean): Buffer {
  const size = `${source.width} ${source.height}`;
  if (asBitmap) return Buffer.concat([Buffer.from(`P4\n${size}\n`), packBits(source, 0)]);
  const { channels, depth, data } = visible(source);
  const header = Buffer.from(
    `P${channels === 1 ? 5 : 6}\n${size}\n${depth === "u8" ? 255 : 65535}\n`,
  );
  const file = Buffer.concat([header, asBuffer(data)]);
  if (depth === "u16") file.subarray(header.length).swap16();
  return file;
}
