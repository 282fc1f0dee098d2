// What `doctor` says of cameras. Each check gives what it found, or throws with the remedy.
import { grantedSocketBytes, megabytes, socketRemedy } from "../../src/camera/aravis/sockets.js";
import { usbCameras, usbFaults, usbNeeds } from "../../src/camera/aravis/usb.js";
import { ffmpegRemedy, ffmpegVersion } from "../../src/camera/ffmpeg/program.js";
import { messageOf } from "../../src/camera/waiting.js";

/** Two frames of a 4 MP camera. */
const ENOUGH_SOCKET_BYTES = 8 * 2 ** 20;

// It loads a native package, which a broken installation may lack.
const library = () => import("../../src/camera/aravis/library.js");

async function ffmpeg(): Promise<string> {
  const version = await ffmpegVersion();
  if (version) return version;
  throw new Error(`not found; for webcams, video and RTSP, ${ffmpegRemedy()}`);
}

async function aravis(): Promise<string> {
  try {
    return (await library()).aravisVersion();
  } catch (error) {
    const cause = messageOf(error).replace("it needs Aravis;", "not found;");
    throw new Error(`${cause} (only GigE Vision and USB3 Vision cameras need it)`);
  }
}

async function gige(): Promise<string> {
  const granted = await grantedSocketBytes();
  const remedy = socketRemedy(granted, ENOUGH_SOCKET_BYTES);
  if (remedy) throw new Error(`large frames may lose packets; ${remedy}`);
  return `a socket's buffer may hold ${megabytes(granted)}`;
}

async function usb(): Promise<string> {
  // Where there is no Aravis, its own line says so.
  const hasUsb = await library()
    .then(({ hasUsb }) => hasUsb())
    .catch(() => true);
  if (!hasUsb) throw new Error("this Aravis was built without it; build it with libusb");
  const cameras = usbCameras();
  const faults = usbFaults(cameras);
  if (faults.length > 0) throw new Error(faults.join("; "));
  if (cameras.length > 0) return `may open ${cameras.map(({ name }) => name).join(", ")}`;
  const needs = usbNeeds();
  if (!needs) return "needs no driver";
  throw new Error(process.platform === "linux" ? `none is plugged in; ${needs}` : needs);
}

/** By the name that is printed. */
export const CAMERA_CHECKS = {
  FFmpeg: ffmpeg,
  Aravis: aravis,
  "GigE Vision": gige,
  "USB3 Vision": usb,
};
