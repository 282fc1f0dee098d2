// Runs a device for as long as anybody reads from it, and hands each reader its frames.
import { setTimeout as sleep } from "node:timers/promises";
import type { Connection } from "./connection.js";
import type { Frame } from "./frame.js";
import { cropped, Reader, type Wishes } from "./reader.js";
import { type Capture, READ_PATIENCE_MS, type Source, type Spoiled } from "./source.js";
import { Bell, keepingAlive, messageOf, within } from "./waiting.js";

const RETRY_MS = 500;

/** The frames of one camera. */
export class Acquisition {
  /** Why the device is being opened again, while it is. */
  fault: string | undefined;
  /** Whether a recording has given its last frame. */
  hasEnded = false;
  readonly connection: Connection;
  readonly isRecording: boolean;
  readonly #readers = new Set<Reader>();
  readonly #demand = new Bell();
  /** A recording's frames that arrived after their reader had left. */
  #unread: readonly (Capture | Spoiled)[] = [];
  /** When the last read that has been answered was sent. */
  #readAt = 0;
  #running: AbortController | undefined;
  #finished: Promise<void> = Promise.resolve();
  #counted: { source?: Source; base: number; next: number } = { base: 0, next: 0 };

  constructor(connection: Connection, isRecording: boolean) {
    this.connection = connection;
    this.isRecording = isRecording;
  }

  get isRunning(): boolean {
    return this.#readers.size > 0;
  }

  /** A reader of frames that are exposed from now on. The device is acquiring when this resolves. */
  join(wishes: Wishes): Promise<Reader> {
    return this.add(new Reader(wishes));
  }

  /** The same with a reader that the caller has made. */
  async add(reader: Reader): Promise<Reader> {
    const { latency = 0 } = this.connection.status;
    if (!this.isRecording) reader.since = Date.now() + (reader.wishes.takesExposing ? 0 : latency);
    this.#readers.add(reader);
    if (!this.#running) {
      const running = new AbortController();
      const earlier = this.#finished;
      this.#running = running;
      this.#finished = earlier.then(() => this.#run(running.signal));
      await keepingAlive(earlier);
    }
    // If this fails, so does the run, which reconnects.
    if (!this.fault && !reader.hasEnded) await this.#start().catch(() => undefined);
    return reader;
  }

  /** Ends a reader. The device stops when the last one has left. */
  leave(reader: Reader, error?: Error): void {
    reader.end(error);
    this.#readers.delete(reader);
    if (this.#readers.size > 0) return;
    this.#running?.abort();
    this.#running = this.fault = undefined;
    this.#demand.ring();
  }

  /** Ends every reader. */
  leaveAll(error?: Error): void {
    for (const reader of this.#readers) this.leave(reader, error);
  }

  /** Ends every reader, and lets go of the device. A recording will start from its beginning. */
  async release(error: Error): Promise<void> {
    this.leaveAll(error);
    // An interrupt may have ended the run by force, and then it never finishes.
    this.#finished = Promise.resolve();
    await this.connection.release();
    [this.#unread, this.hasEnded] = [[], false];
  }

  /** Fetches what the device took while this thread was busy. */
  async catchUp(): Promise<void> {
    if (this.isRecording || this.fault) return;
    const recently = Date.now() - 2 * READ_PATIENCE_MS;
    const isBehind = () => this.isRunning && !this.fault && this.#readAt < recently;
    for (let tries = 0; tries < 1000 && isBehind(); tries++) await sleep(1);
  }

  /** A reader's first frame from an index on; `undefined` if no more will come. */
  async take(
    reader: Reader,
    from: number,
    seconds: number,
  ): Promise<{ index: number; frame: Frame } | undefined> {
    const givenUp = new AbortController();
    const taken = reader.take(from, () => this.#demand.ring(), givenUp.signal);
    // The timeout is for the camera; drawing a simulated part or decoding a frame is not limited.
    const late = (): Error | undefined => {
      if (reader.waiting === 0) return undefined;
      givenUp.abort();
      reader.wake();
      return new Error(`no frame came within ${seconds} s; ${this.#advice(reader)}`);
    };
    return within(taken, seconds, late);
  }

  #advice({ spoiled }: Reader): string {
    const { settings, silenceAdvice } = this.connection.status;
    const { trigger = "off" } = settings;
    if (this.fault) return `it is reconnecting, because ${this.fault}`;
    if (spoiled) return `the camera did send one, but ${spoiled.fault}`;
    let cause = `it is waiting for a trigger on ${trigger}, so raise timeout`;
    if (trigger === "software") cause = "it is waiting for trigger()";
    if (trigger === "off")
      cause = "check its connection, exposure and frame rate, or raise timeout";
    return silenceAdvice ? `${cause}; ${silenceAdvice}` : cause;
  }

  #start(): Promise<void> {
    const depth = Math.max(1, ...[...this.#readers].map((reader) => reader.depth));
    return this.connection.use(async (source) => source.start?.(depth));
  }

  async #run(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      try {
        await this.#stream(signal);
      } catch (error) {
        const fault = new Error(messageOf(error));
        if (signal.aborted) return;
        if (this.isRecording) return this.release(fault);
        // A setting that cannot work will not work after reconnecting either.
        if (error instanceof RangeError) return this.leaveAll(error);
        if (!this.fault) {
          const text = `${fault.message}. It is being opened again, and frames are lost until then`;
          this.connection.warn({ text, loss: "disconnections" });
        }
        this.fault = fault.message;
        for (const reader of this.#readers) reader.wasCutOff = true;
        await this.connection.release();
        await sleep(RETRY_MS, undefined, { signal, ref: false }).catch(() => undefined);
      }
    }
  }

  async #stream(signal: AbortSignal): Promise<void> {
    const source = await this.connection.source();
    if (signal.aborted) return;
    let stopped: Promise<void> | undefined;
    const stop = (): void => {
      stopped = source.stop?.().catch(() => undefined);
    };
    const started = this.#start();
    signal.addEventListener("abort", stop);
    try {
      await started;
      if (!signal.aborted) this.fault = undefined;
      while (!signal.aborted) await this.#step(source, signal);
    } finally {
      signal.removeEventListener("abort", stop);
      await stopped;
    }
  }

  async #step(source: Source, signal: AbortSignal): Promise<void> {
    if (this.isRecording && ![...this.#readers].some(({ waiting }) => waiting > 0)) {
      return this.#demand.next();
    }
    const sent = Date.now();
    const captures = this.#unread.length > 0 ? this.#unread : await source.read();
    this.#unread = signal.aborted && this.isRecording ? (captures ?? []) : [];
    if (signal.aborted) return;
    if (captures === undefined) {
      this.hasEnded = true;
      return this.leaveAll();
    }
    for (const capture of captures) this.#distribute(source, capture);
    this.#readAt = sent;
    // Lets those who were waiting take their frame, so that a recording does not run ahead.
    await new Promise(setImmediate);
  }

  #distribute(source: Source, taken: Capture | Spoiled): void {
    // Each opening of a device counts from 0, but a camera's numbers go on.
    const counted = this.#counted;
    if (this.isRecording && counted.source && counted.source !== source) {
      const text = `after an interrupt or an error it starts from its beginning, as frame ${counted.next}`;
      this.connection.warn({ text });
    }
    if (counted.source !== source) Object.assign(counted, { source, base: counted.next });
    const number = counted.base + taken.number;
    counted.next = number + 1;
    const { crop = "none" } = this.connection;
    const whole = { ...taken, number };
    const capture = crop === "none" || "fault" in whole ? whole : cropped(whole, crop);
    for (const reader of this.#readers) reader.offer(capture);
  }
}
