// What a live view in the kernel and its views in the browser say to each other.
import type { Scene } from "../scene.js";

/** What a live view is doing. An error pauses it. */
export type LiveState = "running" | "paused" | "stopped";

/** A live view's counts and rates. */
export interface LiveStats {
  /** Frames that went through your function. */
  readonly processed: number;
  /** Frames that the camera took while your function was busy, or that never arrived. */
  readonly dropped: number;
  /** Frames that passed `checks`. */
  readonly passed: number;
  /** Frames that failed `checks`. */
  readonly failed: number;
  /** Frames written to `record` or `recordFailing`. */
  readonly recorded: number;
  /** Of processed frames, over the last two seconds. */
  readonly framesPerSecond: number;
  /** The mean time in your function over the last two seconds. */
  readonly milliseconds: number;
}

/** The recent values of one chart, oldest first. A frame without one has `null`. */
export interface Trace {
  readonly name: string;
  readonly values: readonly (number | null)[];
}

/** Frames in a rolling chart. */
export const TRACE_LENGTH = 240;

/** All that a view shows. */
export interface LiveUpdate {
  readonly version: number;
  readonly state: LiveState;
  /** Such as "Reconnecting". */
  readonly notice?: string;
  readonly error?: string;
  readonly stats: LiveStats;
  readonly frame?: { readonly number: number; readonly timestamp: number };
  readonly verdict?: boolean;
  readonly traces: readonly Trace[];
  /** For each place in the traces, whether that frame failed. */
  readonly failures: readonly boolean[];
  readonly scene: Scene;
}

/** The buttons of a view. */
export const LIVE_ACTIONS = ["pause", "resume", "step", "retry", "stop"] as const;

/** The counts and rates on one line. */
export function statsText(stats: LiveStats): string {
  const { processed, dropped, passed, failed, recorded, framesPerSecond, milliseconds } = stats;
  return [
    `${framesPerSecond.toFixed(1)} frames/s`,
    `${milliseconds.toFixed(1)} ms each`,
    `${processed} processed`,
    `${dropped} dropped`,
    ...(passed + failed > 0 ? [`${passed} passed`, `${failed} failed`] : []),
    ...(recorded > 0 ? [`${recorded} recorded`] : []),
  ].join(" · ");
}
