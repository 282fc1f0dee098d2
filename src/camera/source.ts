// What a back end has to provide. `Camera` adds waiting, buffering, cropping and reconnecting.
import type { Image } from "../image/image.js";
import type { Point } from "../roi/types.js";
import type { FrameFacts } from "./frame.js";
import type { Warn } from "./losses.js";
import type { CameraSettings, OpenCameraOptions } from "./settings.js";

/** A frame that has been taken. It is decoded only if somebody asks for it. */
export interface Capture extends FrameFacts {
  /** Where its top-left pixel is on the sensor. @defaultValue 0, 0 */
  readonly origin?: Point;
  develop(): Image | Promise<Image>;
}

/** A frame that was taken, but did not arrive whole. */
export interface Spoiled {
  readonly number: number;
  readonly timestamp: number;
  /** The cause and the remedy, such as "it arrived incomplete; …". */
  readonly fault: string;
}

/** A device's answer to being configured. */
export interface Status {
  /** As the device applied them. */
  readonly settings: CameraSettings;
  /** How long before its timestamp a frame's exposure may have begun, in milliseconds. */
  readonly latency?: number;
  /** The settings that the device adjusts by itself. */
  readonly automatic?: readonly (keyof CameraSettings)[];
  /** What may keep frames from coming, beside `trigger`, and the remedy. */
  readonly silenceAdvice?: string;
}

/** The value of a GenICam feature. */
export type FeatureValue = number | string | boolean;

/** One of a camera's GenICam features. */
export interface Feature {
  readonly name: string;
  /** Missing for a command, and for a feature that cannot be read. */
  readonly value?: FeatureValue;
  readonly writable: boolean;
  /** The range or the choices, such as "1 to 2048" or "Off, On". */
  readonly accepts: string;
}

/** GenICam features by name. Without a value, `write` runs a command. */
export interface Features {
  list(): Promise<Feature[]>;
  read(name: string): Promise<FeatureValue>;
  write(name: string, value?: FeatureValue): Promise<Status>;
}

/** How long a device's `read` waits before it answers that nothing has come, in milliseconds. */
export const READ_PATIENCE_MS = 25;

/** An open device. Nothing in it keeps the process alive. */
export interface Source {
  readonly name: string;
  readonly serialNumber?: string;
  readonly features?: Features;
  configure(changes: CameraSettings): Promise<Status>;
  /** Starts acquiring, if it has not, and keeps the newest `depth` frames until they are read. */
  start?(depth: number): Promise<void>;
  /** The captures since the last call, perhaps none; `undefined` at a recording's end. */
  read(): Promise<readonly (Capture | Spoiled)[] | undefined>;
  /** Also ends a `read` that is waiting. */
  stop?(): Promise<void>;
  trigger?(): Promise<void>;
  close(): Promise<void>;
}

/** A kind of camera. */
export interface Backend {
  /** As in "… does not apply to a folder". */
  readonly noun: string;
  /** The options that apply, beside `timeout` and `crop`. */
  readonly options: readonly (keyof OpenCameraOptions)[];
  /** A recording waits for its reader, so it loses nothing and never reconnects. */
  readonly isRecording?: boolean;
  /** How much longer than `timeout` opening may take, as when a person has to agree. @defaultValue 10 */
  readonly graceSeconds?: number;
  /** Only one camera at a time can have the device. */
  readonly isExclusive?: boolean;
  /** `signal` aborts when the camera is released, also in the middle of opening. */
  open(
    options: OpenCameraOptions & { readonly timeout: number },
    signal: AbortSignal,
    warn: Warn,
  ): Promise<Source>;
}
