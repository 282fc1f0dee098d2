import { askAravis } from "./aravis/backend.js";
import { listWebcams } from "./ffmpeg/webcams.js";
import { PARTS } from "./sim/parts.js";

/** A camera that `openCamera` can open. */
export interface CameraInfo {
  readonly address: string;
  /** Its maker, model and serial number, as far as they are known. */
  readonly name: string;
}

async function genicamCameras(): Promise<CameraInfo[]> {
  if (process.env.GRATICULE_DISCOVERY === "0") return [];
  const found = await askAravis("discover").catch(() => []);
  return found.map(({ id, host, name }) => ({
    address: host ? `gige:${host}` : `aravis:${id}`,
    name,
  }));
}

/**
 * Finds GigE Vision and USB3 Vision cameras (if Aravis is installed), webcams and the simulated
 * cameras. It broadcasts on every network interface, and takes about a second.
 */
export async function listCameras(): Promise<CameraInfo[]> {
  const [genicam, webcams] = await Promise.all([genicamCameras(), listWebcams()]);
  return [
    ...genicam,
    ...webcams.map(({ device, name }) => ({ address: `webcam:${device}`, name })),
    ...Object.entries(PARTS).map(([key, { name }]) => ({ address: `sim:${key}`, name })),
  ];
}
