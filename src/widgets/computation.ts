import { notice } from "../host/notice.js";
import type { Settings } from "./messages.js";
import type { TunedSettings } from "./settings.js";
import { Reads } from "./sources.js";

/** One call of a tuned function. */
export interface Attempt<Result> {
  readonly stored: Settings;
  /** The other tuners and regions that it has read. */
  readonly reads: Reads;
  readonly startedAt: number;
  readonly returnedAt: number;
  readonly outcome: { readonly result: Result } | { readonly error: unknown };
}

/** An error in one line. */
export function errorText(error: unknown): string {
  const { message, name } = Object(error);
  return typeof message === "string" ? `${name}: ${message}` : String(error);
}

/** A tuned function. Its result is kept until its own values, or others that it reads, change. */
export class Computation<Result> {
  #latest: Attempt<Result> | undefined;
  #reads = new Reads();
  #isRunning = false;

  constructor(
    readonly settings: TunedSettings,
    private readonly run: (values: Record<string, unknown>) => Result,
  ) {}

  /** The last call, if nothing has changed since. */
  get current(): Attempt<Result> | undefined {
    const latest = this.#latest;
    const holds = latest?.stored === this.settings.stored && latest.reads.changed.length === 0;
    return holds ? latest : undefined;
  }

  /** Whether the function is on the stack, as when it calls `useRecipe` itself. */
  get isRunning(): boolean {
    return this.#isRunning;
  }

  /** Calls the function, unless its last call still holds. */
  attempt(): Attempt<Result> {
    return this.current ?? this.#call();
  }

  /** The same, but a call that threw is made again. */
  retry(): Attempt<Result> {
    const { current } = this;
    return current && "result" in current.outcome ? current : this.#call();
  }

  /** Has the next attempt call the function. */
  forget(): void {
    this.#latest = undefined;
  }

  /** Counts the present values as tried, after a call that was interrupted. */
  abandon(): Attempt<Result> {
    this.#isRunning = false;
    this.#reads = this.#reads.copy();
    return this.#keep(performance.now(), { error: "Interrupted" });
  }

  /** Calls the function where no widget will show an error, and resolves when it has finished. */
  async attemptUnwatched(): Promise<void> {
    const { outcome } = this.attempt();
    const { name } = this.settings;
    try {
      if ("error" in outcome) throw outcome.error;
      if (outcome.result instanceof Promise) await outcome.result;
    } catch (error) {
      notice(`tune: the function${name ? ` of "${name}"` : ""} failed: ${errorText(error)}`);
    }
  }

  #call(): Attempt<Result> {
    const [{ values }, startedAt] = [this.settings, performance.now()];
    let outcome: Attempt<Result>["outcome"];
    [this.#reads, this.#isRunning] = [new Reads(), true];
    try {
      outcome = { result: this.#reads.track(() => this.run(values)) };
    } catch (error) {
      outcome = { error };
    }
    this.#isRunning = false;
    return this.#keep(startedAt, outcome);
  }

  // What the function itself has changed must not call it again.
  #keep(startedAt: number, outcome: Attempt<Result>["outcome"]): Attempt<Result> {
    const [{ stored }, reads] = [this.settings, this.#reads];
    reads.accept();
    this.#latest = { stored, reads, startedAt, returnedAt: performance.now(), outcome };
    return this.#latest;
  }
}
