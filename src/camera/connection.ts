import type { CameraSettings, OpenCameraOptions } from "./settings.js";
import type { Backend, FeatureValue, Source, Status } from "./source.js";
import { within } from "./waiting.js";

/** Starting a thread or a program on a busy computer is not the camera's fault. */
const GRACE_SECONDS = 10;

type Change = { readonly settings: CameraSettings } | { readonly feature: [string, FeatureValue] };

/** The settings among a camera's options. */
function settingsOf(options: OpenCameraOptions): CameraSettings {
  const { timeout: _t, loop: _l, size: _s, seed: _e, faultRate: _f, ...settings } = options;
  return settings;
}

/** A camera's device, opened when needed. Each time it gets all that was set on it, in order. */
export class Connection {
  status: Status = { settings: {} };
  name = "";
  /** The crop that was asked for, which the device may have applied only in part or not at all. */
  crop: CameraSettings["crop"];
  readonly #backend: Backend;
  readonly #options: OpenCameraOptions & { readonly timeout: number };
  readonly #changes = new Map<string, readonly Change[]>();
  #selector: Change | undefined;
  #current: { readonly source: Promise<Source>; readonly abort: AbortController } | undefined;
  #closing: Promise<unknown> = Promise.resolve();

  constructor(backend: Backend, options: OpenCameraOptions & { readonly timeout: number }) {
    this.#backend = backend;
    this.#options = options;
    this.#remember({ settings: settingsOf(options) });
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
    await this.use((source) => this.#apply(source, change));
    this.#remember(change);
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
    const source = await this.#backend.open(this.#options, signal);
    try {
      this.name = source.name;
      for (const change of [...this.#changes.values()].flat()) await this.#apply(source, change);
      signal.throwIfAborted();
      return source;
    } catch (error) {
      await source.close();
      throw error;
    }
  }

  async #apply(source: Source, change: Change): Promise<void> {
    if ("settings" in change) this.status = await source.configure(change.settings);
    else this.status = (await source.features?.write(...change.feature)) ?? this.status;
  }

  // A loop that sets the exposure for every frame must not make the list grow, so a change replaces
  // the last one like it. A feature is kept once for each value of a selector such as GainSelector.
  #remember(change: Change): void {
    const put = (key: string, steps: readonly Change[]): void => {
      this.#changes.delete(key);
      this.#changes.set(key, steps);
    };
    if ("settings" in change) {
      this.crop = change.settings.crop ?? this.crop;
      put(Object.keys(change.settings).sort().join(), [change]);
    } else if (change.feature[0].endsWith("Selector")) {
      this.#selector = change;
      put(change.feature[0], [change]);
    } else {
      const steps = this.#selector ? [this.#selector, change] : [change];
      put(`${JSON.stringify(this.#selector)} ${change.feature[0]}`, steps);
    }
  }

  #patiently<T>(work: Promise<T>): Promise<T> {
    const seconds = this.#options.timeout + (this.#backend.graceSeconds ?? GRACE_SECONDS);
    return within(work, seconds, () => new Error(`it did not answer within ${seconds} s`));
  }
}
