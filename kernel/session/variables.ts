// Which run of which cell each variable comes from.
import type { VariableWatch } from "../../src/host/host.js";
import type { PreparedCell } from "../cells/evaluator.js";
import type { Scope } from "../cells/scope.js";
import type { CellSource, CellSources } from "../cells/sources.js";
import { type CellReferences, referencesIn, type Statement } from "./references.js";
import { type Binding, type CellRun, type Origin, UNSET, Watch } from "./watch.js";

const CELL_FRAME = /(<cell-\d+>):(\d+):(\d+)/g;

/** The top-level variables, with where they were declared, for widgets that outlast their cell. */
export class Variables {
  readonly #runs = new Map<CellSource, CellRun>();
  readonly #declaredBy = new Map<string, CellRun>();
  readonly #watches = new Set<Watch>();

  constructor(
    private readonly scope: Scope,
    private readonly sources: CellSources,
  ) {}

  /** The same cell, with its declarations noted. Call this just before it runs. */
  track(cell: PreparedCell, cellId: string | undefined): Pick<PreparedCell, "run" | "settle"> {
    const run = newRun(cell.source.code, this.#runs.size, cellId);
    this.#runs.set(cell.source, run);
    // A watch has to see each value while its variable still has it.
    for (const watch of this.#watches) watch.survey();
    const earlier = new Map(cell.names.map((name) => [name, this.#declaredBy.get(name)]));
    for (const name of cell.names) this.#declaredBy.set(name, run);
    const settle = (): void => {
      cell.settle();
      if (!run.isRunning) return;
      run.isRunning = false;
      for (const name of cell.unreached) {
        const previous = earlier.get(name);
        if (previous) this.#declaredBy.set(name, previous);
        else this.#declaredBy.delete(name);
      }
    };
    return { run: cell.run, settle };
  }

  /** See `Host.watchVariables`. */
  watch(held: readonly unknown[], ignored: readonly unknown[] = []): VariableWatch {
    const heldNames = [...this.#declaredBy.keys()].filter((name) => {
      const value = this.#bindingOf(name)?.value;
      return Object(value) === value && held.includes(value);
    });
    const watch = new Watch(this.#caller(), heldNames, ignored, (name) => this.#bindingOf(name));
    watch.survey();
    this.#watches.add(watch);
    return { survey: () => watch.survey(), end: () => void this.#watches.delete(watch) };
  }

  #bindingOf(name: string): Binding | undefined {
    const run = this.#declaredBy.get(name);
    if (!run) return undefined;
    try {
      return { run, value: Reflect.get(this.scope.view, name) };
    } catch {
      return { run, value: UNSET };
    }
  }

  /** The top-level statement that the present call comes from. */
  #caller(): Origin | undefined {
    const outermost = [...(new Error().stack ?? "").matchAll(CELL_FRAME)].at(-1);
    const [, fileName = "", line, column] = outermost ?? [];
    const place = this.sources.locate(fileName, Number(line), Number(column));
    const run = place && this.#runs.get(place.source);
    if (!run) return undefined;
    const hasBegun = (one: Statement): boolean =>
      one.line < place.line || (one.line === place.line && one.column <= place.column);
    const statement = run.references().statements.findLast(hasBegun);
    return statement && { run, statement };
  }
}

// Most cells are never asked about, so they are analysed on demand.
function newRun(code: string, serial: number, cellId: string | undefined): CellRun {
  let references: CellReferences | undefined;
  return {
    serial,
    cellId,
    isRunning: true,
    references() {
      references ??= referencesIn(code);
      return references;
    },
  };
}
