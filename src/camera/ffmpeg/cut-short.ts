// FFmpeg plays an AVI or MP4 file that ends between two frames without a word. Both are rows of
// chunks that give their own length, so the cut can be seen from outside.
import { open } from "node:fs/promises";

/** A fragmented MP4 has two for each second or so. */
const MOST_CHUNKS = 100_000;

/** The length of the chunk with this head; 0 if it does not say, as when it was written to a pipe. */
type Measure = (head: Buffer) => number;

const riffLength: Measure = (head) => {
  const length = head.readUInt32LE(4);
  return head.toString("latin1", 0, 4) === "RIFF" && length < 0xffff_ffff ? 8 + length : 0;
};

const boxLength: Measure = (head) => {
  // Some cameras add data of their own after the last box.
  if (!/^(ftyp|moov|moof|mdat|free|skip|wide|uuid|sidx)$/.test(head.toString("latin1", 4, 8)))
    return 0;
  const length = head.readUInt32BE(0);
  return length === 1 ? Number(head.readBigUInt64BE(8)) : length;
};

/** Whether a video file is shorter than it says. */
export async function isCutShort(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    let at = 0;
    for (let count = 0; at < size && count < MOST_CHUNKS; count++) {
      const { buffer } = await file.read(Buffer.alloc(16), 0, 16, at);
      const length = riffLength(buffer) || boxLength(buffer);
      if (length === 0) return false;
      at += length;
    }
    return at > size;
  } finally {
    await file.close();
  }
}
