import { notice } from "../host/notice.js";
import { askAravis } from "./aravis/backend.js";
import { usbCameras, usbFaults } from "./aravis/usb.js";
import { ffmpegRemedy, ffmpegVersion } from "./ffmpeg/program.js";
import { listWebcams } from "./ffmpeg/webcams.js";
import { PARTS } from "./sim/parts.js";
import { messageOf } from "./waiting.js";

/** A camera that `openCamera` can open. */
export interface CameraInfo {
  readonly address: string;
  /** Its maker, model and serial number, as far as they are known. */
  readonly name: string;
}

async function genicamCameras(): Promise<CameraInfo[]> {
  if (process.env.GRATICULE_DISCOVERY === "0") return [];
  const found = await askAravis("discover").catch((error) => {
    notice(`GigE Vision and USB3 Vision cameras were not looked for, as ${messageOf(error)}`);
    return [];
  });
  for (const fault of usbFaults(usbCameras())) notice(fault);
  return found.map(({ id, host, name }) => ({
    address: host ? `gige:${host}` : `aravis:${id}`,
    name,
  }));
}

async function webcams(): Promise<CameraInfo[]> {
  const found = await listWebcams();
  // Only Linux lists them without FFmpeg.
  if (found.length === 0 && process.platform !== "linux" && !(await ffmpegVersion())) {
    notice(`Webcams were not looked for; ${ffmpegRemedy()}`);
  }
  return found.map(({ device, name }) => ({ address: `webcam:${device}`, name }));
}

/**
 * Finds GigE Vision and USB3 Vision cameras (if Aravis is installed), webcams and the simulated
 * cameras. It broadcasts on every network interface, and takes about a second. What it cannot
 * look for, or finds but may not open, it says in a notice.
 */
export async function listCameras(): Promise<CameraInfo[]> {
  const devices = await Promise.all([genicamCameras(), webcams()]);
  return [
    ...devices.flat(),
    ...Object.entries(PARTS).map(([key, { name }]) => ({ address: `sim:${key}`, name })),
  ];
}
