import type { Backend } from "../source.js";
import { threadedSource } from "../thread/device.js";
import { Thread } from "../thread/thread.js";
import type { Target } from "./inputs.js";
import { requireFfmpeg } from "./program.js";
import { listWebcams, webcamFinder } from "./webcams.js";
import type { FfmpegMethods } from "./worker.js";

/** A webcam or a network stream, which FFmpeg reads for as long as the camera is open. */
export function streamBackend({ type, place }: Target): Backend {
  const isWebcam = type === "webcam";
  const findWebcam = webcamFinder(place);
  return {
    noun: isWebcam ? "a webcam" : "a network stream",
    options: isWebcam
      ? ["size", "frameRate", "pixelFormat", "compression"]
      : ["pixelFormat", "certificate"],
    isExclusive: true,
    async open(options, signal, warn) {
      const version = await requireFfmpeg();
      const stream = { device: place, name: "Network stream" };
      const { device, name } = isWebcam ? findWebcam(await listWebcams(), warn) : stream;
      signal.throwIfAborted();
      const thread = new Thread<FfmpegMethods>("ffmpeg/worker", warn);
      return threadedSource(thread, signal, async () => {
        await thread.call("open", { target: { type, place: device }, options, version });
        return { name };
      });
    },
  };
}
