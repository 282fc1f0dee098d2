import { Session } from "node:inspector";
import { FORCE_STOP } from "../server/link.js";

/** Code that would be left broken if it were stopped halfway: the compiler, and module loading. */
const DELICATE = /typescript-for-tslab|node:internal\/modules\/(?:cjs\/loader|esm\/module_job)/;

function stackHere(): string {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 200;
  const { stack = "" } = new Error();
  Error.stackTraceLimit = limit;
  return stack;
}

/** Node aborts when a callback ends without leaving its async context, as a stopped one would. */
function leaveAsyncContexts(): void {
  const { binding } = process as unknown as {
    binding(name: "async_wrap"): { clearAsyncIdStack(): void };
  };
  const quiet = process.noDeprecation;
  process.noDeprecation = true;
  binding("async_wrap").clearAsyncIdStack();
  process.noDeprecation = quiet;
}

/** Lets the sockets' thread stop busy code, by calling a function on top of it. */
export function allowForcedStops(): void {
  let session: Session | undefined;
  const stop = (regardless: boolean): void => {
    if (!regardless && DELICATE.test(stackHere())) return;
    if (!session) {
      session = new Session();
      session.connect();
    }
    leaveAsyncContexts();
    session.post("Runtime.terminateExecution");
  };
  Object.defineProperty(globalThis, Symbol.for(FORCE_STOP), { value: stop });
}
