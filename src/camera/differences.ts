// Devices round, clamp and ignore settings without an error.
import type { CameraSettings } from "./settings.js";

/** Less is a device's ordinary rounding, such as 29.97 frames a second for 30. */
const TOLERANCE = 0.01;

const COMPARED = ["exposure", "gain", "frameRate", "pixelFormat", "trigger"] as const;

/** Whether a device's value is not the wanted one. A value that is unknown does not differ. */
export function differs(wanted: unknown, actual: unknown): boolean {
  if (wanted === undefined || actual === undefined) return false;
  if (typeof wanted !== "number" || typeof actual !== "number") {
    return String(wanted).toLowerCase() !== String(actual).toLowerCase();
  }
  return Math.abs(actual - wanted) > TOLERANCE * Math.abs(wanted);
}

/** Such as "gain is 3, not 3.5". */
export function differenceText(name: string, wanted: unknown, actual: unknown): string {
  const short = (value: unknown) =>
    typeof value === "number" ? Number(value.toPrecision(6)) : value;
  return `${name} is ${short(actual)}, not ${short(wanted)}`;
}

/** The settings that are not as wanted. */
export function differences(wanted: CameraSettings, actual: CameraSettings) {
  return COMPARED.filter((name) => differs(wanted[name], actual[name])).map((name) => ({
    name,
    text: differenceText(name, wanted[name], actual[name]),
  }));
}
