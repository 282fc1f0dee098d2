import type { WebcamWish } from "../webcam-protocol.js";
import { element, showLines } from "./dom.js";
import type { Port } from "./port.js";

const QUALITY = 0.92;
const RETRY_MS = 1000;
/** A hidden tab announces no frames, though its video goes on. */
const LONGEST_FRAME_MS = 250;

const ADVICE: Readonly<Record<string, string>> = {
  NotAllowedError: "the browser may not use the webcam; allow it in the address bar",
  NotFoundError: "the browser finds no webcam; plug one in",
  NotReadableError: "another program is using the webcam; close that program",
};

async function openStream({ label, size, frameRate }: WebcamWish): Promise<MediaStream> {
  const devices = navigator.mediaDevices;
  if (!devices) throw new Error("a browser lends its webcam only to localhost or https pages");
  const video = { width: size?.[0], height: size?.[1], frameRate };
  const first = await devices.getUserMedia({ video });
  if (!label) return first;
  // Names are given only once the user has agreed.
  const all = (await devices.enumerateDevices()).filter(({ kind }) => kind === "videoinput");
  for (const track of first.getTracks()) track.stop();
  const named = all.find((device) => device.label.toLowerCase().includes(label.toLowerCase()));
  const deviceId = (/^\d+$/.test(label) ? all[Number(label)] : named)?.deviceId;
  if (deviceId) return devices.getUserMedia({ video: { ...video, deviceId: { exact: deviceId } } });
  throw new Error(`the browser has no such webcam; it has ${all.map((d) => d.label).join(", ")}`);
}

/** The widget of a "browser:" camera: a preview, which sends a frame whenever it is asked to. */
export function buildWebcam(port: Port, wish: WebcamWish): Node {
  const video = element("video", { class: "webcam", playsinline: "" });
  const [title, error] = [
    element("div", { class: "quiet" }),
    element("div", { class: "error", hidden: "" }),
  ];
  const canvas = element("canvas");
  let stream: MediaStream | undefined;
  video.muted = true;

  function release(): void {
    for (const track of stream?.getTracks() ?? []) track.stop();
  }

  async function connect(isRetry: boolean): Promise<void> {
    try {
      stream = await openStream(wish);
      if (port.signal.aborted) return release();
      video.srcObject = stream;
      await video.play();
      const [track] = stream.getVideoTracks();
      track?.addEventListener("ended", () => void connect(true));
      title.textContent = `${track?.label}, ${video.videoWidth}x${video.videoHeight}`;
      showLines(error, []);
      port.tell("ready", {
        view: port.name,
        name: track?.label,
        frameRate: track?.getSettings().frameRate,
      });
    } catch (fault) {
      const reason = ADVICE[(fault as Error).name] ?? (fault as Error).message;
      showLines(error, [reason]);
      if (!isRetry) port.tell("refused", reason);
      else if (!port.signal.aborted) setTimeout(connect, RETRY_MS, true);
    }
  }

  async function capture({ view, id }: { view: string; id: number }): Promise<void> {
    if (view !== port.name) return;
    // A cell that scrolls out of sight leaves the page, which pauses its video.
    if (video.paused) await video.play();
    await new Promise((resolve) => {
      video.requestVideoFrameCallback?.(resolve);
      setTimeout(resolve, LONGEST_FRAME_MS);
    });
    if (!stream?.active) return;
    [canvas.width, canvas.height] = [video.videoWidth, video.videoHeight];
    canvas.getContext("2d", { willReadFrequently: true })?.drawImage(video, 0, 0);
    // toBlob waits for an idle moment, which a page that shows live video never has.
    const text = atob(canvas.toDataURL("image/jpeg", QUALITY).split(",")[1] ?? "");
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
    port.tell("frame", { id, bytes });
  }

  port.on("capture", capture);
  port.signal.addEventListener("abort", release);
  title.textContent = "Asking the browser for its webcam…";
  void connect(false);
  return element("div", { class: "stage" }, video, title, error);
}
