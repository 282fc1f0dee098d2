// A worker that reports SIGINT. Node hands signals to the main thread's event loop, which a busy
// cell never reaches; only `breakOnSigint` hears them elsewhere.
import { Script } from "node:vm";
import { parentPort } from "node:worker_threads";

function untilSignal(script: Script): void {
  try {
    script.runInThisContext({ breakOnSigint: true });
  } catch {
    parentPort?.postMessage("SIGINT");
  }
}

const sleep = new Script("Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)");
Object.assign(globalThis, { sleepUntilSignal: () => untilSignal(sleep) });

// The outer script keeps Node's handler in place between two sleeps; without it a signal kills.
const keepListening = new Script("for (;;) sleepUntilSignal()");
for (;;) untilSignal(keepListening);
