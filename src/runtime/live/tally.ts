import type { Frame } from "../../camera/frame.js";
import type { Judgement, Verdict } from "../verdict.js";
import { type LiveFailure, type LiveStats, TRACE_LENGTH, type Trace } from "./stats.js";

const WINDOW_MS = 2000;
/** Enough to go through by hand. A view that runs for months must not grow. */
const MOST_FAILURES = 1000;

const COUNT_OF = { pass: "passed", fail: "failed", error: "errors" } as const;

/** What came of one frame. */
export interface Finding {
  readonly milliseconds: number;
  readonly judgement: Judgement | undefined;
  /** What it was inspected with had been replaced. */
  readonly isStale: boolean;
  /** For the charts. */
  readonly values: Readonly<Record<string, number | undefined>>;
}

/** What is remembered of a recent frame. */
export interface Sample extends Pick<Finding, "milliseconds" | "values"> {
  readonly number: number;
  /** When it was done, by `performance.now()`. */
  readonly at: number;
  readonly verdict: Verdict | undefined;
}

/** The counts of a live view, its failures, and its last few seconds. */
export class Tally {
  readonly counts = {
    processed: 0,
    dropped: 0,
    passed: 0,
    failed: 0,
    errors: 0,
    stale: 0,
    unjudged: 0,
  };
  readonly samples: Sample[] = [];
  readonly failures: LiveFailure[] = [];
  /** When it last started running: a pause is not a low frame rate. */
  since = 0;

  add({ number, path }: Frame, { milliseconds, judgement, isStale, values }: Finding): void {
    const verdict = judgement?.verdict;
    const sample = { number, at: performance.now(), milliseconds, verdict, values };
    if (this.samples.push(sample) > TRACE_LENGTH) this.samples.shift();
    this.counts.processed++;
    if (verdict === "pass" && isStale) this.counts.stale++;
    else this.counts[verdict ? COUNT_OF[verdict] : "unjudged"]++;
    if (!judgement || judgement.verdict === "pass") return;
    const failure = { number, path, verdict: judgement.verdict, reason: judgement.reason };
    if (this.failures.push(Object.freeze(failure)) > MOST_FAILURES) this.failures.shift();
  }

  get rates(): Pick<LiveStats, "framesPerSecond" | "milliseconds"> {
    const last = this.samples.at(-1)?.at ?? 0;
    const recent = this.samples.filter(
      ({ at }, index) =>
        at >= this.since && (at >= last - WINDOW_MS || index >= this.samples.length - 2),
    );
    const span = last - (recent[0]?.at ?? last);
    const spent = recent.reduce((sum, { milliseconds }) => sum + milliseconds, 0);
    return {
      framesPerSecond: span > 0 ? ((recent.length - 1) * 1000) / span : 0,
      milliseconds: spent / Math.max(1, recent.length),
    };
  }

  get traces(): Trace[] {
    const newest = this.samples.findLast(({ values }) => Object.keys(values).length > 0);
    return Object.keys(newest?.values ?? {}).map((name) => ({
      name,
      values: this.samples.map(({ values }) => values[name] ?? null),
    }));
  }
}
