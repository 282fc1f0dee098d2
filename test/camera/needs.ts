import { findProgram, lacks } from "../support/needs.js";

export const lacksFfmpeg = (): boolean => lacks(findProgram("ffmpeg"), "FFmpeg", "install ffmpeg");

/** All that an iterable gives. */
export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

/** Keeps this thread busy, as a long cell does. */
export function block(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
