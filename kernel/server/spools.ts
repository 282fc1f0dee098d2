import { fstatSync, readSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import type { Text } from "./budget.js";
import type { Spool } from "./link.js";

const CHUNK_BYTES = 1 << 16;
const MOST_BYTES_AT_ONCE = 1 << 24;

/** Reads what child processes have written to the spool files. */
export class SpoolReader {
  readonly #files = new Map<number, { spool: Spool; read: number; decoder: StringDecoder }>();

  /** The spools as they are now. */
  measure(): Spool[] {
    return [...this.#files.values()].map(({ spool }) => ({
      ...spool,
      size: fstatSync(spool.fd).size,
    }));
  }

  /** The text that is new, up to these sizes. */
  *read(spools: readonly Spool[]): Generator<Text> {
    for (const spool of spools) {
      const file = this.#files.get(spool.fd) ?? { spool, read: 0, decoder: new StringDecoder() };
      this.#files.set(spool.fd, file);
      // So much would be cut off anyway, and reading it would hold up an interrupt.
      file.read = Math.max(file.read, spool.size - MOST_BYTES_AT_ONCE);
      while (file.read < spool.size) {
        const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, spool.size - file.read));
        const length = readSync(spool.fd, chunk, 0, chunk.length, file.read);
        if (length === 0) break;
        file.read += length;
        yield { name: spool.name, text: file.decoder.write(chunk.subarray(0, length)) };
      }
    }
  }
}
