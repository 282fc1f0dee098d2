// Exposure, gain and frame rate. Aravis's camera object knows each maker's names for them.
import type { Edit } from "./edit.js";
import { hasFeature, isWritableFloat, readFeature, writeFeature } from "./features.js";
import { attempt, type Handle } from "./library.js";
import { keepingTriggers } from "./triggers.js";

const FUNCTIONS = { exposure: "exposure_time", gain: "gain", frameRate: "frame_rate" } as const;
const AUTOMATIC = {
  exposure: "ExposureAuto",
  gain: "GainAuto",
  frameRate: "AcquisitionFrameRateAuto",
};
/** Features without which a frame rate has no effect. The second is Point Grey's. */
const RATE_SWITCHES = ["AcquisitionFrameRateEnable", "AcquisitionFrameRateEnabled"];
// Aravis's functions ignore a gain below 0 and switch triggers off for a frame rate, so these
// features are written directly where a camera has them.
const DIRECT = {
  exposure: [],
  gain: ["Gain"],
  frameRate: ["AcquisitionFrameRate", "AcquisitionFrameRateAbs"],
};

export type Level = keyof typeof FUNCTIONS;

/** In an order in which none limits a later one. */
export const LEVELS: readonly Level[] = ["exposure", "gain", "frameRate"];

const hasLevel = (camera: Handle, level: Level): boolean =>
  attempt(`int arv_camera_is_${FUNCTIONS[level]}_available(void *)`, camera) !== 0;

export function readLevel(camera: Handle, level: Level): number | undefined {
  if (!hasLevel(camera, level)) return undefined;
  return attempt<number>(`double arv_camera_get_${FUNCTIONS[level]}(void *)`, camera);
}

/** Whether the camera adjusts a level by itself. */
export const isAutomatic = (device: Handle, level: Level): boolean =>
  hasFeature(device, AUTOMATIC[level]) && readFeature(device, AUTOMATIC[level]) !== "Off";

/** The feature that holds the camera to its frame rate also when it is triggered, if one is on. */
export const rateLimitOf = (device: Handle): string | undefined =>
  RATE_SWITCHES.find((name) => hasFeature(device, name) && readFeature(device, name) === true);

function writeLevel(camera: Handle, device: Handle, level: Level, value: number): void {
  const direct = DIRECT[level].find((name) => isWritableFloat(device, name));
  const set = () =>
    attempt(`void arv_camera_set_${FUNCTIONS[level]}(void *, double)`, camera, value);
  if (direct) writeFeature(device, direct, value);
  else if (level === "frameRate") keepingTriggers(device, set);
  else set();
}

function enableAndSet(camera: Handle, edit: Edit, level: Level, value: number): void {
  const { device } = edit;
  for (const name of level === "frameRate" ? RATE_SWITCHES : []) {
    if (hasFeature(device, name)) edit.write(name, true);
  }
  if (isAutomatic(device, level)) edit.write(AUTOMATIC[level], "Off");
  const before = readLevel(camera, level);
  if (before === undefined) throw new Error(`it has no ${level} setting; see features()`);
  const [min, max]: [[number], [number]] = [[0], [0]];
  const bounds = `void arv_camera_get_${FUNCTIONS[level]}_bounds(void *, _Out_ double *, _Out_ double *)`;
  attempt(bounds, camera, min, max);
  if (value < min[0] || value > max[0]) {
    throw new RangeError(`${level} must be from ${min} to ${max} on this camera, got ${value}`);
  }
  writeLevel(camera, device, level, value);
  edit.onUndo(() => writeLevel(camera, device, level, before));
}

export function setLevel(camera: Handle, edit: Edit, level: Level, value: number): void {
  const { device } = edit;
  const set = () => enableAndSet(camera, edit, level, value);
  // Some cameras lock or hide their frame rate while a trigger is on.
  const isLocked =
    level === "frameRate" && !DIRECT.frameRate.some((name) => isWritableFloat(device, name));
  if (isLocked) keepingTriggers(device, set);
  else set();
}
