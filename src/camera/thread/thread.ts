// Devices are served by threads of their own, so that they are read on time while a cell computes,
// and so that a call that blocks stops nothing else.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Worker } from "node:worker_threads";
import type { Warn, Warning } from "../losses.js";
import type { Answer, Message, Request, ThreadData } from "./protocol.js";

const EXIT_PATIENCE_MS = 3000;

const root = dirname(createRequire(import.meta.url).resolve("graticule/package.json"));

/** The compiled form of a file of `src/camera`, which Node can run with no loader. */
export const builtScript = (name: string): string =>
  join(root, "dist", "src", "camera", `${name}.js`);

type Arguments<F> = F extends (...args: infer A) => unknown ? A : never;
type Value<F> = F extends (...args: never[]) => infer R ? Awaited<R> : never;

const beforeExit = new Set<() => void>();
const closeAllNow = (): void => {
  for (const closeNow of beforeExit) closeNow();
};

/** Runs a clean-up if the process exits. Returns a function that cancels that. */
export function atExit(cleanUp: () => void): () => void {
  if (beforeExit.size === 0) process.on("exit", closeAllNow);
  beforeExit.add(cleanUp);
  return () => {
    beforeExit.delete(cleanUp);
    if (beforeExit.size === 0) process.off("exit", closeAllNow);
  };
}

/** A worker whose methods can be called. It does not keep the process alive. */
export class Thread<Methods> {
  readonly #worker: Worker;
  readonly #calls = new Map<number, (answer: Omit<Answer, "id">) => void>();
  readonly #warn: Warn | undefined;
  readonly #warnings: Warning[] = [];
  #nextId = 1;
  #death: Answer["error"];
  #closing: Promise<void> | undefined;

  /** `script` is a file of `src/camera` that calls `serve`. */
  constructor(script: string, warn?: Warn) {
    this.#warn = warn;
    const workerData: ThreadData = { closed: new Int32Array(new SharedArrayBuffer(4)) };
    this.#worker = new Worker(builtScript(script), { workerData, execArgv: [] });
    const cancel = atExit(() => {
      this.#worker.postMessage({ id: 0, method: "close", args: [] } satisfies Request);
      Atomics.wait(workerData.closed, 0, 0, EXIT_PATIENCE_MS);
    });
    const die = (message: string): void => {
      cancel();
      this.#death ??= { message, isRange: false };
      for (const settle of this.#calls.values()) settle({ error: this.#death });
    };
    this.#worker.on("message", (message: Message) => {
      if ("warning" in message) this.#warnings.push(message.warning);
      else this.#calls.get(message.id)?.(message);
    });
    this.#worker.on("error", ({ message }) => die(message));
    this.#worker.on("exit", () => die("it was released"));
    this.#worker.unref();
  }

  call<Name extends keyof Methods & string>(
    method: Name,
    ...args: Arguments<Methods[Name]>
  ): Promise<Value<Methods[Name]>> {
    // Warnings wait for an answer, so that they show in the caller's cell and not the opener's.
    return this.#send(method, args).finally(() => {
      for (const warning of this.#warnings.splice(0)) this.#warn?.(warning);
    }) as Promise<Value<Methods[Name]>>;
  }

  /** Lets the thread release its device, and ends it. */
  close(): Promise<void> {
    this.#closing ??= this.#send("close", [])
      .catch(() => undefined)
      .then(async () => void (await this.#worker.terminate()));
    return this.#closing;
  }

  #send(method: string, args: readonly unknown[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const id = this.#nextId++;
      const settle = ({ value, error }: Omit<Answer, "id">): void => {
        this.#calls.delete(id);
        if (error) reject(new (error.isRange ? RangeError : Error)(error.message));
        else resolve(value);
      };
      if (this.#death) return settle({ error: this.#death });
      this.#calls.set(id, settle);
      this.#worker.postMessage({ id, method, args } satisfies Request);
    });
  }
}
