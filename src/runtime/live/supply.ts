// Where a live view's frames come from: the newest of a device, and every one of a recording.
import { setTimeout as sleep } from "node:timers/promises";
import type { Camera } from "../../camera/camera.js";
import type { Frame } from "../../camera/frame.js";
import type { Reader } from "../../camera/reader.js";

const USUAL_FRAME_RATE = 30;
/** A timer that fires this late is made up for, so that a recording keeps its rate. */
const TIMER_SLACK_MS = 5;

/** The recordings that a view is playing. A recording has one position, so it serves one view. */
const playing = new WeakSet<Camera>();

/** A frame, and how many went by unseen before it. */
export interface Delivery {
  readonly frame: Frame;
  readonly dropped: number;
}

/** The frames of one live view. */
export class FrameSupply {
  /** Why a recording did not begin where one would think. */
  remark: string | undefined;
  /** The view's camera, or a playback of its own of that camera's recording. */
  #source: Camera;
  #unreadableBefore: number;
  #lastNumber: number | undefined;
  /** A recording's frame that arrived just as the view paused. */
  #undelivered: Delivery | undefined;

  /** @param isWatched Recordings then play at their own rate, and a device is waited for without limit. */
  constructor(
    private readonly camera: Camera,
    private readonly isWatched: boolean,
  ) {
    this.#source = playing.has(camera) ? camera.replay() : camera;
    this.#unreadableBefore = this.#source.losses.unreadable;
    if (camera.acquisition.isRecording) playing.add(this.#source);
  }

  /** The files that were skipped on the way. */
  get unreadable(): number {
    return this.#source.losses.unreadable - this.#unreadableBefore;
  }

  /** Whether a recording has given its last frame. */
  get hasEnded(): boolean {
    return this.#source.acquisition.hasEnded;
  }

  /** Frames until the signal is aborted or no more come. In between, the camera is left alone. */
  async *frames(signal: AbortSignal): AsyncGenerator<Delivery> {
    const undelivered = this.#undelivered;
    this.#undelivered = undefined;
    if (undelivered) yield undelivered;
    yield* this.#read(signal);
    const wasFinished = this.hasEnded && this.#lastNumber === undefined;
    if (signal.aborted || !wasFinished || this.#source !== this.camera) return;
    playing.delete(this.camera);
    this.#source = this.camera.replay();
    this.#unreadableBefore = 0;
    this.remark = "The recording had ended, so this view plays it from the start.";
    yield* this.#read(signal);
  }

  /** Lets another view have the recording. */
  async close(): Promise<void> {
    playing.delete(this.#source);
    if (this.#source !== this.camera) await this.#source.close();
  }

  async *#read(signal: AbortSignal): AsyncGenerator<Delivery> {
    if (signal.aborted) return;
    const source = this.#source;
    const { acquisition } = source;
    const reader = await source.attempt("live", () => acquisition.join({ size: 1 }));
    const leave = (): void => acquisition.leave(reader);
    signal.addEventListener("abort", leave);
    try {
      let nextIndex = 0;
      let due = 0;
      while (!signal.aborted) {
        if (acquisition.isRecording && this.isWatched) due = await this.#waitUntil(due, signal);
        const taken = signal.aborted ? undefined : await this.#take(reader, nextIndex);
        if (!taken) return;
        const { frame, index } = taken;
        const dropped = acquisition.isRecording ? this.#skippedBefore(frame) : index - nextIndex;
        nextIndex = index + 1;
        if (!signal.aborted) yield { frame, dropped };
        else if (acquisition.isRecording) this.#undelivered = { frame, dropped };
      }
    } finally {
      signal.removeEventListener("abort", leave);
      leave();
    }
  }

  #take(reader: Reader, index: number) {
    const source = this.#source;
    const seconds = this.isWatched ? Infinity : source.timeout;
    return source.attempt("live", () => source.acquisition.take(reader, index, seconds));
  }

  /** Gives when the frame after this one is due. */
  async #waitUntil(due: number, signal: AbortSignal): Promise<number> {
    const wait = due - performance.now();
    if (wait > 0) await sleep(wait, undefined, { signal }).catch(() => undefined);
    const period = 1000 / (this.camera.settings.frameRate ?? USUAL_FRAME_RATE);
    return Math.max(due, performance.now() - TIMER_SLACK_MS) + period;
  }

  // By number, because other code may read from the recording while the view is paused.
  #skippedBefore({ number }: Frame): number {
    const last = this.#lastNumber;
    this.#lastNumber = number;
    if (last !== undefined) return number - last - 1;
    if (number > 0)
      this.remark = `This view began at frame ${number}; those before were read earlier.`;
    return 0;
  }
}
