import { type LiveStats, TRACE_LENGTH, type Trace } from "./protocol.js";

const WINDOW_MS = 2000;

/** What is noted of one frame. */
export interface Sample {
  readonly number: number;
  /** When it was done, by `performance.now()`. */
  readonly at: number;
  readonly milliseconds: number;
  readonly verdict: boolean | undefined;
  readonly values: Readonly<Record<string, number | undefined>>;
}

/** The counts of a live view, and its last few seconds. */
export class Tally {
  readonly counts = { processed: 0, dropped: 0, passed: 0, failed: 0, recorded: 0 };
  readonly samples: Sample[] = [];
  /** When it last started running: a pause is not a low frame rate. */
  since = 0;

  add(sample: Sample): void {
    if (this.samples.push(sample) > TRACE_LENGTH) this.samples.shift();
    this.counts.processed++;
    if (sample.verdict !== undefined) this.counts[sample.verdict ? "passed" : "failed"]++;
  }

  get stats(): LiveStats {
    const last = this.samples.at(-1)?.at ?? 0;
    const recent = this.samples.filter(
      ({ at }, index) =>
        at >= this.since && (at >= last - WINDOW_MS || index >= this.samples.length - 2),
    );
    const span = last - (recent[0]?.at ?? last);
    const spent = recent.reduce((sum, { milliseconds }) => sum + milliseconds, 0);
    return Object.freeze({
      ...this.counts,
      framesPerSecond: span > 0 ? ((recent.length - 1) * 1000) / span : 0,
      milliseconds: spent / Math.max(1, recent.length),
    });
  }

  get traces(): Trace[] {
    return Object.keys(this.samples.at(-1)?.values ?? {}).map((name) => ({
      name,
      values: this.samples.map(({ values }) => values[name] ?? null),
    }));
  }
}
