import { stat } from "node:fs/promises";
import { checkOptions } from "../checks/check.js";
import { isGlob, isImageName } from "../io/list.js";
import { resolvePath } from "../io/paths.js";
import { aravisBackend } from "./aravis/backend.js";
import { Camera } from "./camera.js";
import { streamBackend } from "./ffmpeg/stream.js";
import { videoBackend } from "./ffmpeg/video.js";
import { folderBackend } from "./folder.js";
import { redact } from "./secrets.js";
import { type OpenCameraOptions, openRules } from "./settings.js";
import { simulatedBackend } from "./sim/backend.js";
import type { Backend } from "./source.js";

const FORMS =
  '"sim:fusebox", "gige:192.168.1.20", "aravis:<id>", "webcam:0", "browser:", "rtsp://…", ' +
  '"http://…", a video file, a folder, or a glob such as "parts/*.png"';

const addedSchemes = new Map<string, (place: string) => Backend>();

/** Lets a folder that builds on this one serve the addresses that begin with `scheme` and a colon. */
export function addScheme(scheme: string, backendOf: (place: string) => Backend): void {
  addedSchemes.set(scheme, backendOf);
}

function deviceBackend(address: string): Backend | undefined {
  const [, scheme = "", rest = ""] = /^(\w+):(.*)$/s.exec(address) ?? [];
  const place = rest.replace(/^\/\//, "");
  switch (scheme.toLowerCase()) {
    case "sim":
      return simulatedBackend(place);
    case "gige":
      return /^[\w.-]+$/.test(place) ? aravisBackend({ host: place }) : undefined;
    case "aravis":
      return aravisBackend({ id: place });
    case "webcam":
      return streamBackend({ type: "webcam", place });
    case "rtsp":
    case "rtsps":
    case "http":
    case "https":
      return place === rest ? undefined : streamBackend({ type: "stream", place: address });
    default:
      return addedSchemes.get(scheme.toLowerCase())?.(place);
  }
}

async function fileBackend(address: string): Promise<Backend | undefined> {
  if (!address || address.includes("\0")) return undefined;
  const path = resolvePath(address);
  const stats = await stat(path).catch(() => undefined);
  if (stats?.isCharacterDevice()) return streamBackend({ type: "webcam", place: path });
  // FFmpeg would play a text file as a film of its characters.
  if (stats?.isFile() && /\.(txt|nfo|asc|ans)$/i.test(path)) return undefined;
  if (stats?.isFile() && !isImageName(path)) return videoBackend(path);
  const isPattern = isGlob(address) && redact(address) === address;
  return stats || isPattern ? folderBackend(path) : undefined;
}

/** The cameras whose device nobody else can open meanwhile, by address. */
const holders = new Map<string, Camera>();

/**
 * Opens a source of frames. In a notebook, running the cell again closes the earlier camera first.
 *
 * @param address One of:
 * - `"sim:fusebox"`: simulated parts on a belt
 * - `"gige:192.168.1.20"`, or `"aravis:<id>"` from `listCameras`: GigE Vision and USB3 Vision
 * - `"webcam:0"`, `"rtsp://…"`, `"http://…"` or a video file, through FFmpeg
 * - `"browser:"`: the webcam of the browser that shows the notebook
 * - a folder, or a glob such as `"parts/*.png"`
 * @example
 * const camera = await openCamera("gige:192.168.1.20", { exposure: 2000, pixelFormat: "Mono12p" });
 * const frame = await camera.snap();
 */
export async function openCamera(
  address: string | URL,
  options: OpenCameraOptions = {},
): Promise<Camera> {
  // What came is not quoted, as it may hold a password.
  if (typeof address !== "string" && !(address instanceof URL)) {
    throw new TypeError(`openCamera: address must be a string such as ${FORMS}`);
  }
  const text = String(address).trim();
  const shown = redact(text);
  if (typeof options === "string") throw new TypeError("openCamera: options must be an object");
  checkOptions("openCamera", options, openRules);
  const backend = deviceBackend(text) ?? (await fileBackend(text));
  if (!backend) {
    const quoted = JSON.stringify(shown.slice(0, 200));
    throw new Error(`openCamera: ${quoted} is no camera, video, image or folder; use ${FORMS}`);
  }
  const camera = new Camera(shown, backend, options);
  try {
    if (backend.isExclusive) {
      const earlier = holders.get(shown);
      holders.set(shown, camera);
      await earlier?.closeBecause("it was opened again");
    }
    await camera.attempt("openCamera", () => camera.acquisition.connection.source());
    return camera;
  } catch (error) {
    await camera.close();
    throw error;
  }
}
