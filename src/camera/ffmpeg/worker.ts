// Reads a webcam or a stream without pause, so that no stale frame waits in a pipe.
import { sizeText } from "../../checks/wording.js";
import { differs } from "../differences.js";
import type { RawPixels } from "../pixel-formats.js";
import type { CameraSettings, OpenCameraOptions } from "../settings.js";
import type { Status } from "../source.js";
import { Backlog } from "../thread/backlog.js";
import { serve, warn } from "../thread/serve.js";
import { messageOf, within } from "../waiting.js";
import { Decoder } from "./decoder.js";
import { inputOf, relayed, type Target } from "./inputs.js";
import { type Incident, warningOf } from "./log.js";
import { certificateAdvice, Relay, trustOf, usesTls } from "./tls.js";

/** FFmpeg and the driver before it each hold about one frame. */
const FRAMES_IN_FLIGHT = 2;
/** An uncompressed webcam that is slower than this is held back by its cable. */
const CRAWLING_FRAME_RATE = 15;
/** How each of FFmpeg's TLS libraries refuses a certificate. */
const REFUSED_CERTIFICATE =
  /certificate|security context|handshake|Input\/output error|I\/O error/i;
/** How DirectShow, AVFoundation and V4L2 refuse a mode. */
const REFUSED_MODE = /Could not set video options|not supported by the device|proper format/;

const backlog = new Backlog();
let opened: { target: Target; options: OpenCameraOptions & { timeout: number }; version: number };
let decoder: Decoder | undefined;
let relay: Relay | undefined;
let format: string | undefined;
let number = 0;
let isClosed = false;

async function receive(from: Decoder): Promise<RawPixels> {
  const { timeout } = opened.options;
  const silence = () => new Error(`it sent no frame for ${timeout} s; check its connection`);
  const raw = await within(from.next(), timeout, silence);
  if (!raw) throw new Error("its stream ended");
  format = raw.format;
  backlog.add({ ...raw, number: number++, timestamp: Date.now() });
  return raw;
}

async function follow(from: Decoder): Promise<void> {
  try {
    while (decoder === from) await receive(from);
  } catch (error) {
    if (decoder === from) backlog.fail(relay?.fault ? new Error(relay.fault) : (error as Error));
    await from.kill();
  }
}

async function halt(): Promise<void> {
  const old = decoder;
  decoder = undefined;
  await old?.kill();
}

/** Why FFmpeg gave no first frame. Its own words often do not say. */
async function explain(error: unknown): Promise<unknown> {
  const { type, place } = opened.target;
  const message = messageOf(error);
  if (relay) return relay.fault ? new Error(relay.fault) : error;
  if (type === "webcam" && REFUSED_MODE.test(message)) {
    const remedy = "try another size, frameRate or compression";
    return new Error(`it does not have the mode that was asked for; ${remedy} (${message})`);
  }
  const isRefused = usesTls(place) && REFUSED_CERTIFICATE.test(message);
  const advice = isRefused && (await certificateAdvice(place));
  return advice ? new Error(advice) : error;
}

function onIncident(incident: Incident, hasBegun: boolean): void {
  // Joining a stream between two key frames causes errors, and no frame comes of those.
  if (hasBegun) warn(warningOf(incident, "check its connection"));
}

/** A driver takes the nearest size that it has, and the rate that its cable allows. */
function compareMode({ log }: Decoder, frame: RawPixels): void {
  const { size, compression } = opened.options;
  if (size && size.join("x") !== sizeText(frame)) {
    warn({
      text: `size is ${sizeText(frame)}, not ${size.join("x")} as asked; it has no such mode`,
    });
  }
  const { codec, frameRate = Infinity } = log;
  const wanted = opened.options.frameRate ?? CRAWLING_FRAME_RATE;
  if (!compression && codec === "rawvideo" && frameRate < wanted && differs(wanted, frameRate)) {
    const remedy = 'for more, open it with { compression: "mjpeg" }';
    warn({ text: `uncompressed, it sends ${frameRate} frames a second; ${remedy}` });
  }
}

async function launch(): Promise<void> {
  const { target, options, version } = opened;
  const input = inputOf({ ...target, place: relay?.address ?? target.place }, options, version);
  const own = new Decoder(
    relay ? relayed(input, relay.host) : input,
    options.pixelFormat,
    onIncident,
  );
  decoder = own;
  const first = await receive(own).catch(async (error) => {
    throw await explain(error);
  });
  if (target.type === "webcam") compareMode(own, first);
  void follow(own);
}

const methods = {
  async open(what: typeof opened): Promise<void> {
    opened = what;
    const { certificate } = what.options;
    if (certificate !== undefined) {
      if (!usesTls(what.target.place)) {
        throw new RangeError("certificate needs an address that begins with rtsps: or https:");
      }
      relay = await Relay.open(what.target.place, await trustOf(certificate));
    }
    if (isClosed) return relay?.close();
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
    const frameRate = decoder?.log.frameRate;
    const latency = (FRAMES_IN_FLIGHT * 1000) / (frameRate ?? 25);
    return { settings: { frameRate, pixelFormat: format }, latency };
  },
  start: (depth: number) => backlog.hold(depth),
  read: () => backlog.read(),
  stop: () => backlog.hold(0),
  async close(): Promise<void> {
    isClosed = true;
    await halt();
    relay?.close();
  },
};

/** What this thread serves. */
export type FfmpegMethods = typeof methods;

serve(methods);
