import { inspect } from "node:util";
import { check, checkOptions } from "../checks/check.js";
import { anyOf, flag, integer, number, refined, text } from "../checks/rules.js";
import { either } from "../checks/wording.js";
import { currentHost } from "../host/host.js";
import { Acquisition } from "./acquisition.js";
import { Connection } from "./connection.js";
import type { Frame } from "./frame.js";
import { type CameraLosses, LossLog } from "./losses.js";
import { cropFrame, Reader, type Wishes } from "./reader.js";
import { type Ring, ringOf } from "./ring.js";
import {
  aFrameCount,
  type CameraSettings,
  type FramesOptions,
  type GrabOptions,
  given,
  type OpenCameraOptions,
  type SequenceOptions,
  type SnapOptions,
  sequenceRules,
  settingRules,
  snapRules,
} from "./settings.js";
import type { Backend, Feature, Features, FeatureValue, Source } from "./source.js";
import { messageOf } from "./waiting.js";

/** What a camera is doing. A folder or a video has "ended" after its last frame. */
export type CameraState = "ready" | "streaming" | "reconnecting" | "ended" | "closed";

const NEXT_FRAME: Wishes = { size: 1, fillsOnce: true, takesExposing: true };

const aFeatureName = refined(text, 'a name such as "BlackLevel"', (name) => /^\w+$/.test(name));

/** A source of frames: a device, a stream, files or a simulation. Get one from `openCamera`. */
export class Camera implements AsyncIterable<Frame> {
  /** What it was opened with, without any password. */
  readonly address: string;
  /** @internal */
  readonly acquisition: Acquisition;
  /** How many seconds it waits for a frame, unless a call says otherwise. */
  readonly timeout: number;
  readonly #backend: Backend;
  readonly #log: LossLog;
  readonly #options: OpenCameraOptions;
  readonly #replays = new Set<Camera>();
  readonly #ties: (() => void)[] = [];
  #grabbing: { readonly reader: Reader; readonly started: Promise<Reader> } | undefined;
  #closed: string | undefined;

  /** @internal */
  constructor(address: string, backend: Backend, options: OpenCameraOptions) {
    this.address = address;
    this.#backend = backend;
    this.#options = { ...options };
    this.timeout = options.timeout ?? 10;
    this.#checkApplies("openCamera", options);
    this.#log = new LossLog(address);
    const complete = { ...given(options), timeout: this.timeout };
    const connection = new Connection(backend, complete, this.#log.warn);
    this.acquisition = new Acquisition(connection, backend.isRecording ?? false);
    Object.defineProperty(this, "acquisition", { enumerable: false });
    const host = currentHost();
    if (!host) return;
    this.#ties.push(
      host.onCellReleased(() => this.closeBecause("its cell was run again or deleted")),
      host.onInterrupt(() => void this.#release("it was interrupted")),
    );
  }

  /** The device's own name, such as its maker and model. */
  get name(): string {
    return this.acquisition.connection.name;
  }

  /** What it is doing. */
  get state(): CameraState {
    if (this.#closed) return "closed";
    if (this.acquisition.hasEnded) return "ended";
    if (this.acquisition.fault) return "reconnecting";
    return this.acquisition.isRunning ? "streaming" : "ready";
  }

  /** The settings in force, as the device reported them after the last change. */
  get settings(): CameraSettings {
    const { status, crop = status.settings.crop ?? "none" } = this.acquisition.connection;
    return Object.freeze({ ...given(status.settings), crop });
  }

  /** What was lost on the way from the device or its files. The first of each kind gives a notice. */
  get losses(): CameraLosses {
    return this.#log.counts;
  }

  /**
   * Changes settings, also while it streams, and leaves all others as they are. They are set again
   * after a reconnection. If the device comes no closer than 1% to one, there is a notice.
   *
   * @example
   * await camera.configure({ exposure: 2000, crop: rect(0, 200, 1280, 400) });
   */
  async configure(settings: CameraSettings): Promise<CameraSettings> {
    checkOptions("configure", settings, settingRules);
    this.#checkApplies("configure", settings);
    const change = { settings: given(settings) };
    await this.attempt("configure", () => this.acquisition.connection.change(change));
    for (const replay of this.#replays) await replay.configure(settings);
    return this.settings;
  }

  /** One frame that is exposed after this call. With the trigger "software", it fires that too. */
  async snap(options: SnapOptions = {}): Promise<Frame> {
    checkOptions("snap", options, snapRules);
    const [frame] = await this.#collect("snap", 1, options);
    return frame as Frame;
  }

  /** `count` frames in a row, exposed after this call. They are held even while your code is busy. */
  async sequence(count: number, options: SequenceOptions = {}): Promise<Frame[]> {
    check("sequence", "count", count, aFrameCount);
    checkOptions("sequence", options, sequenceRules);
    return this.#collect("sequence", count, options);
  }

  /** The next frame, or the newest, from a camera that then keeps running until `stop`. */
  async grab(options: GrabOptions = {}): Promise<Frame> {
    checkOptions("grab", options, { ...snapRules, newest: flag });
    const { newest, crop, timeout = this.timeout } = options;
    return this.attempt("grab", async () => {
      const running = await this.#keepRunning();
      if (newest) await this.acquisition.catchUp();
      // If it was released meanwhile, that reader says why, and a new one would open it again.
      const reader = newest || running.hasEnded ? running : await this.acquisition.join(NEXT_FRAME);
      try {
        const taken = await this.acquisition.take(reader, reader.freshFrom, timeout);
        if (!taken) throw this.#ended();
        return crop ? await cropFrame(taken.frame, crop) : taken.frame;
      } finally {
        if (!newest) this.acquisition.leave(reader);
      }
    });
  }

  /**
   * Starts filling a ring with the newest `size` frames, for code that must see every frame but
   * sometimes falls behind.
   *
   * @example
   * const ring = await camera.ring(50);
   * for await (const frame of ring) if (inspect(frame).done) break;
   * ring.lost; // 0 if it kept up
   */
  async ring(size: number, options: SequenceOptions = {}): Promise<Ring> {
    check("ring", "size", size, aFrameCount);
    checkOptions("ring", options, sequenceRules);
    return this.#ring("ring", { ...options, size }, options.timeout);
  }

  /**
   * Frames in order, for a `for await` loop. A loop over the camera itself takes the defaults.
   *
   * @example
   * for await (const frame of camera.frames({ count: 100, skip: 1 })) inspect(frame);
   */
  frames(options: FramesOptions = {}): AsyncIterable<Frame> {
    checkOptions("frames", options, { ...sequenceRules, count: integer(1), buffer: aFrameCount });
    const { count = Infinity, buffer: size = 8, timeout } = options;
    const open = () => this.#ring("frames", { ...options, size }, timeout);
    const warnOfLoss = (): void => {
      const text =
        `a loop over its frames missed some. If the loop is slower than the camera, raise buffer ` +
        `from ${size} or lower frameRate; a ring counts what it loses`;
      this.#log.warn({ text, kind: "loop" });
    };
    return {
      async *[Symbol.asyncIterator]() {
        let left = count;
        const ring = await open();
        for await (const frame of ring) {
          if (ring.lost > 0) warnOfLoss();
          yield frame;
          if (--left === 0) return;
        }
      },
    };
  }

  [Symbol.asyncIterator](): AsyncIterator<Frame> {
    return this.frames()[Symbol.asyncIterator]();
  }

  /** Starts acquiring before any frame is asked for, so that `grab` finds one ready. */
  async start(): Promise<void> {
    await this.attempt("start", () => this.#keepRunning());
  }

  /** Halts acquisition: rings, loops and live views end. The device stays open. */
  stop(): void {
    this.acquisition.leaveAll();
    for (const replay of this.#replays) replay.stop();
  }

  /** Fires the software trigger. Start a ring, a loop or `grab` first, to receive the frame. */
  async trigger(): Promise<void> {
    await this.attempt("trigger", async () => {
      if (this.settings.trigger !== "software") {
        throw new Error('its trigger is not "software"; use configure({ trigger: "software" })');
      }
      if (!this.acquisition.isRunning) {
        throw new Error(
          "nothing would receive the frame; call start() or ring() first, or use snap()",
        );
      }
      await this.#fire();
    });
  }

  /** Every GenICam feature of an Aravis camera, with its value and what it accepts. */
  features(): Promise<Feature[]> {
    return this.#withFeatures("features", (features) => features.list());
  }

  /** The value of a GenICam feature, such as "DeviceTemperature". */
  async getFeature(name: string): Promise<FeatureValue> {
    check("getFeature", "name", name, aFeatureName);
    return this.#withFeatures("getFeature", (features) => features.read(name));
  }

  /** Sets a GenICam feature, such as "BlackLevel". It is set again after a reconnection. */
  async setFeature(name: string, value: FeatureValue): Promise<void> {
    check("setFeature", "name", name, aFeatureName);
    check("setFeature", "value", value, anyOf(number(), text, flag));
    const { connection } = this.acquisition;
    await this.#withFeatures("setFeature", () => connection.change({ feature: [name, value] }));
  }

  /** Runs a GenICam command, such as "UserSetLoad", which alone runs again after a reconnection. */
  async execute(name: string): Promise<void> {
    check("execute", "name", name, aFeatureName);
    const { connection } = this.acquisition;
    await this.#withFeatures("execute", () => connection.change({ feature: [name] }));
  }

  /** Releases the device for good. A notebook does so by itself, and so does a script that ends. */
  close(): Promise<void> {
    return this.closeBecause("close() was called");
  }

  /** One line, such as "sim:fusebox (Simulated fuse box), ready", and then any losses. */
  toString(): string {
    return [`${this.address} (${this.name})`, this.state, ...this.#log.phrases].join(", ");
  }

  /** @internal */
  [inspect.custom](): string {
    return `Camera ${this}`;
  }

  /** @internal */
  async closeBecause(reason: string): Promise<void> {
    this.#closed ??= `it is closed, because ${reason}; open it again with openCamera`;
    await this.#release(this.#closed);
    for (const untie of this.#ties.splice(0)) untie();
    for (const replay of this.#replays) await replay.closeBecause(reason);
  }

  /**
   * The same recording from its start. It is configured, stopped and closed along with this one.
   * @internal
   */
  replay(): Camera {
    const replay = new Camera(this.address, this.#backend, { ...this.#options, ...this.settings });
    replay.#closed = this.#closed;
    replay.#ties.push(() => this.#replays.delete(replay));
    this.#replays.add(replay);
    return replay;
  }

  /**
   * Does some work, naming the function and the camera in any error.
   * @internal
   */
  async attempt<T>(caller: string, work: () => Promise<T>): Promise<T> {
    try {
      if (this.#closed) throw new Error(this.#closed);
      return await work();
    } catch (error) {
      const Fault = error instanceof RangeError ? RangeError : Error;
      throw new Fault(`${caller}: ${this.address}: ${messageOf(error)}`);
    }
  }

  #release(reason: string): Promise<void> {
    return this.acquisition.release(new Error(reason));
  }

  #checkApplies(caller: string, options: OpenCameraOptions): void {
    const known: string[] = ["crop", "timeout", ...this.#backend.options];
    const foreign = Object.keys(given(options)).find((name) => !known.includes(name));
    if (foreign === undefined) return;
    throw new TypeError(
      `${caller}: ${foreign} does not apply to ${this.#backend.noun}, which takes ${either(known)}`,
    );
  }

  #ended(): Error {
    const remedy = "open it with { loop: true } to start again at the end";
    return new Error(
      this.state === "ended" ? `it has no more frames; ${remedy}` : "it was stopped",
    );
  }

  #keepRunning(): Promise<Reader> {
    if (!this.#grabbing || this.#grabbing.reader.hasEnded) {
      const reader = new Reader({ size: 1 });
      this.#grabbing = { reader, started: this.acquisition.add(reader) };
    }
    return this.#grabbing.started;
  }

  #fire(): Promise<void> {
    return this.acquisition.connection.use(async (source: Source) => source.trigger?.());
  }

  #collect(caller: string, count: number, options: SequenceOptions): Promise<Frame[]> {
    const { acquisition } = this;
    return this.attempt(caller, async () => {
      const fires = caller === "snap" && this.settings.trigger === "software";
      const wishes = { ...options, size: count, fillsOnce: true, needsFirst: fires };
      const reader = await acquisition.join(wishes);
      try {
        if (fires) await this.#fire();
        const frames: Frame[] = [];
        for (let from = 0; frames.length < count; ) {
          const taken = await acquisition.take(reader, from, options.timeout ?? this.timeout);
          if (!taken) throw this.#ended();
          if (count > 1 && taken.index > from) {
            const text =
              "a sequence has gaps, as frames were lost; each frame's number shows where";
            this.#log.warn({ text, kind: "sequence" });
          }
          frames.push(taken.frame);
          from = taken.index + 1;
        }
        return frames;
      } finally {
        acquisition.leave(reader);
      }
    });
  }

  async #ring(caller: string, wishes: Wishes, patience = this.timeout): Promise<Ring> {
    const { acquisition } = this;
    const reader = await this.attempt(caller, () => acquisition.join(wishes));
    // A ring that nobody can reach any more would keep the camera running.
    const untie = currentHost()?.onCellReleased(() => acquisition.leave(reader));
    return ringOf({
      oldest: () => reader.oldest,
      spoiledSince: () => (reader.spoiled ? reader.spoiled.index - (reader.newest ?? -1) : 0),
      take: (name, from, timeout = patience) =>
        this.attempt(name, () => acquisition.take(reader, from, timeout)),
      stop() {
        acquisition.leave(reader);
        untie?.();
      },
    });
  }

  #withFeatures<T>(caller: string, work: (features: Features) => Promise<T>): Promise<T> {
    return this.attempt(caller, () =>
      this.acquisition.connection.use(({ features }) => {
        if (features) return work(features);
        throw new Error(`${this.#backend.noun} has no GenICam features; use configure`);
      }),
    );
  }
}
