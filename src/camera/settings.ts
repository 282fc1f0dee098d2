import * as v from "valibot";
import type { OptionRules } from "../checks/check.js";
import {
  anyOf,
  flag,
  guard,
  integer,
  number,
  oneOf,
  positive,
  refined,
  rule,
  text,
} from "../checks/rules.js";
import { MAX_SIDE } from "../image/formats.js";
import type { Box } from "../roi/types.js";

/** What can be set on a camera. One that a camera lacks is an error. */
export interface CameraSettings {
  /** In microseconds. Switches automatic exposure off. For Aravis and `sim:` cameras. */
  readonly exposure?: number;
  /** In the camera's own unit, usually decibels. For Aravis and `sim:` cameras. */
  readonly gain?: number;
  /** Frames a second. For a folder or a video, the pace at which `live` plays it. */
  readonly frameRate?: number;
  /** The part to keep, such as `rect(0, 200, 1280, 400)`. Aravis cameras crop on the sensor. */
  readonly crop?: Box | "none";
  /** A GenICam name such as "Mono12p" or "BayerRG8". FFmpeg and `sim:` take "Mono8" and "RGB8". */
  readonly pixelFormat?: string;
  /** What starts a frame: "off" runs freely, "software" waits for `trigger()`, or an input such as "Line1". */
  readonly trigger?: "off" | "software" | `Line${number}` | (string & {});
}

/** Options of `openCamera`. */
export interface OpenCameraOptions extends CameraSettings {
  /** Seconds to wait for the camera or for a frame; may be `Infinity`. @defaultValue 10 */
  readonly timeout?: number;
  /** Whether a folder or a video starts again at its end. @defaultValue false */
  readonly loop?: boolean;
  /** The `[width, height]` to ask of a webcam. @defaultValue the webcam's own choice */
  readonly size?: readonly [number, number];
  /**
   * Has a webcam compress its frames, as most must to send 1080p at full rate over USB 2. That blurs
   * fine detail a little. macOS decides this by itself. @defaultValue the webcam's own choice
   */
  readonly compression?: "mjpeg" | "h264";
  /**
   * The one certificate to trust for an `rtsps:` or `https:` camera: its SHA-256 fingerprint, or the
   * path of a file with it or with the authority that signed it. @defaultValue as FFmpeg decides
   */
  readonly certificate?: string;
  /** Chooses the parts of a `sim:` camera, and their faults. @defaultValue 1 */
  readonly seed?: number;
  /** The share of a `sim:` camera's parts that are faulty, from 0 to 1. @defaultValue 0.25 */
  readonly faultRate?: number;
}

/** How long to wait. */
export interface WaitOptions {
  /** In seconds; may be `Infinity`. @defaultValue the camera's own */
  readonly timeout?: number;
}

/** Options of `snap`. */
export interface SnapOptions extends WaitOptions {
  /** The part of the frame to keep. @defaultValue all of it */
  readonly crop?: Box;
}

/** Options of `grab`. */
export interface GrabOptions extends SnapOptions {
  /**
   * Gives the newest frame at once, even if it was given before. It waits for the next if a later
   * one, or the device, has been lost since. @defaultValue false: the next one
   */
  readonly newest?: boolean;
}

/** Options of `sequence` and `ring`. */
export interface SequenceOptions extends SnapOptions {
  /** Frames to pass over after each one that is kept. @defaultValue 0 */
  readonly skip?: number;
}

/** Options of `frames`. */
export interface FramesOptions extends SequenceOptions {
  /** Ends after this many frames. @defaultValue no limit */
  readonly count?: number;
  /** How many frames may wait for a slow loop; then the oldest is lost. @defaultValue 8 */
  readonly buffer?: number;
}

const whole = (min: number) => integer(min, MAX_SIDE).schema;
const aBox = rule(
  "a rectangle of whole pixels such as rect(0, 0, 640, 480)",
  v.object({
    type: v.optional(v.literal("rect")),
    ...{ x: whole(0), y: whole(0), width: whole(1), height: whole(1) },
  }),
);
const aName = refined(text, "a name in letters and digits", (name) => /^\w+$/.test(name));
const timeout = guard("a number of seconds above 0", (n) => typeof n === "number" && n > 0);

/** How many frames can be held at once. */
export const aFrameCount = integer(1, 100_000);

export const settingRules: OptionRules<CameraSettings> = {
  exposure: positive(1e9),
  gain: number(),
  frameRate: number(0.001, 100_000),
  crop: anyOf(aBox, oneOf(["none"])),
  pixelFormat: aName,
  trigger: aName,
};

export const openRules: OptionRules<OpenCameraOptions> = {
  ...settingRules,
  timeout,
  loop: flag,
  size: rule("[width, height] in pixels", v.strictTuple([whole(1), whole(1)])),
  compression: oneOf(["mjpeg", "h264"]),
  certificate: refined(
    text,
    "a SHA-256 fingerprint or the path of a file",
    (given) => given !== "",
  ),
  seed: integer(0, 2 ** 31 - 1),
  faultRate: number(0, 1),
};

export const waitRules: OptionRules<WaitOptions> = { timeout };
export const snapRules: OptionRules<SnapOptions> = { timeout, crop: aBox };
export const sequenceRules: OptionRules<SequenceOptions> = { ...snapRules, skip: integer(0, 1e6) };

/** The options that are really given. */
export function given<T extends object>(options: T): T {
  return Object.fromEntries(Object.entries(options).filter(([, v]) => v !== undefined)) as T;
}
