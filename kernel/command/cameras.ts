import { askAravis } from "../../src/camera/aravis/backend.js";
import { usbNeeds } from "../../src/camera/aravis/usb.js";
import { ffmpegRemedy, ffmpegVersion } from "../../src/camera/ffmpeg/program.js";
import { listCameras } from "../../src/camera/list.js";
import { notice } from "../../src/host/notice.js";

/** Prints the cameras that can be opened, and what is missing to find or open more. */
export async function cameras({ json }: { readonly json?: boolean }): Promise<void> {
  const found = await listCameras();
  const width = Math.max(...found.map(({ address }) => address.length));
  const lines = found.map(({ address, name }) => `${address.padEnd(width)}  ${name}`);
  console.log(json ? JSON.stringify(found, null, 2) : lines.join("\n"));
  await askAravis("version").catch(({ message }) =>
    notice(`GigE Vision and USB3 Vision cameras were not looked for, as ${message}`),
  );
  // Windows does not tell us of a camera that has the wrong driver.
  if (process.platform === "win32" && !found.some(({ address }) => address.startsWith("aravis:"))) {
    notice(`If one is missing: ${usbNeeds()}`);
  }
  if (!(await ffmpegVersion())) console.error(`For webcams, video and RTSP, ${ffmpegRemedy()}`);
}
