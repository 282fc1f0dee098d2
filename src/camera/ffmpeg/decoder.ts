import { type ChildProcess, spawn } from "node:child_process";
import type { Socket } from "node:net";
import { createInterface } from "node:readline";
import { either, quote } from "../../checks/wording.js";
import type { RawPixels } from "../pixel-formats.js";
import { type Incident, LOG_ARGUMENTS, Log } from "./log.js";
import { pamFrames } from "./pam.js";
import { ffmpegProgram } from "./program.js";

const PIXEL_FORMATS: Readonly<Record<string, string>> = {
  Mono8: "gray",
  Mono16: "gray16be",
  RGB8: "rgb24",
  RGB16: "rgb48be",
};

/** What FFmpeg is to read. */
export interface Input {
  /** The options that come before `-i`. */
  readonly options: readonly string[];
  readonly url: string;
  readonly version: number;
  /** A filter that its frames pass first. */
  readonly filter?: string;
  /** For an address on loopback, whose password a proxy must not see. */
  readonly avoidsProxy?: boolean;
}

function outputArguments({ version, filter }: Input, pixelFormat: string | undefined): string[] {
  if (pixelFormat !== undefined && !Object.hasOwn(PIXEL_FORMATS, pixelFormat)) {
    const choices = either(Object.keys(PIXEL_FORMATS).map((name) => `"${name}"`));
    const meant = /^mjpe?g$/i.test(pixelFormat)
      ? '; for a webcam, use { compression: "mjpeg" }'
      : "";
    throw new RangeError(`pixelFormat must be ${choices}, got ${quote(pixelFormat)}${meant}`);
  }
  // Given a choice, FFmpeg takes the format that loses least.
  const formats = PIXEL_FORMATS[pixelFormat ?? ""] ?? Object.values(PIXEL_FORMATS).join("|");
  return [
    ...["-map", "0:v:0", "-vf", [filter, `format=${formats}`].filter(Boolean).join()],
    // Otherwise it repeats and drops frames to keep a steady rate.
    ...[version < 5.1 ? "-vsync" : "-fps_mode", "passthrough"],
    ...["-c:v", "pam", "-threads", "1", "-flush_packets", "1", "-f", "image2pipe", "pipe:1"],
  ];
}

/** A running FFmpeg, which does not keep the process alive. */
export class Decoder {
  readonly log: Log;
  readonly #child: ChildProcess;
  readonly #frames: AsyncGenerator<RawPixels, void>;
  readonly #status: Promise<number | null>;

  constructor(
    input: Input,
    pixelFormat: string | undefined,
    onIncident: (incident: Incident, hasBegun: boolean) => void,
  ) {
    const { options, url, avoidsProxy } = input;
    const output = outputArguments(input, pixelFormat);
    const args = ["-nostdin", ...LOG_ARGUMENTS, ...options, "-i", url, ...output];
    const child = spawn(ffmpegProgram(), args, {
      stdio: ["ignore", "pipe", "pipe"],
      env: { ...process.env, AV_LOG_FORCE_NOCOLOR: "1", ...(avoidsProxy && { http_proxy: "" }) },
      windowsHide: true,
    });
    this.log = new Log(url, onIncident);
    this.#child = child;
    this.#frames = pamFrames(child.stdout);
    this.#status = new Promise((resolve) => {
      child.on("close", resolve).on("error", ({ message }) => {
        this.log.add(`[fatal] ${message}`);
        resolve(1);
      });
    });
    createInterface(child.stderr).on("line", (line) => child.killed || this.log.add(line));
    for (const handle of [child, child.stdout as Socket, child.stderr as Socket]) handle.unref();
  }

  /** The next frame; `undefined` after a clean end. */
  async next(): Promise<RawPixels | undefined> {
    const { value } = await this.#frames.next();
    if (value) return value;
    if ((await this.#status) === 0) return undefined;
    const { complaint } = this.log;
    throw new Error(`FFmpeg stopped${complaint && `: ${complaint}`}`);
  }

  /** Ends it at once. The promise tells when it has gone. */
  async kill(): Promise<void> {
    this.#child.kill("SIGKILL");
    this.#child.stdout?.destroy();
    await this.#status;
  }
}
