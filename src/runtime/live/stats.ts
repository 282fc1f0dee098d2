// What a live view counts. The browser uses this file too.

/** What a live view is doing. An error pauses it. */
export type LiveState = "running" | "paused" | "stopped";

/** A live view's counts and rates. Each processed frame is in one of the five counts of verdicts. */
export interface LiveStats {
  /** Frames that went through your function, also those on which it threw. */
  readonly processed: number;
  /** Frames that the camera took while your function was busy, or that never arrived. */
  readonly dropped: number;
  /** Files of a folder that could not be read, and so were not inspected. */
  readonly unreadable: number;
  /** Frames that passed. */
  readonly passed: number;
  /** Frames that failed. */
  readonly failed: number;
  /** Frames on which your function threw, or lacked an `await`. */
  readonly errors: number;
  /** Frames that would have passed, but by a function or a setting that had been replaced. */
  readonly stale: number;
  /** Frames without a verdict. */
  readonly unjudged: number;
  /** Frames written to `record` or `recordFailing`. */
  readonly recorded: number;
  /** Frames that could not be written there. Resuming tries them again. */
  readonly unrecorded: number;
  /** Of processed frames, over the last two seconds. */
  readonly framesPerSecond: number;
  /** The mean time in your function over the last two seconds. */
  readonly milliseconds: number;
}

/** A frame that did not pass. */
export interface LiveFailure {
  /** The frame's `number`. */
  readonly number: number;
  /** Its file, if the camera is a folder. */
  readonly path?: string;
  readonly verdict: "fail" | "error";
  /** Such as "width 12.4 is above 12.1", or the message of what was thrown. */
  readonly reason: string;
}

/** The recent values of one chart, oldest first. A frame without one has `null`. */
export interface Trace {
  readonly name: string;
  readonly values: readonly (number | null)[];
}

/** Frames in a rolling chart. */
export const TRACE_LENGTH = 240;

/** One count in words. */
export interface CountText {
  readonly text: string;
  /** It counts frames that somebody should look into. */
  readonly isTrouble: boolean;
}

/** The counts that are worth showing. */
export function countTexts(stats: LiveStats): CountText[] {
  const { processed, dropped, unreadable, passed, failed, errors, stale, unjudged } = stats;
  const hasVerdicts = passed + failed + stale > 0;
  const plain = (count: number, words: string) => ({ text: `${count} ${words}`, isTrouble: false });
  const trouble = (count: number, words: string) => ({
    ...plain(count, words),
    isTrouble: count > 0,
  });
  return [
    plain(processed, "processed"),
    plain(dropped, "dropped"),
    unreadable > 0 && trouble(unreadable, "unreadable"),
    hasVerdicts && plain(passed, "passed"),
    hasVerdicts && trouble(failed, "failed"),
    errors > 0 && trouble(errors, errors === 1 ? "error" : "errors"),
    stale > 0 && trouble(stale, "stale"),
    hasVerdicts && unjudged > 0 && plain(unjudged, "not judged"),
    stats.recorded > 0 && plain(stats.recorded, "recorded"),
    stats.unrecorded > 0 && trouble(stats.unrecorded, "not recorded"),
  ].filter((count) => count !== false);
}

/** How fast it runs. */
export const rateText = ({ framesPerSecond, milliseconds }: LiveStats): string =>
  `${framesPerSecond.toFixed(1)} frames/s · ${milliseconds.toFixed(1)} ms each`;

/** The counts and rates on one line. */
export const statsText = (stats: LiveStats): string =>
  [rateText(stats), ...countTexts(stats).map(({ text }) => text)].join(" · ");
