import { writeFileSync } from "node:fs";
import { afterEach, beforeEach, type MockInstance, vi } from "vitest";
import { findProgram, lacks } from "../support/needs.js";

export const lacksFfmpeg = (): boolean => lacks(findProgram("ffmpeg"), "FFmpeg", "install ffmpeg");

/** Writes a shell script that tells a version as FFmpeg does, and otherwise runs `script`. */
export function fakeFfmpeg(path: string, script: string): string {
  const version = '[ "$1" = -version ] && exec ffmpeg -version';
  writeFileSync(path, `#!/bin/sh\n${version}\n${script}\n`, { mode: 0o755 });
  return path;
}

/** Gives a function that gives the running test's notices, a line each. */
export function catchNotices(): () => string {
  let warn: MockInstance<typeof console.warn>;
  beforeEach(() => {
    warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  });
  afterEach(() => warn.mockRestore());
  return () => warn.mock.calls.join("\n");
}

/** All that an iterable gives. */
export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}
