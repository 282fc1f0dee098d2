import { AsyncLocalStorage } from "node:async_hooks";
import type { Header, Message } from "../protocol/wire.js";
import { OutputBudget } from "../server/budget.js";
import { cellIdOf } from "./front-end.js";

/** What an interrupted cell is ended with. Native calls throw the same code. */
export class Interrupted extends Error {
  override readonly name = "Interrupted";
  readonly code = "GRATICULE_INTERRUPTED";

  constructor() {
    super("the cell was stopped; its variables are kept");
  }
}

export const isInterruption = (thrown: unknown): boolean =>
  thrown instanceof Error && "code" in thrown && thrown.code === "GRATICULE_INTERRUPTED";

/** A request, and all that it sets going: its timers and promises belong to it too. */
export class Task {
  readonly header: Header;
  readonly silent: boolean;
  /** Which cell it is, if the front end says so. */
  readonly cellId: string | undefined;
  /** Outputs that are still being drawn. */
  readonly drawing = new Set<Promise<unknown>>();
  /** The first output that could not be drawn. */
  drawingFailure: { readonly error: unknown } | undefined;
  /** How much more it may print. */
  budget = new OutputBudget();
  finished = false;
  /** Its cell has run again or is gone, so the front end no longer shows its output. */
  released = false;
  /** "told" once an `await` has thrown the interruption. */
  interruption: "none" | "due" | "told" = "none";

  constructor(request: Message, cellId?: string) {
    this.header = request.header;
    this.silent = request.content.silent === true;
    this.cellId = cellIdOf(request) ?? cellId;
  }

  /** Resolves when all its outputs are drawn, and rejects if one could not be. */
  async drawn(): Promise<void> {
    while (this.drawing.size > 0) await Promise.allSettled(this.drawing);
    if (this.drawingFailure) throw this.drawingFailure.error;
  }
}

/** Knows which request the running code belongs to. */
export class Tasks {
  readonly #storage = new AsyncLocalStorage<Task>();
  /** The last cell that was started. */
  latest: Task | undefined;

  /** The task that gets the output of the running code. */
  get current(): Task | undefined {
    const task = this.#storage.getStore();
    return task && !task.released ? task : this.latest;
  }

  run<T>(task: Task, action: () => T): T {
    return this.#storage.run(task, action);
  }

  /**
   * Ends an interrupted cell at its next `await`. The first throws, so that `finally` blocks run;
   * later ones never resume, so that a loop which catches everything stops too.
   */
  checkpoint(): Promise<never> | undefined {
    const task = this.#storage.getStore();
    if (!task || task.interruption === "none") return undefined;
    if (task.interruption === "told") return new Promise(() => {});
    task.interruption = "told";
    return Promise.reject(new Interrupted());
  }
}
