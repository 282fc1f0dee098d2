// How FFmpeg is told to open a webcam or a network stream.
import { withEscapedPassword } from "../secrets.js";
import type { OpenCameraOptions } from "../settings.js";
import type { Input } from "./decoder.js";

/** A webcam's device or a stream's URL. */
export interface Target {
  readonly type: "webcam" | "stream";
  readonly place: string;
}

/** DirectShow drops frames once its queue is mostly full, and by default that holds 3 MB. */
const DIRECTSHOW_QUEUE = ["-rtbufsize", "128M"];

function webcamInput(device: string, platform: string, options: OpenCameraOptions) {
  const { size, frameRate, compression } = options;
  // AVFoundation's default of 29.97 is one that few cameras have.
  const rate = frameRate ?? (platform === "darwin" ? 30 : undefined);
  const wishes = [
    ...(size ? ["-video_size", size.join("x")] : []),
    ...(rate ? ["-framerate", String(rate)] : []),
  ];
  if (platform === "win32") {
    const codec = compression ? ["-vcodec", compression] : [];
    return {
      options: [...DIRECTSHOW_QUEUE, "-f", "dshow", ...codec, ...wishes],
      url: `video=${device}`,
    };
  }
  if (platform === "darwin") {
    // It compresses on the cable whenever a size and rate need that, and hands over decoded frames.
    return { options: ["-f", "avfoundation", ...wishes], url: `${device}:none` };
  }
  const url = /^\d+$/.test(device) ? `/dev/video${device}` : device;
  const codec = compression ? ["-input_format", compression] : [];
  return { options: ["-f", "v4l2", ...codec, ...wishes], url };
}

function streamInput(address: string, version: number, seconds: number) {
  const url = withEscapedPassword(address).replace(/^\w+/, (scheme) => scheme.toLowerCase());
  // With these it also ends by itself if this process is killed while the stream is silent.
  const microseconds = String(Math.round(Math.min(2 * seconds + 5, 2000) * 1e6));
  const options = url.startsWith("rtsp")
    ? ["-rtsp_transport", "tcp", version < 5 ? "-stimeout" : "-timeout", microseconds]
    : ["-rw_timeout", microseconds];
  return { options, url };
}

/** An input that leads to a `Relay`, for the camera `host`. */
export function relayed(input: Input, host: string): Input {
  const header = input.url.startsWith("http") ? ["-headers", `Host: ${host}\r\n`] : [];
  // A redirect or a playlist must not lead round the relay to a certificate that nobody checks.
  const options = [...input.options, ...header, "-protocol_blacklist", "tls"];
  return { ...input, options, avoidsProxy: true };
}

// Joined between two key frames, an H.265 stream is grey until the next. FFmpeg 9 holds those frames
// back by itself. A stream that refreshes in stripes has no key frames, and is whole after 5 s.
const FROM_KEY_FRAME = "select='key+selected_n+gte(t-start_t,5)'";

/** The input for a target, set for the least delay. */
export function inputOf(
  { type, place }: Target,
  options: OpenCameraOptions & { readonly timeout: number },
  version: number,
  platform: string = process.platform,
): Input {
  const own =
    type === "webcam"
      ? webcamInput(place, platform, options)
      : streamInput(place, version, options.timeout);
  const prompt = ["-fflags", "nobuffer", "-flags", "low_delay", "-analyzeduration", "500000"];
  const filter = version < 9 ? FROM_KEY_FRAME : undefined;
  return { version, filter, url: own.url, options: [...prompt, ...own.options] };
}
