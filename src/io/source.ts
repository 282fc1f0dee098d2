import * as fs from "node:fs";
import { open } from "node:fs/promises";
import { types } from "node:util";
import { check } from "../checks/check.js";
import { anyOf, guard, type Rule } from "../checks/rules.js";
import { aPath, type FilePath, fileError, resolvePath } from "./paths.js";

/** What is wrong with a file, and the remedy. Whoever opened the file adds its name. */
export class FileFault extends Error {}

/** A fault for content that breaks its format's rules. */
export function damaged(detail: string): FileFault {
  return new FileFault(`it is damaged (${detail}); copy or save it again`);
}

/** A fault for a variant of a format that we cannot read. */
export function unsupported(what: string): FileFault {
  return new FileFault(`${what} cannot be read; save it as an ordinary PNG or TIFF`);
}

/** A file or a buffer, read in parts so that a header costs only its own bytes. */
export interface Source {
  readonly size: number;
  /** A few bytes, which may not be changed. Throws if they lie past the end. */
  read(offset: number, length: number): Buffer;
  /** Many bytes, likewise. */
  load(offset: number, length: number): Promise<Buffer>;
  /** All the bytes, which may not be changed. */
  whole(): Promise<Buffer>;
}

/** The bytes of a file, or a `Buffer`. */
export const someBytes: Rule<Uint8Array> = guard("a Uint8Array", types.isUint8Array);

/** Throws unless a file of `size` bytes holds this part. */
export function checkWithin(size: number, offset: number, length: number): void {
  if (offset >= 0 && length >= 0 && offset + length <= size) return;
  throw damaged(`it is cut short: ${offset + length} bytes are needed, and it has ${size}`);
}

/** The same memory as a `Buffer`. */
export function asBuffer(view: ArrayBufferView): Buffer {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}

/** Bytes in memory as a source. */
export function bufferSource(bytes: Buffer): Source {
  const read = (offset: number, length: number): Buffer => {
    checkWithin(bytes.length, offset, length);
    return bytes.subarray(offset, offset + length);
  };
  const load = async (offset: number, length: number) => read(offset, length);
  return { size: bytes.length, read, load, whole: async () => bytes };
}

const MAX_READ = 2 ** 30;

async function withFile<T>(file: string, use: (source: Source) => Promise<T>): Promise<T> {
  // Without O_NONBLOCK, opening a pipe would wait for ever.
  const handle = await open(file, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    const stats = await handle.stat();
    if (stats.isDirectory()) throw Object.assign(new Error(), { code: "EISDIR" });
    if (!stats.isFile()) throw new FileFault("it is a device or a pipe; name an ordinary file");
    const { size } = stats;
    const read = (offset: number, length: number): Buffer => {
      checkWithin(size, offset, length);
      const part = Buffer.allocUnsafe(length);
      checkWithin(offset + fs.readSync(handle.fd, part, 0, length, offset), offset, length);
      return part;
    };
    const load = async (offset: number, length: number): Promise<Buffer> => {
      if (length >= 2 ** 32) throw new FileFault("it is past the limit of 4 GB; split it");
      const bytes = Buffer.allocUnsafeSlow(length);
      for (let at = 0; at < length; ) {
        const wanted = Math.min(length - at, MAX_READ);
        const { bytesRead } = await handle.read(bytes, at, wanted, offset + at);
        if (bytesRead === 0) checkWithin(offset + at, offset, length);
        at += bytesRead;
      }
      return bytes;
    };
    let loaded: Promise<Buffer> | undefined;
    return await use({ size, read, load, whole: () => (loaded ??= load(0, size)) });
  } finally {
    await handle.close();
  }
}

/** Runs `use` on a file or on bytes, and gives any fault the caller's and the file's name. */
export async function withSource<T>(
  caller: string,
  input: FilePath | Uint8Array,
  use: (source: Source) => Promise<T>,
): Promise<T> {
  check(caller, "source", input, anyOf(aPath, someBytes));
  if (types.isUint8Array(input)) {
    try {
      // A copy, because a camera or a socket may refill the buffer while we wait.
      return await use(bufferSource(Buffer.from(input)));
    } catch (error) {
      if (!(error instanceof FileFault)) throw error;
      throw new Error(`${caller}: cannot read the ${input.length} bytes given: ${error.message}`);
    }
  }
  if (typeof input === "string" && /^https?:\/\//i.test(input)) {
    throw new TypeError(`${caller}: "${input}" is not a file; fetch it and pass its bytes`);
  }
  const file = resolvePath(input);
  try {
    return await withFile(file, use);
  } catch (error) {
    const isAboutFile = error instanceof FileFault || isSystemError(error);
    throw isAboutFile ? fileError(caller, "read", file, error) : error;
  }
}

function isSystemError(error: unknown): boolean {
  return /^E[A-Z]+$/.test((error as NodeJS.ErrnoException).code ?? "");
}
