import type { Backend } from "../source.js";
import { threadedSource } from "../thread/device.js";
import { Thread } from "../thread/thread.js";
import type { Target } from "./inputs.js";
import { requireFfmpeg } from "./program.js";
import { listWebcams, type Webcam } from "./webcams.js";
import type { FfmpegMethods } from "./worker.js";

async function findWebcam(wanted: string): Promise<Webcam> {
  const all = await listWebcams();
  const byName = all.find(({ device, name }) => device === wanted || name === wanted);
  const byPlace = !wanted || process.platform === "win32" ? all[Number(wanted)] : undefined;
  if (wanted) return byName ?? byPlace ?? { device: wanted, name: "Webcam" };
  if (byPlace) return byPlace;
  throw new Error('this computer has no webcam; for the one at your browser, use "browser:"');
}

/** A webcam or a network stream, which FFmpeg reads for as long as the camera is open. */
export function streamBackend({ type, place }: Target): Backend {
  const isWebcam = type === "webcam";
  return {
    noun: isWebcam ? "a webcam" : "a network stream",
    options: isWebcam ? ["size", "frameRate", "pixelFormat"] : ["pixelFormat"],
    isExclusive: true,
    async open(options, signal) {
      const version = await requireFfmpeg();
      const stream = { device: place, name: "Network stream" };
      const { device, name } = isWebcam ? await findWebcam(place) : stream;
      signal.throwIfAborted();
      const thread = new Thread<FfmpegMethods>("ffmpeg/worker");
      return threadedSource(thread, signal, async () => {
        await thread.call("open", { target: { type, place: device }, options, version });
        return name;
      });
    },
  };
}
