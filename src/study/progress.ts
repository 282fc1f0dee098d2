import { setImmediate } from "node:timers/promises";
import { counted } from "../checks/wording.js";
import { currentHost, type DisplayHandle, type MimeBundle } from "../host/host.js";

const REDRAW_MS = 250;
const PAUSE_EVERY_MS = 20;

function duration(seconds: number): string {
  if (seconds < 90) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** A long loop's bar in the notebook, and its answer to an interrupt. */
export class Progress {
  readonly #total: number;
  readonly #noun: string;
  readonly #start = performance.now();
  readonly #stopListening: (() => void) | undefined;
  #done = 0;
  #drawnAt = this.#start;
  #pausedAt = this.#start;
  #bar: DisplayHandle | undefined;
  #isInterrupted = false;

  constructor(total: number, noun: string) {
    this.#total = total;
    this.#noun = noun;
    this.#stopListening = currentHost()?.onInterrupt(() => {
      this.#isInterrupted = true;
      this.#stopListening?.();
    });
  }

  /** Counts one more, lets the kernel breathe now and then, and throws after an interrupt. */
  async advance(): Promise<void> {
    this.#done++;
    const now = performance.now();
    if (now - this.#drawnAt > REDRAW_MS) this.#draw(now);
    if (now - this.#pausedAt > PAUSE_EVERY_MS) {
      await setImmediate();
      this.#pausedAt = performance.now();
    }
    if (!this.#isInterrupted) return;
    throw Object.assign(new Error("Interrupted"), { code: "GRATICULE_INTERRUPTED" });
  }

  /** Replaces the bar with how far the loop came. */
  close(): void {
    this.#stopListening?.();
    const time = duration((performance.now() - this.#start) / 1000);
    this.#bar?.update({ "text/plain": `${this.#count()} in ${time}` });
  }

  #count(): string {
    return `${this.#done.toLocaleString("en-US")} of ${counted(this.#total, this.#noun)}`;
  }

  #draw(now: number): void {
    this.#drawnAt = now;
    const host = currentHost();
    if (!host?.interactive) return;
    const left = (((now - this.#start) / this.#done) * (this.#total - this.#done)) / 1000;
    const words = `${this.#count()}, about ${duration(left)} left`;
    const bundle: MimeBundle = {
      "text/plain": words,
      "text/html": `<progress value="${this.#done}" max="${this.#total}"></progress> ${words}`,
    };
    if (this.#bar) this.#bar.update(bundle);
    else this.#bar = host.display(bundle);
  }
}

/** Runs a loop of `total` steps, each of which awaits `progress.advance()`. */
export async function withProgress<T>(
  total: number,
  noun: string,
  loop: (progress: Progress) => Promise<T>,
): Promise<T> {
  const progress = new Progress(total, noun);
  try {
    return await loop(progress);
  } finally {
    progress.close();
  }
}
