// The loop of a live view. It knows nothing of drawing.
import type { Camera } from "../../camera/camera.js";
import type { Frame } from "../../camera/frame.js";
import { Bell, messageOf } from "../../camera/waiting.js";
import { notice } from "../../host/notice.js";
import type { Judgement } from "../verdict.js";
import type { Job } from "./job.js";
import { Recorder } from "./recorder.js";
import type { LiveState, LiveStats } from "./stats.js";
import { FrameSupply } from "./supply.js";
import { type Finding, Tally } from "./tally.js";

/** How long stopping waits for the frame in hand. Its function may hang, or itself wait for the stop. */
const LAST_FRAME_MS = 1000;

/** The last frame, and what came of it. */
export interface Inspected<Result> {
  readonly frame: Frame;
  readonly result?: Result;
  readonly judgement?: Judgement;
}

/** What paused or ended a run. */
export interface Fault {
  readonly error: unknown;
  /** The frame on which the job threw; none if the camera or the disk is to blame. */
  readonly frame?: Frame;
}

/** The variables and settings that a job uses, where they can be replaced while it runs. */
export interface Inputs {
  /** Runs the job for one frame, once all that it uses is there. */
  use<T>(work: () => Promise<T>): Promise<T>;
  /** Whether the job goes on with something that has been replaced. */
  readonly areOutdated: boolean;
}

const FIXED_INPUTS: Inputs = { use: (work) => work(), areOutdated: false };

/** Takes frames from a camera through a job until it is stopped. */
export class Run<Result> {
  state: LiveState = "running";
  latest: Inspected<Result> | undefined;
  /** Why it has stopped, unless it was told to. */
  ending: string | undefined;
  readonly tally = new Tally();
  readonly supply: FrameSupply;
  readonly recorder: Recorder;
  /** Rings at every change. */
  readonly changed = new Bell();
  version = 0;
  /** Resolves when it has stopped and all is recorded. */
  readonly finished: Promise<void>;
  #fault: Fault | undefined;
  #finish: () => void = () => undefined;
  /** Aborted at each change of state, which ends the loop that is taking frames. */
  #loop = new AbortController();
  /** Loops and retries run one after another. This is the last of them. */
  #lastTask: Promise<void> = Promise.resolve();
  #frameInHand: Promise<void> | undefined;

  constructor(
    readonly camera: Camera,
    private readonly job: Job<Result>,
    private readonly inputs: Inputs = FIXED_INPUTS,
  ) {
    const folders = [job.record, job.recordFailing].filter((folder) => folder !== undefined);
    this.recorder = new Recorder(
      [...new Set(folders)],
      () => this.#halt(),
      // While it runs, the next frame brings the count along.
      () => this.state === "paused" && this.touch(),
    );
    this.supply = new FrameSupply(camera, job.isWatched);
    this.finished = new Promise((resolve) => {
      this.#finish = resolve;
    });
    void this.#startLoop(Infinity);
  }

  get stats(): LiveStats {
    const { recorded, unrecorded } = this.recorder;
    const { counts, rates } = this.tally;
    const { unreadable } = this.supply;
    return Object.freeze({ ...counts, unreadable, recorded, unrecorded, ...rates });
  }

  /** The faults that stand: the job's or the camera's, and the recording's. */
  get faults(): Fault[] {
    const { fault: error } = this.recorder;
    return [this.#fault, error && { error }].filter((fault) => fault !== undefined);
  }

  /** Has views show it anew. */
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
    void this.#startLoop(Infinity);
  }

  /** Pauses, and handles one more frame. */
  async step(): Promise<void> {
    if (this.state === "stopped") return;
    this.#enter("paused");
    await this.#startLoop(1);
  }

  /** Pauses, and runs the job on the same frame again, without counting or recording it. */
  async retry(): Promise<void> {
    this.pause();
    await this.#enqueue(async () => {
      if (this.latest) await this.#inspect(this.latest.frame);
      if (this.#fault?.frame) this.#halt();
      this.touch();
    });
  }

  /** Needs nothing from the loop, which is lost if an interrupt ended the job by force. */
  stop(ending?: string): Promise<void> {
    if (this.state === "stopped") return this.finished;
    this.ending = ending;
    this.#enter("stopped");
    void Promise.all([this.supply.close(), this.#finishRecording()]).then(() => {
      this.touch();
      this.#finish();
    });
    return this.finished;
  }

  async #finishRecording(): Promise<void> {
    // The job itself may be the caller, and its frame is in hand only once it has returned.
    await undefined;
    const inHand = this.#frameInHand;
    if (inHand) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, LAST_FRAME_MS);
        void inHand.then(() => clearTimeout(timer)).then(resolve);
      });
    }
    await this.recorder.flush();
  }

  #enter(state: LiveState): void {
    this.state = state;
    this.#loop.abort();
    this.touch();
  }

  /** Pauses where somebody can mend a fault, and stops elsewhere. */
  #halt(): void {
    if (this.state === "stopped") this.touch();
    else if (this.job.isWatched && this.camera.state !== "closed") this.#enter("paused");
    else void this.stop();
  }

  #enqueue(task: () => Promise<void>): Promise<void> {
    this.#lastTask = this.#lastTask.then(task).catch((error) => {
      if (this.job.isWatched && this.camera.state === "closed") {
        return void this.stop(messageOf(error));
      }
      this.#fault = { error };
      this.#halt();
    });
    return this.state === "stopped"
      ? this.#lastTask
      : Promise.race([this.#lastTask, this.finished]);
  }

  #startLoop(count: number): Promise<void> {
    this.#loop = new AbortController();
    const { signal } = this.#loop;
    return this.#enqueue(async () => {
      if (this.recorder.folders.length > 0 && !signal.aborted) await this.recorder.prepare();
      if (signal.aborted || this.#stopAtLimit()) return;
      await this.#takeFrames(count, signal).catch((error) => {
        // Stopping closes a playback of its own, perhaps while that is opening.
        if (this.state !== "stopped") throw error;
      });
    });
  }

  async #takeFrames(count: number, signal: AbortSignal): Promise<void> {
    const { tally, supply } = this;
    if (count > 1) tally.since = performance.now();
    let left = count;
    for await (const { frame, dropped } of supply.frames(signal)) {
      tally.counts.dropped += dropped;
      this.#frameInHand = this.#handle(frame);
      await this.#frameInHand;
      this.#frameInHand = undefined;
      if (this.#fault) return this.#halt();
      if (this.#stopAtLimit() || --left === 0) return;
    }
    if (signal.aborted) return;
    void this.stop(`The camera has ${supply.hasEnded ? "no more frames" : "been stopped"}.`);
  }

  #stopAtLimit(): boolean {
    const { frames, isLimitDefault } = this.job;
    if (this.tally.counts.processed < frames) return false;
    if (isLimitDefault && this.state !== "stopped") {
      notice(
        `live: the view of ${this.camera.address} stopped after ${frames} frames, as it does where ` +
          "nobody is watching, so any later ones were not inspected. Pass frames: Infinity to go " +
          "on, or a number.",
      );
    }
    void this.stop();
    return true;
  }

  async #handle(frame: Frame): Promise<void> {
    const { record, recordFailing } = this.job;
    if (record) await this.recorder.add(record, frame);
    const finding = await this.#inspect(frame);
    this.tally.add(frame, finding);
    this.touch();
    const hasFailed = finding.judgement && finding.judgement.verdict !== "pass";
    if (hasFailed && recordFailing && recordFailing !== record) {
      await this.recorder.add(recordFailing, frame);
    }
  }

  #inspect(frame: Frame): Promise<Finding> {
    const { inspect, judge, measure } = this.job;
    const work = async () => {
      const started = performance.now();
      try {
        const result = await inspect(frame);
        const milliseconds = performance.now() - started;
        const judgement = judge(result, frame);
        const values = measure(result, frame, milliseconds);
        this.latest = { frame, result, judgement };
        this.#fault = undefined;
        return { milliseconds, judgement, values };
      } catch (error) {
        const judgement: Judgement = { verdict: "error", reason: messageOf(error) };
        this.latest = { frame, judgement };
        this.#fault = { error, frame };
        return { milliseconds: performance.now() - started, judgement, values: {} };
      }
    };
    return this.inputs.use(work).then((found) => ({ ...found, isStale: this.inputs.areOutdated }));
  }
}
