import { inspect as inspectValue } from "node:util";
import { Camera } from "../../camera/camera.js";
import type { Frame } from "../../camera/frame.js";
import { currentHost, type Host, type MimeBundle } from "../../host/host.js";
import { notice } from "../../host/notice.js";
import { DISPLAY } from "../../result/presentation.js";
import { jobOf, type LiveOptions } from "../../runtime/live/job.js";
import { Run } from "../../runtime/live/run.js";
import {
  type LiveFailure,
  type LiveState,
  type LiveStats,
  statsText,
} from "../../runtime/live/stats.js";
import type { Verdict } from "../../runtime/verdict.js";
import { NotebookInputs } from "./inputs.js";
import { statusOf } from "./status.js";
import { reportLines } from "./still.js";
import { LiveView } from "./view.js";

/** A live view, to steer from code as its buttons do. */
export interface Live<Result> {
  readonly state: LiveState;
  /** The last frame that was processed, or on which your function threw. */
  readonly frame: Frame | undefined;
  /** What your function gave for that frame. */
  readonly result: Result | undefined;
  /** That frame's verdict, if it has one; "stale" if what it was judged by has changed. */
  readonly verdict: Verdict | "stale" | undefined;
  /** The last 1,000 frames that did not pass, oldest first, each with its file and the reason. */
  readonly failures: readonly LiveFailure[];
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

const VERDICTS = { PASS: "pass", FAIL: "fail", ERROR: "error", STALE: "stale" } as const;

async function statsAtEnd(run: Run<unknown>, isWatched: boolean): Promise<LiveStats> {
  await run.finished;
  const [fault] = run.faults;
  if (fault) throw fault.error;
  if (isWatched) return run.stats;
  if (run.supply.remark) notice(`live: ${run.camera.address}: ${run.supply.remark}`);
  // Nobody sees the counts of a script, and these are faults of its code and not of a part.
  const mistake = run.tally.failures.find(({ verdict }) => verdict === "error");
  if (mistake) notice(`live: frame ${mistake.number} was not judged: ${mistake.reason}`);
  return run.stats;
}

function showInCell(
  host: Host,
  run: Run<unknown>,
  finished: Promise<unknown>,
  inputs?: NotebookInputs,
) {
  const view = new LiveView(host, run, inputs);
  const undo = host.onInterrupt(() => void run.stop("It was interrupted. Run the cell again."));
  finished.finally(undo).catch(() => undefined);
  if (!host.interactive) {
    // An error has to fail the cell, and this is what a cell waits for.
    host.display(finished.then(() => ({ "text/plain": reportLines(run).join("\n") })));
  }
  return view;
}

function handleOf<Result>(
  run: Run<Result>,
  finished: Promise<LiveStats>,
  inputs?: NotebookInputs,
): Live<Result> {
  return {
    get state() {
      return run.state;
    },
    get frame() {
      return run.latest?.frame;
    },
    get result() {
      return run.latest?.result;
    },
    get verdict() {
      const { verdict } = statusOf(run as Run<unknown>, inputs);
      return verdict && VERDICTS[verdict];
    },
    get failures() {
      return [...run.tally.failures];
    },
    get stats() {
      return run.stats;
    },
    finished,
    pause: () => run.pause(),
    resume: () => run.resume(),
    step: () => run.step(),
    retry: () => run.retry(),
    stop: () => run.stop(),
  };
}

/**
 * Runs a function on a camera's newest frame, again and again, and shows its result as moving video.
 * It returns at once, so other cells run meanwhile, and the function sees `tune` and `selectRoi`
 * values as they change. If something that it holds is declared again, the view says that it is
 * stale. Running the cell again replaces it, and deleting or clearing the cell stops it.
 *
 * @param inspect May be `async`. If it throws, the view pauses on that frame. @defaultValue none: just video
 * @example
 * live(camera, (frame) => matchPattern(frame, pattern), { checks: { length: 2 } });
 */
export function live<Result = undefined>(
  camera: Camera,
  inspect?: (frame: Frame) => Result | Promise<Result>,
  options: LiveOptions<Result> = {},
): Live<Result> {
  // What came is not quoted, as it may be an address with a password.
  if (!(camera instanceof Camera)) {
    throw new TypeError(
      "live: the first argument must be a camera, from await openCamera(address)",
    );
  }
  const host = currentHost();
  const job = jobOf(inspect, options, host?.interactive ?? false);
  const held = [inspect, options, options.checks, options.chart];
  const inputs = host?.interactive
    ? new NotebookInputs(host.watchVariables(held, [camera]))
    : undefined;
  const run = new Run(camera, job, inputs);
  const anyRun = run as Run<unknown>;
  const finished = statsAtEnd(anyRun, job.isWatched);
  const view = host && showInCell(host, anyRun, finished, inputs);

  const describe = (): string => {
    const { notices, errors } = statusOf(anyRun, inputs);
    const heading = `Live view of ${camera.address}, ${run.state}: ${statsText(run.stats)}`;
    return [heading, ...errors, ...notices].join("\n");
  };
  const bundle = (): MimeBundle =>
    view?.widget.isInLatestCell ? {} : { "text/plain": describe() };
  return Object.defineProperties(handleOf(run, finished, inputs), {
    [DISPLAY]: { value: bundle },
    [inspectValue.custom]: { value: describe },
  });
}
