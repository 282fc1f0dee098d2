// The common settings. Each changes only the features that it stands for.
import { sizeText } from "../../checks/wording.js";
import type { Box } from "../../roi/types.js";
import { differs } from "../differences.js";
import type { Warn } from "../losses.js";
import { canDecode } from "../pixel-formats.js";
import type { CameraSettings } from "../settings.js";
import type { Status } from "../source.js";
import { Edit } from "./edit.js";
import { choicesOf, hasFeature, limitsOf, readFeature, stepOf } from "./features.js";
import { isAutomatic, LEVELS, rateLimitOf, readLevel, setLevel } from "./levels.js";
import { call, type Handle, isA } from "./library.js";
import { otherTriggerAdvice, readTrigger, setTrigger } from "./triggers.js";

const FIREWALL_ADVICE = "if it did take a frame, let its UDP stream through the firewall";

/** The device that a camera object speaks to. */
export const deviceOf = (camera: Handle) =>
  call<Handle>("void *arv_camera_get_device(void *)", camera);

/** The formats that the camera has and we can decode, as the end of a sentence. */
export const formatAdvice = (device: Handle): string =>
  `choose from ${choicesOf(device, "PixelFormat").filter(canDecode).join(", ")}`;

function setPixelFormat(edit: Edit, format: string): void {
  const { device } = edit;
  if (!canDecode(format) || !choicesOf(device, "PixelFormat").includes(format)) {
    throw new RangeError(`pixelFormat cannot be "${format}"; ${formatAdvice(device)}`);
  }
  edit.write("PixelFormat", format);
}

/** Sets the smallest stretch that the sensor allows around the wanted one. */
function setStretch(edit: Edit, offset: string, size: string, from: number, length: number) {
  const { device } = edit;
  const [least, most] = limitsOf(device, size);
  // An even offset keeps the colours of a Bayer pattern in place.
  const offsetStep = stepOf(device, offset) * (stepOf(device, offset) % 2 ? 2 : 1);
  const sizeStep = stepOf(device, size);
  let start = hasFeature(device, offset) ? from - (from % offsetStep) : 0;
  const span = () =>
    least + Math.ceil(Math.max(0, from + length - start - least) / sizeStep) * sizeStep;
  while (start > 0 && start + span() > most) start -= offsetStep;
  edit.write(size, Math.min(span(), most - ((most - least) % sizeStep)));
  if (start > 0) edit.write(offset, start);
}

function setCrop(edit: Edit, crop: Box | "none"): void {
  const { device } = edit;
  const offsets = ["OffsetX", "OffsetY"].filter((name) => hasFeature(device, name));
  // The largest size is known only with no offset.
  for (const name of offsets) edit.write(name, 0);
  const sensor = { width: limitsOf(device, "Width")[1], height: limitsOf(device, "Height")[1] };
  const box = crop === "none" ? { x: 0, y: 0, ...sensor } : crop;
  if (box.x + box.width > sensor.width || box.y + box.height > sensor.height) {
    throw new RangeError(
      `the crop reaches outside its ${sizeText(sensor)} sensor; make it smaller`,
    );
  }
  setStretch(edit, "OffsetX", "Width", box.x, box.width);
  setStretch(edit, "OffsetY", "Height", box.y, box.height);
}

/** Applies all of some settings or none, in an order in which none undoes or limits a later one. */
export function applySettings(camera: Handle, settings: CameraSettings): void {
  Edit.apply(deviceOf(camera), (edit) => {
    if (settings.pixelFormat) setPixelFormat(edit, settings.pixelFormat);
    if (settings.crop) setCrop(edit, settings.crop);
    for (const level of LEVELS) {
      const value = settings[level];
      if (value !== undefined) setLevel(camera, edit, level, value);
    }
    if (settings.trigger) setTrigger(edit, settings.trigger);
  });
}

/** Says what else on the camera keeps settings that it took from having their effect. */
export function warnOfLimits(device: Handle, changes: CameraSettings, now: Status, warn: Warn) {
  const { exposure = 0, frameRate = 0, trigger } = now.settings;
  const other = changes.trigger && otherTriggerAdvice(device);
  if (other) warn({ text: other });
  const limit = changes.trigger && trigger !== "off" && !changes.frameRate && rateLimitOf(device);
  if (limit) {
    const rate = Number(frameRate.toPrecision(4));
    const text = `it may ignore triggers beyond ${rate} a second; for more, set the feature ${limit} to false`;
    warn({ text, kind: limit });
  }
  const most = 1e6 / exposure;
  if (changes.frameRate && frameRate > most && differs(frameRate, most)) {
    const text = `its exposure allows only ${Number(most.toPrecision(3))} frames a second; shorten it`;
    warn({ text, kind: "long exposure" });
  }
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
  return {
    settings,
    latency: settings.trigger === "off" ? (settings.exposure ?? 0) / 1000 : 0,
    automatic: LEVELS.filter((level) => isAutomatic(device, level)),
    silenceAdvice:
      otherTriggerAdvice(device) ?? (isA(device, "gv_device") ? FIREWALL_ADVICE : undefined),
  };
}
