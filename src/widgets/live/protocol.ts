// What a live view in the kernel and its views in the browser say to each other.
import type { LiveState, LiveStats, Trace } from "../../runtime/live/stats.js";
import type { Scene } from "../scene.js";

/** What the badge says. */
export type VerdictWord = "PASS" | "FAIL" | "ERROR" | "STALE";

/** What is to be said about a run, beside its counts. */
export interface LiveStatus {
  readonly verdict?: VerdictWord;
  /** Why the frame on show did not pass. */
  readonly reason?: string;
  /** Such as "Reconnecting". */
  readonly notices: readonly string[];
  readonly errors: readonly string[];
}

/** All that a view shows. */
export interface LiveUpdate extends LiveStatus {
  readonly version: number;
  readonly state: LiveState;
  readonly stats: LiveStats;
  readonly frame?: {
    readonly number: number;
    readonly timestamp: number;
    /** Such as "Frame 7 (lot/8.png)". */
    readonly name: string;
  };
  /** The last few frames that did not pass, the newest first. */
  readonly failures: readonly string[];
  readonly traces: readonly Trace[];
  /** For each place in the traces, whether that frame failed. */
  readonly failedAt: readonly boolean[];
  readonly scene: Scene;
}

/** The buttons of a view. */
export const LIVE_ACTIONS = ["pause", "resume", "step", "retry", "stop"] as const;
