import type { VariableWatch } from "../host/host.js";

/** The notebook's variables that a tuned function looks up, and would find changed at its next run. */
export class FunctionVariables {
  #atLastRun: ReadonlyMap<string, unknown> = new Map();

  constructor(private readonly watch: VariableWatch) {}

  /** Whether a running cell has declared one of them, and not set it yet. */
  get areUnset(): boolean {
    return this.watch.survey().unset !== undefined;
  }

  /** The names of those that have changed since its last run. */
  get changed(): string[] {
    const before = this.#atLastRun;
    return [...this.watch.survey().followed]
      .filter(([name, value]) => before.has(name) && !Object.is(before.get(name), value))
      .map(([name]) => name);
  }

  /** Call it when the function has run. */
  noteRun(): void {
    this.#atLastRun = this.watch.survey().followed;
  }

  end(): void {
    this.watch.end();
  }
}
