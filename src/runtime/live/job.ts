// The options of `live`, and the work that they describe.
import type { Frame } from "../../camera/frame.js";
import { check, checkOptions } from "../../checks/check.js";
import { anyOf, callback, guard, integer } from "../../checks/rules.js";
import { aPath, type FilePath, resolvePath } from "../../io/paths.js";
import { type Checks, checkChecks, someChecks } from "../verdict.js";
import { type Judge, judgeBy } from "./judging.js";

/** Options of `live`. */
export interface LiveOptions<Result> {
  /**
   * Gives each frame its verdict: checks on what your function returns, as for `study`, or a function
   * that gives true, false, or `undefined` for a frame that does not count.
   * @defaultValue the result's own `pass`, if it has one or is a boolean
   */
  readonly checks?: Checks | ((result: Result, frame: Frame) => boolean | undefined);
  /**
   * Values to chart as they roll by, by name, such as `{ score: (found) => found[0]?.score }`.
   * @defaultValue a number itself, a list's length, or else the processing time
   */
  readonly chart?: Readonly<Record<string, (result: Result, frame: Frame) => number | undefined>>;
  /** A folder that gets every processed frame, as PNG. @defaultValue none */
  readonly record?: FilePath;
  /** A folder that gets the frames that fail, or on which your function throws. */
  readonly recordFailing?: FilePath;
  /**
   * Stops after this many frames; may be `Infinity`.
   * @defaultValue no limit in a notebook; 30 under `graticule run` and in a script, with a notice
   */
  readonly frames?: number;
}

/** What to do with each frame. */
export interface Job<Result> {
  readonly inspect: (frame: Frame) => Result | Promise<Result>;
  readonly judge: Judge<Result>;
  /** The values to chart. */
  readonly measure: (
    result: Result,
    frame: Frame,
    milliseconds: number,
  ) => Record<string, number | undefined>;
  readonly record: string | undefined;
  readonly recordFailing: string | undefined;
  readonly frames: number;
  /** The caller did not choose `frames`, and has to be told when it is reached. */
  readonly isLimitDefault: boolean;
  /** With somebody watching, an error pauses, and a camera is waited for without limit. */
  readonly isWatched: boolean;
}

/** A notebook with a live view has to end under `graticule run`. This is a second of video. */
const UNWATCHED_FRAMES = 30;

const aChart = guard(
  "functions by name, such as { score: (found) => found[0]?.score }",
  (value) =>
    typeof value === "object" &&
    value !== null &&
    Object.values(value).every((f) => typeof f === "function"),
);
const aLimit = guard(
  `${integer(1).expected}, or Infinity`,
  (n) => n === Infinity || (Number.isInteger(n) && Number(n) > 0),
);

function measureBy<Result>(chart: LiveOptions<Result>["chart"]): Job<Result>["measure"] {
  const finite = (value: number | undefined) => (Number.isFinite(value) ? value : undefined);
  return (result, frame, milliseconds) => {
    if (chart) {
      const charts = Object.entries(chart);
      return Object.fromEntries(charts.map(([name, read]) => [name, finite(read(result, frame))]));
    }
    if (typeof result === "number") return { value: finite(result) };
    return Array.isArray(result) ? { found: result.length } : { milliseconds };
  };
}

/** Checks the arguments of `live`. */
export function jobOf<Result>(
  inspect: Job<Result>["inspect"] | undefined,
  options: LiveOptions<Result>,
  isWatched: boolean,
): Job<Result> {
  if (inspect !== undefined) check("live", "the second argument", inspect, callback);
  checkOptions("live", options, {
    checks: anyOf(someChecks, callback),
    chart: aChart,
    record: aPath,
    recordFailing: aPath,
    frames: aLimit,
  });
  const { checks, chart, record, recordFailing, frames } = options;
  if (typeof checks === "object") checkChecks("live", checks);
  if (recordFailing && !checks && !inspect) {
    throw new TypeError("live: recordFailing needs checks, which say whether a frame fails");
  }
  return {
    inspect: inspect ?? (() => undefined as Result),
    judge: judgeBy(checks, recordFailing !== undefined),
    measure: measureBy(chart),
    record: record && resolvePath(record),
    recordFailing: recordFailing && resolvePath(recordFailing),
    frames: frames ?? (isWatched ? Infinity : UNWATCHED_FRAMES),
    isLimitDefault: frames === undefined,
    isWatched,
  };
}
