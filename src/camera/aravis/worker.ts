// The thread of one Aravis camera.
import { differenceText, differs } from "../differences.js";
import type { CameraSettings } from "../settings.js";
import type { FeatureValue, Status } from "../source.js";
import { Backlog } from "../thread/backlog.js";
import { serve, warn } from "../thread/serve.js";
import { messageOf } from "../waiting.js";
import { type AravisTarget, connect, discover, isOurs } from "./connect.js";
import { applySettings, deviceOf, readStatus, warnOfLimits } from "./controls.js";
import { isLocked, listFeatures, readFeature, writeFeature } from "./features.js";
import { aravisVersion, attempt, type Handle, unref } from "./library.js";
import { Numbering } from "./numbering.js";
import { grantedSocketBytes } from "./sockets.js";
import { Stream } from "./stream.js";
import { fireTrigger } from "./triggers.js";

/** A camera that waits for a trigger is silent too, so after this long we ask if it is there. */
const QUIET_MS = 1000;
/** Features that change the frames' size or format. Not every camera locks them. */
const SHAPING = /^(Width|Height|PixelFormat|Binning|Decimation|Reverse|Chunk|UserSetLoad)/;

const backlog = new Backlog();
const numbering = new Numbering();
const closing = new AbortController();
let opening: Promise<unknown> = Promise.resolve();
let handle: Handle | undefined;
let stream: Stream | undefined;
let socketBytes = 0;
let isReachable = true;

function camera(): Handle {
  if (handle === undefined) throw new Error("it was released");
  return handle;
}

const device = (): Handle => deviceOf(camera());

function stopStream(): void {
  const old = stream;
  stream = undefined;
  old?.close(isReachable);
}

async function follow(own: Stream): Promise<void> {
  try {
    for (let heard = Date.now(); stream === own; await new Promise(setImmediate)) {
      const frame = own.poll();
      if (frame) backlog.add(frame);
      else if (Date.now() - heard < QUIET_MS) continue;
      else if (!isOurs(device())) throw new Error("it restarted, or another program took it");
      heard = Date.now();
    }
  } catch (error) {
    isReachable = false;
    backlog.fail(new Error(`it stopped answering (${messageOf(error)})`));
  }
}

function startStream(): void {
  stream = new Stream(camera(), { numbering, socketBytes, warn });
  void follow(stream);
}

/** Makes a change, with acquisition halted meanwhile if it has to be. */
function change(needsHalt: boolean, apply: () => void): Status {
  const resumes = needsHalt && stream !== undefined;
  if (resumes) stopStream();
  try {
    apply();
  } finally {
    if (resumes) startStream();
  }
  return readStatus(camera());
}

/** The value of a feature, unless the camera lacks it or does not let it be read. */
function tryRead(name: string): FeatureValue | undefined {
  try {
    return readFeature(device(), name);
  } catch {
    return undefined;
  }
}

function writeAndCompare(name: string, value?: FeatureValue): void {
  writeFeature(device(), name, value);
  // Other kinds change by themselves, as "Once" does to "Off".
  const actual = typeof value === "number" ? tryRead(name) : undefined;
  if (!differs(value, actual)) return;
  warn({ text: `${differenceText(name, value, actual)} as asked`, kind: name });
}

const methods = {
  version: aravisVersion,
  discover,
  async open(target: AravisTarget, seconds: number) {
    aravisVersion();
    opening = connect(target, seconds, closing.signal).then((opened) => {
      handle = opened;
    });
    await opening;
    socketBytes = await grantedSocketBytes();
    const part = (name: string) => attempt(`str arv_camera_get_${name}_name(void *)`, camera());
    const serialNumber = tryRead("DeviceSerialNumber") ?? tryRead("DeviceID");
    return { name: `${part("vendor")} ${part("model")}`, serialNumber: serialNumber?.toString() };
  },
  configure(changes: CameraSettings): Status {
    const { crop, pixelFormat, trigger, frameRate } = changes;
    const needsHalt = Boolean(crop ?? pixelFormat ?? trigger ?? frameRate);
    const status = change(needsHalt, () => applySettings(camera(), changes));
    warnOfLimits(device(), changes, status, warn);
    return status;
  },
  listFeatures: () => listFeatures(device()),
  readFeature: (name: string) => readFeature(device(), name),
  writeFeature: (name: string, value?: FeatureValue): Status =>
    change(isLocked(device(), name) || SHAPING.test(name), () => writeAndCompare(name, value)),
  start(depth: number): void {
    backlog.hold(depth);
    if (!stream) startStream();
  },
  read: () => backlog.read(),
  trigger: () => fireTrigger(device()),
  stop(): void {
    backlog.hold(0);
    stopStream();
  },
  async close(): Promise<void> {
    closing.abort();
    await opening.catch(() => undefined);
    try {
      stopStream();
    } finally {
      if (handle !== undefined) unref(handle);
      handle = undefined;
    }
  },
};

/** What this thread serves. */
export type AravisMethods = typeof methods;

serve(methods);
