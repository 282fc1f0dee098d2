// The common settings. Aravis's camera object knows each maker's names for them.
import { quote, sizeText } from "../../checks/wording.js";
import type { Box } from "../../roi/types.js";
import { canDecode } from "../pixel-formats.js";
import type { CameraSettings } from "../settings.js";
import type { Status } from "../source.js";
import { choicesOf, hasFeature, limitsOf, readFeature, stepOf, writeFeature } from "./features.js";
import { attempt, call, type Handle } from "./library.js";

const LEVELS = { exposure: "exposure_time", gain: "gain", frameRate: "frame_rate" } as const;
const AUTOMATIC = { exposure: "ExposureAuto", gain: "GainAuto", frameRate: "" };

type Level = keyof typeof LEVELS;

/** The device that a camera object speaks to. */
export const deviceOf = (camera: Handle) =>
  call<Handle>("void *arv_camera_get_device(void *)", camera);

const hasLevel = (camera: Handle, level: Level): boolean =>
  attempt(`int arv_camera_is_${LEVELS[level]}_available(void *)`, camera) !== 0;

function readLevel(camera: Handle, level: Level): number | undefined {
  if (!hasLevel(camera, level)) return undefined;
  return attempt<number>(`double arv_camera_get_${LEVELS[level]}(void *)`, camera);
}

function setLevel(camera: Handle, level: Level, value: number): void {
  if (!hasLevel(camera, level)) throw new Error(`it has no ${level} setting; see features()`);
  const device = deviceOf(camera);
  if (hasFeature(device, AUTOMATIC[level])) writeFeature(device, AUTOMATIC[level], "Off");
  const [min, max]: [[number], [number]] = [[0], [0]];
  const bounds = `void arv_camera_get_${LEVELS[level]}_bounds(void *, _Out_ double *, _Out_ double *)`;
  attempt(bounds, camera, min, max);
  if (value < min[0] || value > max[0]) {
    throw new RangeError(`${level} must be from ${min} to ${max} on this camera, got ${value}`);
  }
  attempt(`void arv_camera_set_${LEVELS[level]}(void *, double)`, camera, value);
}

function readTrigger(device: Handle): string {
  const isOn = hasFeature(device, "TriggerMode") && readFeature(device, "TriggerMode") === "On";
  return isOn
    ? String(readFeature(device, "TriggerSource")).replace("Software", "software")
    : "off";
}

function setTrigger(camera: Handle, trigger: string): void {
  const device = deviceOf(camera);
  const sources = hasFeature(device, "TriggerSource") ? choicesOf(device, "TriggerSource") : [];
  const source = sources.find((name) => name.toLowerCase() === trigger.toLowerCase());
  if (source) attempt("void arv_camera_set_trigger(void *, str)", camera, source);
  else if (trigger !== "off") {
    const choices = ["off", ...sources].join(", ").replace("Software", "software");
    throw new RangeError(`trigger must be one of ${choices} on this camera, got ${quote(trigger)}`);
  } else if (sources.length > 0) {
    attempt("void arv_camera_clear_triggers(void *)", camera);
    // Clearing leaves the last kind of trigger selected.
    const kinds = hasFeature(device, "TriggerSelector") ? choicesOf(device, "TriggerSelector") : [];
    if (kinds.includes("FrameStart")) writeFeature(device, "TriggerSelector", "FrameStart");
  }
}

/** The formats that the camera has and we can decode, as the end of a sentence. */
export const formatAdvice = (device: Handle): string =>
  `choose from ${choicesOf(device, "PixelFormat").filter(canDecode).join(", ")}`;

function setPixelFormat(device: Handle, format: string): void {
  if (!canDecode(format) || !choicesOf(device, "PixelFormat").includes(format)) {
    throw new RangeError(`pixelFormat cannot be "${format}"; ${formatAdvice(device)}`);
  }
  writeFeature(device, "PixelFormat", format);
}

/** Sets the smallest stretch that the sensor allows around the wanted one. */
function setStretch(device: Handle, offset: string, size: string, from: number, length: number) {
  const [least, most] = limitsOf(device, size);
  // An even offset keeps the colours of a Bayer pattern in place.
  const offsetStep = stepOf(device, offset) * (stepOf(device, offset) % 2 ? 2 : 1);
  const sizeStep = stepOf(device, size);
  let start = hasFeature(device, offset) ? from - (from % offsetStep) : 0;
  const span = () =>
    least + Math.ceil(Math.max(0, from + length - start - least) / sizeStep) * sizeStep;
  while (start > 0 && start + span() > most) start -= offsetStep;
  writeFeature(device, size, Math.min(span(), most - ((most - least) % sizeStep)));
  if (start > 0) writeFeature(device, offset, start);
}

function setCrop(device: Handle, crop: Box | "none"): void {
  const offsets = ["OffsetX", "OffsetY"].filter((name) => hasFeature(device, name));
  const before = offsets.map((name) => [name, readFeature(device, name)] as const);
  // The largest size is known only with no offset.
  for (const name of offsets) writeFeature(device, name, 0);
  const sensor = { width: limitsOf(device, "Width")[1], height: limitsOf(device, "Height")[1] };
  const box = crop === "none" ? { x: 0, y: 0, ...sensor } : crop;
  if (box.x + box.width > sensor.width || box.y + box.height > sensor.height) {
    for (const [name, value] of before) writeFeature(device, name, value);
    throw new RangeError(
      `the crop reaches outside its ${sizeText(sensor)} sensor; make it smaller`,
    );
  }
  setStretch(device, "OffsetX", "Width", box.x, box.width);
  setStretch(device, "OffsetY", "Height", box.y, box.height);
}

/** Applies settings in an order in which none undoes or limits a later one. */
export function applySettings(camera: Handle, settings: CameraSettings): void {
  const device = deviceOf(camera);
  if (settings.pixelFormat) setPixelFormat(device, settings.pixelFormat);
  if (settings.crop) setCrop(device, settings.crop);
  // Aravis switches the trigger off when it sets a frame rate.
  const trigger = settings.trigger ?? (settings.frameRate ? readTrigger(device) : undefined);
  for (const level of ["exposure", "gain", "frameRate"] as const) {
    const value = settings[level];
    if (value !== undefined) setLevel(camera, level, value);
  }
  if (settings.trigger || (trigger && trigger !== "off")) setTrigger(camera, trigger ?? "off");
}

/** The settings as the camera has them now. */
export function readStatus(camera: Handle): Status {
  const device = deviceOf(camera);
  const [x = 0, y = 0, width = 0, height = 0] = ["OffsetX", "OffsetY", "Width", "Height"].map(
    (name) => (hasFeature(device, name) ? Number(readFeature(device, name)) : 0),
  );
  const settings = {
    exposure: readLevel(camera, "exposure"),
    gain: readLevel(camera, "gain"),
    frameRate: readLevel(camera, "frameRate"),
    crop: { x, y, width, height },
    pixelFormat: String(readFeature(device, "PixelFormat")),
    trigger: readTrigger(device),
  };
  return { settings, latency: settings.trigger === "off" ? (settings.exposure ?? 0) / 1000 : 0 };
}
