import { Session } from "node:inspector/promises";
import { setTimeout as delay } from "node:timers/promises";
import { addonIfBuilt } from "../../src/native/load.js";
import { Flag, FORCE_STOP, Interrupt, type Link, type Order } from "./link.js";
import { childFamilies, signalAll } from "./processes.js";

/** How long the cells' thread gets to answer by itself, before it is stopped by force. */
const PATIENCE_MS = 80;
/** The same, if it gets little processor time meanwhile: it may only be waiting for its turn. */
const STARVED_PATIENCE_MS = 240;
const POLL_MS = 4;
/** How long the compiler, or a module that is loading, may go on: stopping those does damage. */
const DELICATE_MS = 5000;

const interruptNativeCalls = (): void => addonIfBuilt()?.interrupt();

function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Stops whatever the cells' thread is doing, and keeps its variables. */
export class Interrupter {
  readonly #link: Link;
  #running: Promise<void> | undefined;

  constructor(link: Link) {
    this.#link = link;
  }

  /** Resolves when the cells' thread has taken note. */
  interrupt(): Promise<void> {
    this.#running ??= this.#insist().finally(() => {
      this.#running = undefined;
    });
    return this.#running;
  }

  get active(): boolean {
    return this.#running !== undefined;
  }

  async #insist(): Promise<void> {
    const deadline = performance.now() + DELICATE_MS;
    Atomics.store(this.#link.flags, Flag.interrupt, Interrupt.asked);
    while (!(await this.#ask())) await this.#force(performance.now() > deadline);
  }

  async #ask(): Promise<boolean> {
    this.#nudge();
    interruptNativeCalls();
    const [start, used] = [performance.now(), processorMs()];
    // Polls are counted, as the clock runs on while the whole process is held up.
    for (let polls = 0; polls < STARVED_PATIENCE_MS / POLL_MS; polls++) {
      await delay(POLL_MS);
      if (Atomics.load(this.#link.flags, Flag.interrupt) === Interrupt.none) return true;
      if (Math.min(performance.now() - start, processorMs() - used) >= PATIENCE_MS) break;
    }
    return false;
  }

  #nudge(): void {
    this.#link.port.postMessage({ kind: "interrupt" } satisfies Order);
  }

  async #force(regardless: boolean): Promise<void> {
    const { flags } = this.#link;
    const { asked, forcing } = Interrupt;
    if (Atomics.compareExchange(flags, Flag.interrupt, asked, forcing) !== asked) return;
    const session = new Session();
    session.connectToMainThread();
    try {
      // The inspector runs this on top of the busy code, as soon as that is JavaScript.
      const expression = `globalThis[Symbol.for("${FORCE_STOP}")](${regardless})`;
      await this.#unblocking(session.post("Runtime.evaluate", { expression }));
    } catch {
      // The next round tries again.
    } finally {
      session.disconnect();
      Atomics.store(flags, Flag.interrupt, asked);
    }
  }

  /** Waits for the cells' thread, ending the native call or the `execSync` that it is stuck in. */
  async #unblocking<T>(answer: Promise<T>): Promise<T> {
    const timer = setInterval(() => {
      interruptNativeCalls();
      this.#nudge();
      if (Atomics.load(this.#link.flags, Flag.waitingForChild) === 0) return;
      signalAll(childFamilies().at(-1) ?? [], "SIGINT");
    }, PATIENCE_MS / 2);
    return answer.finally(() => clearInterval(timer));
  }
}
