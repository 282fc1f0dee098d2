// Finds the variables that a statement depends on, and which of them have left it behind.
//
// A function looks up another cell's variable at each call, so it follows a new declaration. It keeps
// the variables of its own cell, and code outside functions keeps the value that it read.
import type { OutdatedVariable, VariableSurvey } from "../../src/host/host.js";
import type { CellReferences, Statement } from "./references.js";

/** The value of a variable whose declaration has not run yet. */
export const UNSET: unique symbol = Symbol("unset");

/** One run of a cell. */
export interface CellRun {
  /** Later runs have higher numbers. */
  readonly serial: number;
  readonly cellId: string | undefined;
  isRunning: boolean;
  references(): CellReferences;
}

/** What a name stands for, and the run that declared it. */
export interface Binding {
  readonly run: CellRun;
  readonly value: unknown;
}

/** A statement as it was run. */
export interface Origin {
  readonly run: CellRun;
  readonly statement: Statement;
}

/** How a variable is reached. */
interface Use {
  /** The run whose code reads it. */
  readonly reader: CellRun | undefined;
  /** The variable whose declaration reads it; none for the watched statement. */
  readonly through?: string;
  /** It only went into a computed value, as an image goes into a pattern. */
  readonly isIngredient?: boolean;
  /** Its value was copied, so that an assignment leaves the copy behind too. */
  readonly isCopied?: boolean;
}

/** The work of one survey. */
interface Findings {
  readonly outdated: Map<string, OutdatedVariable>;
  readonly followed: Map<string, unknown>;
  readonly copied: unknown[];
  unset: string | undefined;
  readonly kept: Map<string, Binding>;
  readonly visited: Set<string>;
}

/** The dependencies of one statement, from the moment that it ran. */
export class Watch {
  /** What each reader got for each name. */
  #kept = new Map<string, Binding>();

  constructor(
    private readonly origin: Origin | undefined,
    private readonly heldNames: readonly string[],
    private readonly ignored: readonly unknown[],
    private readonly bindingOf: (name: string) => Binding | undefined,
  ) {}

  survey(): VariableSurvey {
    const found: Findings = {
      outdated: new Map(),
      followed: new Map(),
      copied: [],
      unset: undefined,
      kept: new Map(),
      visited: new Set(),
    };
    for (const name of this.heldNames) this.#keep(found, name, { reader: undefined });
    if (this.origin) this.#visit(found, this.origin, {});
    this.#kept = found.kept;
    const { outdated, followed, copied, unset } = found;
    return { outdated: [...outdated.values()], followed, copied, unset };
  }

  #visit(found: Findings, { run, statement }: Origin, use: Omit<Use, "reader">): void {
    for (const { name, isOwn, isDeferred } of statement.references) {
      if (statement.declares.includes(name) || (isDeferred && use.isIngredient)) continue;
      if (isDeferred && !isOwn) {
        this.#follow(found, name);
      } else {
        const isCopied = !isDeferred && !use.through && !run.references().assigned.has(name);
        this.#keep(found, name, { ...use, reader: run, isCopied });
      }
    }
  }

  #follow(found: Findings, name: string): void {
    const binding = this.bindingOf(name);
    if (!binding || this.#isUnset(found, name, binding)) return;
    found.followed.set(name, binding.value);
    this.#descend(found, name, binding, false);
  }

  #keep(found: Findings, name: string, use: Use): void {
    const now = this.bindingOf(name);
    const key = `${use.reader?.serial} ${name}`;
    // Without a record, a declaration that is newer than its reader came before this watch began.
    const isAsRead = now && now.run.serial <= (use.reader?.serial ?? Infinity);
    const recorded = found.kept.get(key) ?? this.#kept.get(key);
    const isSameVariable = now?.run === recorded?.run && !use.isCopied;
    const kept = recorded && !isSameVariable ? recorded : isAsRead ? now : undefined;
    if (!now || !kept || this.ignored.includes(kept.value)) return;
    if (kept.value === UNSET) {
      if (!use.isIngredient) this.#isUnset(found, name, kept);
      return;
    }
    found.kept.set(key, kept);
    if (use.isCopied) found.copied.push(kept.value);
    const hasChanged = now.value !== UNSET && !Object.is(now.value, kept.value);
    // Names such as "image" are used again for other things, which spoils nothing made earlier.
    const isRerun = now.run.cellId !== undefined && now.run.cellId === kept.run.cellId;
    if (hasChanged && (isRerun || !use.isIngredient)) {
      found.outdated.set(name, found.outdated.get(name) ?? { name, through: use.through });
      return;
    }
    if (isSameVariable && !use.isIngredient) found.followed.set(name, kept.value);
    this.#descend(found, name, kept, use.isIngredient ?? false);
  }

  #isUnset(found: Findings, name: string, { run, value }: Binding): boolean {
    // The watched cell may wait for its own widget before it sets a variable.
    if (value === UNSET && run.isRunning && run !== this.origin?.run) found.unset ??= name;
    return value === UNSET;
  }

  #descend(found: Findings, name: string, { run, value }: Binding, isIngredient: boolean): void {
    const key = `${run.serial} ${name} ${isIngredient}`;
    if (found.visited.has(key) || this.ignored.includes(value)) return;
    found.visited.add(key);
    for (const statement of run.references().statements) {
      if (!statement.declares.includes(name)) continue;
      const keepsCode = typeof value === "function" || statement.isContainer;
      this.#visit(
        found,
        { run, statement },
        { through: name, isIngredient: isIngredient || !keepsCode },
      );
    }
  }
}
