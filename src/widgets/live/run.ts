// The loop of a live view. It knows nothing of drawing.
import { setTimeout as sleep } from "node:timers/promises";
import type { Camera } from "../../camera/camera.js";
import type { Frame } from "../../camera/frame.js";
import { Bell, messageOf } from "../../camera/waiting.js";
import { quote } from "../../checks/wording.js";
import type { LiveState } from "./protocol.js";
import { Recorder } from "./recorder.js";
import { Tally } from "./tally.js";

/** What to do with each frame. */
export interface Job<Result> {
  readonly inspect: (frame: Frame) => Result | Promise<Result>;
  readonly passes?: (result: Result, frame: Frame) => boolean | undefined;
  readonly chart?: Readonly<Record<string, (result: Result, frame: Frame) => number | undefined>>;
  readonly record?: string;
  readonly recordFailing?: string;
  readonly frames: number;
  /** With somebody watching, an error pauses, and a camera is waited for without limit. */
  readonly isWatched: boolean;
}

/** The last frame, and what came of it. */
export interface Outcome<Result> {
  readonly frame: Frame;
  readonly result?: Result;
  readonly verdict?: boolean;
}

function defaultValues(result: unknown, milliseconds: number): Record<string, number> {
  if (typeof result === "number") return { value: result };
  return Array.isArray(result) ? { found: result.length } : { milliseconds };
}

/** Takes frames from a camera through a job until it is stopped. */
export class Run<Result> {
  state: LiveState = "running";
  outcome: Outcome<Result> | undefined;
  /** What paused or ended it. */
  fault: { readonly error: unknown } | undefined;
  /** Why it has stopped, unless it was told to. */
  ending: string | undefined;
  readonly tally = new Tally();
  /** Rings at every change. */
  readonly changed = new Bell();
  version = 0;
  /** Resolves when it has stopped and all is recorded. */
  readonly finished: Promise<void>;
  readonly #recorder = new Recorder(() => this.tally.counts.recorded++);
  #finish: () => void = () => undefined;
  #stretch = new AbortController();
  #turn: Promise<void> = Promise.resolve();

  constructor(
    readonly camera: Camera,
    private readonly job: Job<Result>,
  ) {
    this.finished = new Promise((resolve) => {
      this.#finish = resolve;
    });
    this.#begin(Infinity);
  }

  touch(): void {
    this.version++;
    this.changed.ring();
  }

  pause(): void {
    if (this.state === "running") this.#enter("paused");
  }

  resume(): void {
    if (this.state !== "paused") return;
    this.#enter("running");
    void this.#begin(Infinity);
  }

  /** Pauses, and handles one more frame. */
  async step(): Promise<void> {
    if (this.state === "stopped") return;
    this.#enter("paused");
    await this.#begin(1);
  }

  /** Pauses, and runs the job on the same frame again, without counting or recording it. */
  async retry(): Promise<void> {
    this.pause();
    await this.#queue(async () => {
      if (this.outcome) await this.#evaluate(this.outcome.frame);
      this.touch();
    });
  }

  /** Needs nothing from the loop, which is lost if an interrupt ended the job by force. */
  stop(ending?: string): Promise<void> {
    if (this.state === "stopped") return this.finished;
    this.ending = ending;
    this.#enter("stopped");
    this.#recorder
      .flush()
      .catch((error) => {
        this.fault ??= { error };
      })
      .then(() => {
        this.touch();
        this.#finish();
      });
    return this.finished;
  }

  #enter(state: LiveState): void {
    this.state = state;
    this.#stretch.abort();
    this.touch();
  }

  #queue(work: () => Promise<void>): Promise<void> {
    this.#turn = this.#turn.then(work).catch((error) => {
      this.fault = { error };
      if (this.job.isWatched && this.camera.state !== "closed") this.pause();
      else void this.stop();
      this.touch();
    });
    return Promise.race([this.#turn, this.finished]);
  }

  #begin(count: number): Promise<void> {
    this.#stretch = new AbortController();
    const { signal } = this.#stretch;
    return this.#queue(() => (signal.aborted ? Promise.resolve() : this.#follow(count, signal)));
  }

  /** Handles the camera's newest frame, again and again. While paused, the camera is left alone. */
  async #follow(count: number, signal: AbortSignal): Promise<void> {
    const { camera, job, tally } = this;
    const { acquisition } = camera;
    const reader = await camera.attempt("live", () => acquisition.join({ size: 1 }));
    const leave = (): void => acquisition.leave(reader);
    signal.addEventListener("abort", leave);
    if (count > 1) tally.since = performance.now();
    const patience = job.isWatched ? Infinity : camera.timeout;
    try {
      for (let [from, done, due] = [0, 0, 0]; done < count && !signal.aborted; done++) {
        if (acquisition.isRecording && job.isWatched) {
          if (due > performance.now()) await sleep(due - performance.now(), null, { signal });
          due = Math.max(due, performance.now() - 5) + 1000 / (camera.settings.frameRate ?? 30);
        }
        const taken = await camera.attempt("live", () => acquisition.take(reader, from, patience));
        if (signal.aborted) return;
        if (!taken)
          return void this.stop(
            `The camera has ${camera.state === "ended" ? "no more frames" : "been stopped"}.`,
          );
        tally.counts.dropped += taken.index - from;
        from = taken.index + 1;
        await this.#handle(taken.frame);
        if (tally.counts.processed >= job.frames) void this.stop();
      }
    } catch (error) {
      if (signal.aborted && Object(error).name === "AbortError") return;
      if (!job.isWatched || camera.state !== "closed") throw error;
      void this.stop(messageOf(error));
    } finally {
      signal.removeEventListener("abort", leave);
      leave();
    }
  }

  async #handle(frame: Frame): Promise<void> {
    const { record, recordFailing } = this.job;
    const keep = (folder?: string) => (folder ? this.#recorder.add(folder, frame) : undefined);
    await keep(record);
    const sample = await this.#evaluate(frame).catch(async (error) => {
      await keep(recordFailing);
      throw error;
    });
    this.tally.add({ ...sample, number: frame.number, at: performance.now() });
    this.touch();
    if (sample.verdict === false) await keep(recordFailing);
  }

  async #evaluate(frame: Frame) {
    const { inspect, passes, chart } = this.job;
    try {
      const started = performance.now();
      const result = await inspect(frame);
      const milliseconds = performance.now() - started;
      const verdict = passes?.(result, frame);
      if (verdict !== undefined && typeof verdict !== "boolean") {
        throw new TypeError(
          `live: checks must give true, false or undefined, got ${quote(verdict)}`,
        );
      }
      const entries = Object.entries(chart ?? {}).map(([name, read]) => [
        name,
        read(result, frame),
      ]);
      const values: Record<string, number | undefined> = chart
        ? Object.fromEntries(entries.map(([name, n]) => [name, Number.isFinite(n) ? n : undefined]))
        : defaultValues(result, milliseconds);
      [this.outcome, this.fault] = [{ frame, result, verdict }, undefined];
      return { milliseconds, verdict, values };
    } catch (error) {
      this.outcome = { frame };
      throw error;
    }
  }
}
