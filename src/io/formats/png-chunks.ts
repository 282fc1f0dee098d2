import { checkWithin, damaged, type Source } from "../source.js";

/** The bytes that every PNG starts with. */
export const PNG_SIGNATURE: Buffer = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");

/** Where a chunk lies, from its length to its checksum. */
export interface Chunk {
  readonly type: string;
  readonly start: number;
  readonly end: number;
}

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++)
    remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

/** The checksum of PNG and xz. zlib.crc32 came only in Node 20.15. */
export function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) crc = (CRC_TABLE[(crc ^ byte) & 255] ?? 0) ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** Lists the chunks up to IEND without reading their content. */
export function listChunks(source: Source): Chunk[] {
  const chunks: Chunk[] = [];
  for (let start = PNG_SIGNATURE.length; chunks.at(-1)?.type !== "IEND"; ) {
    const head = source.read(start, 8);
    const type = head.toString("latin1", 4);
    if (!/^[A-Za-z]{4}$/.test(type)) throw damaged(`there is no chunk at byte ${start}`);
    const length = head.readUInt32BE(0) + 12;
    checkWithin(source.size, start, length);
    chunks.push({ type, start, end: start + length });
    start += length;
  }
  return chunks;
}

/** A chunk's content, which has to match its checksum. */
export function readChunk(source: Source, { type, start, end }: Chunk): Buffer {
  const bytes = source.read(start + 4, end - start - 4);
  if (crc32(bytes.subarray(0, -4)) !== bytes.readUInt32BE(bytes.length - 4)) {
    throw damaged(`the checksum of its ${type} chunk is wrong`);
  }
  return bytes.subarray(4, -4);
}

/** A whole chunk, with its length and checksum. */
export function makeChunk(type: string, content: Uint8Array): Buffer {
  const chunk = Buffer.alloc(content.length + 12);
  chunk.writeUInt32BE(content.length);
  chunk.write(type, 4, "latin1");
  chunk.set(content, 8);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}
