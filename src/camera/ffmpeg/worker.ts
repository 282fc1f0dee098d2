// Reads a webcam or a stream without pause, so that no stale frame waits in a pipe.
import type { CameraSettings, OpenCameraOptions } from "../settings.js";
import type { Status } from "../source.js";
import { Backlog } from "../thread/backlog.js";
import { serve } from "../thread/serve.js";
import { within } from "../waiting.js";
import { Decoder } from "./decoder.js";
import { inputOf, type Target } from "./inputs.js";

/** FFmpeg and the driver before it each hold about one frame. */
const FRAMES_IN_FLIGHT = 2;

const backlog = new Backlog();
let opened: { target: Target; options: OpenCameraOptions & { timeout: number }; version: number };
let decoder: Decoder | undefined;
let format: string | undefined;
let number = 0;

async function receive(from: Decoder): Promise<void> {
  const { timeout } = opened.options;
  const silence = () => new Error(`it sent no frame for ${timeout} s; check its connection`);
  const raw = await within(from.next(), timeout, silence);
  if (!raw) throw new Error("its stream ended");
  format = raw.format;
  backlog.add({ ...raw, number: number++, timestamp: Date.now() });
}

async function follow(from: Decoder): Promise<void> {
  try {
    while (decoder === from) await receive(from);
  } catch (error) {
    if (decoder === from) backlog.fail(error as Error);
    await from.kill();
  }
}

async function halt(): Promise<void> {
  const old = decoder;
  decoder = undefined;
  await old?.kill();
}

async function launch(): Promise<void> {
  const { target, options, version } = opened;
  decoder = new Decoder(inputOf(target, options, version), options.pixelFormat);
  const own = decoder;
  await receive(own);
  void follow(own);
}

const methods = {
  async open(what: typeof opened): Promise<void> {
    opened = what;
    await launch();
  },
  async configure({ crop: _, ...changes }: CameraSettings): Promise<Status> {
    const before = opened;
    const isNew = ([name, value]: [string, unknown]) => Reflect.get(before.options, name) !== value;
    if (Object.entries(changes).some(isNew)) {
      await halt();
      opened = { ...before, options: { ...before.options, ...changes } };
      await launch().catch(async (error) => {
        await halt();
        opened = before;
        await launch().catch((fault) => backlog.fail(fault));
        throw error;
      });
    }
    const frameRate = decoder?.frameRate;
    const latency = (FRAMES_IN_FLIGHT * 1000) / (frameRate ?? 25);
    return { settings: { frameRate, pixelFormat: format }, latency };
  },
  start: (depth: number) => backlog.hold(depth),
  read: () => backlog.read(),
  stop: () => backlog.hold(0),
  close: halt,
};

/** What this thread serves. */
export type FfmpegMethods = typeof methods;

serve(methods);
