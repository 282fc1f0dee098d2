import { differences } from "./differences.js";
import { type Change, History, isSelector } from "./history.js";
import type { Warn } from "./losses.js";
import type { CameraSettings, OpenCameraOptions } from "./settings.js";
import type { Backend, Source, Status } from "./source.js";
import { within } from "./waiting.js";

/** Starting a thread or a program on a busy computer is not the camera's fault. */
const GRACE_SECONDS = 10;

/** The settings among a camera's options. */
function settingsOf(options: OpenCameraOptions): CameraSettings {
  const { timeout, loop, size, compression, certificate, seed, faultRate, ...settings } = options;
  return settings;
}

/** A camera's device, opened when needed. Each time it gets all that was set on it, in order. */
export class Connection {
  status: Status = { settings: {} };
  name = "";
  /** The crop that was asked for, which the device may have applied only in part or not at all. */
  crop: CameraSettings["crop"];
  readonly warn: Warn;
  readonly #backend: Backend;
  readonly #options: OpenCameraOptions & { readonly timeout: number };
  readonly #history = new History();
  #hasOpened = false;
  #serialNumber: string | undefined;
  #current: { readonly source: Promise<Source>; readonly abort: AbortController } | undefined;
  #closing: Promise<unknown> = Promise.resolve();

  constructor(
    backend: Backend,
    options: OpenCameraOptions & { readonly timeout: number },
    warn: Warn,
  ) {
    this.#backend = backend;
    this.#options = options;
    this.warn = warn;
    this.crop = options.crop;
    this.#history.add({ settings: settingsOf(options) });
  }

  /** The open device. */
  source(): Promise<Source> {
    if (!this.#current) {
      const abort = new AbortController();
      const current = { abort, source: this.#patiently(this.#open(abort.signal)) };
      this.#current = current;
      current.source.catch(() => {
        abort.abort();
        if (this.#current === current) this.#current = undefined;
      });
    }
    return this.#current.source;
  }

  /** Calls the device, giving up if it does not answer. */
  async use<T>(work: (source: Source) => Promise<T>): Promise<T> {
    return this.#patiently(work(await this.source()));
  }

  /** Changes settings or a feature, now and after every reconnection. */
  async change(change: Change): Promise<void> {
    await this.use(async (source) => {
      if ("feature" in change) await this.#noteSelector(source, change.feature[0]);
      await this.#apply(source, change);
    });
    this.#history.add(change);
    if (!("settings" in change)) return;
    this.crop = change.settings.crop ?? this.crop;
    this.#compareWith(change.settings);
  }

  /** Lets go of the device. */
  async release(): Promise<void> {
    const current = this.#current;
    this.#current = undefined;
    if (current) {
      current.abort.abort(new Error("it was released"));
      const closed = current.source.then((source) => this.#patiently(source.close()));
      this.#closing = Promise.allSettled([this.#closing, closed]);
    }
    await this.#closing;
  }

  async #open(signal: AbortSignal): Promise<Source> {
    await this.#closing;
    signal.throwIfAborted();
    const source = await this.#backend.open(this.#options, signal, this.warn);
    const before = this.status;
    try {
      this.name = source.name;
      for (const change of this.#history.changes) await this.#apply(source, change);
      signal.throwIfAborted();
    } catch (error) {
      this.status = before;
      await source.close();
      throw error;
    }
    if (this.#hasOpened) this.#compareWithEarlier(source, before);
    else this.#compareWith(this.#options);
    this.#hasOpened = true;
    this.#serialNumber = source.serialNumber;
    return source;
  }

  async #apply(source: Source, change: Change): Promise<void> {
    if ("settings" in change) this.status = await source.configure(change.settings);
    else this.status = (await source.features?.write(...change.feature)) ?? this.status;
  }

  async #noteSelector({ features }: Source, name: string): Promise<void> {
    if (!isSelector(name) || this.#history.hasSelector(name)) return;
    // If it cannot be read, writing it gives the better error.
    const value = await features?.read(name).catch(() => undefined);
    if (value !== undefined) this.#history.addInitialSelector(name, value);
  }

  #compareWith(wanted: CameraSettings): void {
    for (const { name, text } of differences(wanted, this.status.settings)) {
      this.warn({ text: `${text} as asked; the device could come no closer`, kind: name });
    }
  }

  /** A camera that has lost power forgets what other programs had set. */
  #compareWithEarlier({ serialNumber }: Source, before: Status): void {
    if (serialNumber !== this.#serialNumber) {
      const numbers = `its serial number is ${serialNumber}, not ${this.#serialNumber}`;
      this.warn({ text: `another camera now answers: ${numbers}; check its calibration` });
    }
    const automatic = this.status.automatic ?? [];
    for (const { name, text } of differences(before.settings, this.status.settings)) {
      if (automatic.includes(name)) continue;
      this.warn({ text: `since it was opened again, ${text}; pass ${name} to openCamera` });
    }
  }

  #patiently<T>(work: Promise<T>): Promise<T> {
    const seconds = this.#options.timeout + (this.#backend.graceSeconds ?? GRACE_SECONDS);
    return within(work, seconds, () => new Error(`it did not answer within ${seconds} s`));
  }
}
