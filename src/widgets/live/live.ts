import { inspect as inspectValue } from "node:util";
import { Camera } from "../../camera/camera.js";
import type { Frame } from "../../camera/frame.js";
import { check, checkOptions } from "../../checks/check.js";
import { anyOf, callback, guard, integer } from "../../checks/rules.js";
import { currentHost, type MimeBundle } from "../../host/host.js";
import { aPath, type FilePath, resolvePath } from "../../io/paths.js";
import { DISPLAY } from "../../result/presentation.js";
import { outcomeOf } from "../../runtime/outcome.js";
import { type Checks, checkChecks, judge, someChecks } from "../../runtime/verdict.js";
import { type LiveState, type LiveStats, statsText } from "./protocol.js";
import { Run } from "./run.js";
import { showRun } from "./widget.js";

/** Options of `live`. */
export interface LiveOptions<Result> {
  /**
   * Gives each frame its verdict: checks on what your function returns, as for `study`, or a function
   * that gives true, false, or `undefined` for a frame that does not count. @defaultValue none
   */
  readonly checks?: Checks | ((result: Result, frame: Frame) => boolean | undefined);
  /**
   * Values to chart as they roll by, by name, such as `{ score: (found) => found[0]?.score }`.
   * @defaultValue a number itself, a list's length, or else the processing time
   */
  readonly chart?: Readonly<Record<string, (result: Result, frame: Frame) => number | undefined>>;
  /** A folder that gets every processed frame, as PNG. @defaultValue none */
  readonly record?: FilePath;
  /** A folder that gets the frames that fail `checks`, or on which your function throws. */
  readonly recordFailing?: FilePath;
  /**
   * Stops after this many frames; may be `Infinity`.
   * @defaultValue no limit in a notebook; 30 under `graticule run` and in a script
   */
  readonly frames?: number;
}

/** A live view, to steer from code as its buttons do. */
export interface Live<Result> {
  readonly state: LiveState;
  /** The last frame that was processed, or on which your function threw. */
  readonly frame: Frame | undefined;
  /** What your function gave for that frame. */
  readonly result: Result | undefined;
  readonly stats: LiveStats;
  /** Resolves when it has stopped and all is recorded. Rejects if an error ended it. */
  readonly finished: Promise<LiveStats>;
  pause(): void;
  resume(): void;
  /** Pauses, and processes one more frame. */
  step(): Promise<void>;
  /** Pauses, and processes the same frame again, as after changing a setting. */
  retry(): Promise<void>;
  /** Ends it. The camera stays open. */
  stop(): Promise<void>;
}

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

function verdictBy<Result>(checks: LiveOptions<Result>["checks"]) {
  if (typeof checks !== "object") return checks;
  checkChecks("live", checks);
  return (result: Result) => judge(outcomeOf(result), checks).verdict === "pass";
}

/**
 * Runs a function on a camera's newest frame, again and again, and shows its result as moving video.
 * It returns at once, so other cells run meanwhile, and the function sees `tune` and `selectRoi`
 * values as they change. Running the cell again replaces it.
 *
 * @param inspect May be `async`. If it throws, the view pauses on that frame. @defaultValue none: just video
 * @example
 * live(camera, (frame) => matchPattern(frame, pattern), { checks: { length: 2 } });
 */
export function live<Result = undefined>(
  camera: Camera,
  inspect: (frame: Frame) => Result | Promise<Result> = () => undefined as Result,
  options: LiveOptions<Result> = {},
): Live<Result> {
  // What came is not quoted, as it may be an address with a password.
  if (!(camera instanceof Camera)) {
    throw new TypeError(
      "live: the first argument must be a camera, from await openCamera(address)",
    );
  }
  check("live", "the second argument", inspect, callback);
  checkOptions("live", options, {
    checks: anyOf(someChecks, callback),
    chart: aChart,
    record: aPath,
    recordFailing: aPath,
    frames: aLimit,
  });
  if (options.recordFailing && !options.checks) {
    throw new TypeError("live: recordFailing needs checks, which say whether a frame fails");
  }
  const host = currentHost();
  const isWatched = host?.interactive ?? false;
  const passes = verdictBy(options.checks);
  const { chart, frames = isWatched ? Infinity : UNWATCHED_FRAMES } = options;
  const [record, recordFailing] = [options.record, options.recordFailing].map(
    (path) => path && resolvePath(path),
  );
  const run = new Run<Result>(camera, {
    inspect,
    passes,
    chart,
    record,
    recordFailing,
    frames,
    isWatched,
  });

  const finished = run.finished.then(() => {
    if (run.fault) throw run.fault.error;
    return run.tally.stats;
  });
  const widget = host && showRun(host, run as Run<unknown>);
  if (host) {
    const undo = host.onInterrupt(() => void run.stop("It was interrupted. Run the cell again."));
    finished.finally(undo).catch(() => undefined);
    // Unwatched, an error has to fail the cell, and this is what a cell waits for.
    if (!isWatched) host.display(finished.then((stats) => ({ "text/plain": statsText(stats) })));
  }

  const describe = () =>
    `Live view of ${camera.address}, ${run.state}: ${statsText(run.tally.stats)}`;
  const handle: Live<Result> = {
    get state() {
      return run.state;
    },
    get frame() {
      return run.outcome?.frame;
    },
    get result() {
      return run.outcome?.result;
    },
    get stats() {
      return run.tally.stats;
    },
    finished,
    pause: () => run.pause(),
    resume: () => run.resume(),
    step: () => run.step(),
    retry: () => run.retry(),
    stop: () => run.stop(),
  };
  const bundle = (): MimeBundle => (widget?.isInLatestCell ? {} : { "text/plain": describe() });
  return Object.defineProperties(handle, {
    [DISPLAY]: { value: bundle },
    [inspectValue.custom]: { value: describe },
  });
}
