// The far side of a `Thread`.
import { parentPort, workerData } from "node:worker_threads";
import type { Warn } from "../losses.js";
import { messageOf } from "../waiting.js";
import type { Answer, Message, Request, ThreadData } from "./protocol.js";

/** The pixel buffers in an answer, which are moved instead of copied. */
function buffersIn(value: unknown): ArrayBuffer[] {
  return [value].flat().flatMap((item) => Object(item).bytes?.buffer ?? []);
}

/** Passes a warning to the main thread, which knows where the user looks. */
export const warn: Warn = (warning) => parentPort?.postMessage({ warning } satisfies Message);

/** Answers calls to these methods. `close` is the last, also when the process exits. */
export function serve(methods: { close(): unknown }): void {
  const { closed }: ThreadData = workerData;
  parentPort?.on("message", async ({ id, method, args }: Request) => {
    try {
      const value = await Reflect.apply(Reflect.get(methods, method), methods, args);
      parentPort?.postMessage({ id, value } satisfies Answer, buffersIn(value));
    } catch (fault) {
      const error = { message: messageOf(fault), isRange: fault instanceof RangeError };
      parentPort?.postMessage({ id, error } satisfies Answer);
    }
    if (method !== "close") return;
    Atomics.store(closed, 0, 1);
    Atomics.notify(closed, 0);
  });
}
