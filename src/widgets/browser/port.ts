import { type Packet, pack, unpack } from "../packet.js";

type MessageListener = (packet: Packet, buffers: DataView[]) => void;

/** What anywidget gives of a widget's model. */
export interface Model {
  get(name: "kind" | "key"): string;
  /** Whether the page was loaded after the widget was made. */
  get(name: "isRestored"): boolean;
  send(content: Packet, callbacks: undefined, buffers: ArrayBuffer[]): void;
  on(event: "msg:custom", listener: MessageListener): void;
  off(event: "msg:custom", listener: MessageListener): void;
  readonly widget_manager?: unknown;
}

interface Asker {
  resolve(value: unknown): void;
  reject(error: Error): void;
}

/** One view's line to its widget in the kernel. */
export class Port {
  /** Tells this view from others of the same widget, in this page or another. */
  readonly name = Math.random().toString(36).slice(2);
  readonly #model: Model;
  readonly #askers = new Map<string, Asker>();
  readonly #listeners = new Map<string, (value: never) => void>();
  #requests = 0;

  /** @param signal Aborted when the view ends. */
  constructor(
    model: Model,
    readonly signal: AbortSignal,
  ) {
    this.#model = model;
    const receive: MessageListener = (packet, buffers) => this.#receive(packet, buffers);
    model.on("msg:custom", receive);
    signal.addEventListener("abort", () => model.off("msg:custom", receive));
  }

  /** Sends a message that needs no answer. */
  tell(type: string, payload?: unknown): void {
    this.#send(type, undefined, payload);
  }

  /** Gives what the kernel's handler returns, with `undefined` as `null`. */
  ask<T>(type: string, payload?: unknown): Promise<T> {
    const id = `${this.name}-${this.#requests++}`;
    return new Promise((resolve, reject) => {
      this.#askers.set(id, { resolve, reject });
      this.#send(type, id, payload);
    });
  }

  /** Sets the listener for one type of the kernel's messages. */
  on<T>(type: string, listener: (value: T) => void): void {
    this.#listeners.set(type, listener);
  }

  #send(type: string, id: string | undefined, payload: unknown): void {
    if (this.signal.aborted) return;
    const { json, buffers } = pack(payload);
    this.#model.send(
      { type, id, json },
      undefined,
      buffers.map((bytes) => bytes.slice().buffer),
    );
  }

  #receive({ type, id, json }: Packet, buffers: DataView[]): void {
    if (type === "interrupted") {
      for (const asker of this.#askers.values()) asker.reject(new Error("Interrupted"));
      this.#askers.clear();
    }
    const asker = id === undefined ? undefined : this.#askers.get(id);
    if (id !== undefined) this.#askers.delete(id);
    if (type === "refusal") asker?.reject(new Error(JSON.parse(json)));
    else if (asker) asker.resolve(unpack(json, buffers));
    else this.#listeners.get(type)?.(unpack(json, buffers) as never);
  }
}

/**
 * Keeps a job from piling up: while it runs, any number of further calls come to one more run.
 * The job should read the newest state when it starts.
 */
export function latest(
  job: () => Promise<void>,
  onError: (error: Error) => void = console.warn,
): () => void {
  let [isRunning, isDue] = [false, false];
  return async () => {
    isDue = true;
    if (isRunning) return;
    isRunning = true;
    while (isDue) {
      isDue = false;
      await job().catch(onError);
    }
    isRunning = false;
  };
}
