import { Session } from "node:inspector";
import { syncBuiltinESMExports } from "node:module";
import timers from "node:timers";
import { FORCE_STOP } from "../server/link.js";
import { Interrupted } from "./tasks.js";

/** Code that would be left broken if it were stopped halfway: the compiler, and module loading. */
const DELICATE = /typescript-for-tslab|node:internal\/modules\/(?:cjs\/loader|esm\/module_job)/;

function stackHere(): string {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 200;
  const { stack = "" } = new Error();
  Error.stackTraceLimit = limit;
  return stack;
}

/**
 * Node aborts when a callback ends without leaving its async context, as a stopped one would. Its
 * clean-up after an uncaught error leaves them all, and is the one way to that in every version.
 */
function leaveAsyncContexts(): void {
  const node = process as unknown as { emit(): boolean; _fatalException(error: Error): void };
  const { emit } = node;
  // Listeners are not told: one might end the process.
  node.emit = () => true;
  try {
    node._fatalException(new Interrupted());
  } finally {
    node.emit = emit;
  }
}

/**
 * A stop inside an immediate breaks Node's queue of them: the rest is lost, or Node spins for ever.
 * The queue of ticks survives it, and a tick runs straight after its immediate, so order is kept.
 */
function runImmediatesAsTicks(): void {
  const { nextTick } = process;
  const wrapped = new Proxy(timers.setImmediate, {
    apply(schedule, self, [callback, ...args]: unknown[]): NodeJS.Immediate {
      if (typeof callback !== "function") return Reflect.apply(schedule, self, [callback]);
      const immediate = schedule(() => nextTick(() => callback.apply(immediate, args)));
      return immediate;
    },
  });
  globalThis.setImmediate = timers.setImmediate = wrapped;
  syncBuiltinESMExports();
}

/** Lets the sockets' thread stop busy code, by calling a function on top of it. */
export function allowForcedStops(): void {
  runImmediatesAsTicks();
  let session: Session | undefined;
  const stop = (regardless: boolean): void => {
    if (!regardless && DELICATE.test(stackHere())) return;
    if (!session) {
      session = new Session();
      session.connect();
    }
    // Once for the native callers that the stop unwinds, and again when it has: the busy code runs
    // on as far as its next call or loop, and may enter another context on the way.
    leaveAsyncContexts();
    session.post("Runtime.terminateExecution", leaveAsyncContexts);
  };
  Object.defineProperty(globalThis, Symbol.for(FORCE_STOP), { value: stop });
}
