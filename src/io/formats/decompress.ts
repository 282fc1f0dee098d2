// The two methods of compressing a TIFF that sharp is built without.
import { createRequire } from "node:module";
import { ioKernels } from "../../native/io.js";
import { damaged, FileFault, unsupported } from "../source.js";
import { crc32 } from "./png-chunks.js";

/** Fills `target` from one compressed strip or tile. */
export type Decompressor = (code: Buffer, target: Buffer) => Promise<void> | void;

interface Zstd {
  Decompress: new (
    take: (part: Uint8Array) => void,
  ) => { push(code: Uint8Array, isLast: true): void };
}

interface Xz {
  XzReadableStream: new (code: unknown) => AsyncIterable<Uint8Array>;
}

const require = createRequire(import.meta.url);

/** A strip's room. The last strip may be padded, but never to many times its size. */
class Filling {
  #length = 0;

  constructor(private readonly target: Buffer) {}

  add(part: Uint8Array): void {
    const room = Math.max(0, this.target.length - this.#length);
    if (room > 0) this.target.set(part.subarray(0, room), this.#length);
    this.#length += part.length;
    if (this.#length > this.target.length + 2 ** 28) throw damaged("a strip holds too many pixels");
  }

  finish(): void {
    if (this.#length < this.target.length) throw damaged("a strip holds too few pixels");
  }
}

/** Zstandard. */
export const unzstd: Decompressor = (code, target) => {
  const { Decompress } = require("fzstd") as Zstd;
  const filling = new Filling(target);
  try {
    new Decompress((part) => filling.add(part)).push(code, true);
  } catch (error) {
    throw error instanceof FileFault ? error : damaged(`Zstandard: ${(error as Error).message}`);
  }
  filling.finish();
};

// In the .xz format: where the stream's kind of check and its first block's header lie, and the
// start of that header's list of filters if it is delta and then LZMA2.
const XZ = { check: 7, block: 12, deltaFirst: Buffer.of(1, 3, 1) };
// What the decoder returns for a dictionary that is too large, and for filters that it lacks.
const XZ_LIMITS = /code [2346]\b/;

/**
 * libtiff puts a delta filter before LZMA2, which the decoder lacks. This takes it out of the
 * header, and gives its distance in bytes, so that it can be undone afterwards.
 */
function withoutDelta(code: Buffer): { code: Buffer; distance?: number } {
  const hasDelta = code.subarray(XZ.block + 1, XZ.block + 4).equals(XZ.deltaFirst);
  if (!hasDelta || code[XZ.check] !== 0 || code.length < XZ.block + 12) return { code };
  const copy = Buffer.from(code);
  const header = copy.subarray(XZ.block, XZ.block + 12);
  const distance = header.readUInt8(4) + 1;
  header.copyWithin(2, 5, 8).fill(0, 5, 8).writeUInt8(0, 1);
  header.writeUInt32LE(crc32(header.subarray(0, 8)), 8);
  return { code: copy, distance };
}

/** LZMA, which TIFF holds as an .xz stream. */
export const unxz: Decompressor = async (stored, target) => {
  const { XzReadableStream } = require("xz-decompress") as Xz;
  const { code, distance } = withoutDelta(stored);
  const filling = new Filling(target);
  try {
    for await (const part of new XzReadableStream(new Blob([new Uint8Array(code)]).stream()))
      filling.add(part);
  } catch (error) {
    if (error instanceof FileFault) throw error;
    const { message } = error as Error;
    throw XZ_LIMITS.test(message)
      ? unsupported("a TIFF with these settings of LZMA")
      : damaged("its LZMA data cannot be decoded");
  }
  filling.finish();
  if (distance === undefined) return;
  const delta = { sampleBytes: 1, samples: distance, bigEndian: false, byBytes: false };
  ioKernels.undoPrediction(target, target.length, delta);
};
