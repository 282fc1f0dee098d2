import { randomUUID } from "node:crypto";
import type { MessagePort } from "node:worker_threads";
import type { DisplayHandle, MimeBundle } from "../../src/host/host.js";
import { type Fields, isFields } from "../protocol/wire.js";
import { OutputBudget } from "../server/budget.js";
import type { Publication, Report, Spool, StreamName } from "../server/link.js";
import { metadataOf } from "./front-end.js";
import type { Task, Tasks } from "./tasks.js";

/** A message of any type for IOPub. */
export const publication = (type: string, content: object): Publication => ({
  type,
  content: JSON.stringify(content),
});

/** The `data` and `metadata` of an output. */
export function displayFields(bundle: MimeBundle): Fields {
  if (!isFields(bundle))
    throw new TypeError("A display must be a record of MIME types and their data");
  const encoded = Object.entries(bundle).map(([type, data]) => [
    type,
    data instanceof Uint8Array ? Buffer.from(data).toString("base64") : data,
  ]);
  return { data: Object.fromEntries(encoded), metadata: metadataOf(bundle) };
}

/** Sends what cells print and show to the sockets' thread, which keeps it in order. */
export class Outputs {
  readonly #port: MessagePort;
  readonly #tasks: Tasks;
  /** How much child processes have written so far, once there are any. */
  measureSpools: (() => Spool[]) | undefined;

  constructor(port: MessagePort, tasks: Tasks) {
    this.#port = port;
    this.#tasks = tasks;
  }

  report(report: Report, task: Task | undefined = this.#tasks.current): void {
    this.#port.postMessage({ ...report, parent: task?.header, spools: this.measureSpools?.() });
  }

  text(name: StreamName, text: string): void {
    const task = this.#tasks.current;
    if (!task || task.silent) return;
    for (const piece of task.budget.admitText({ name, text }))
      this.report({ kind: "text", ...piece }, task);
  }

  /** Says what was left out of a cell's text. */
  settle(task: Task): void {
    for (const piece of task.budget.settle()) this.report({ kind: "text", ...piece }, task);
  }

  /** Empties the cell's output when the next arrives, so that a redrawn output does not flicker. */
  clear(): void {
    const task = this.#tasks.current;
    if (task) task.budget = new OutputBudget();
    this.publish("clear_output", { wait: true });
  }

  publish(type: string, content: object, task: Task | undefined = this.#tasks.current): void {
    if (!task?.silent) this.report({ kind: "output", output: publication(type, content) }, task);
  }

  display(bundle: MimeBundle | Promise<MimeBundle>): DisplayHandle {
    const task = this.#tasks.current;
    const transient = { display_id: randomUUID() };
    const content = (data: MimeBundle): Fields => ({ ...displayFields(data), transient });
    let first: Promise<unknown> | undefined;
    if (bundle instanceof Promise) {
      first = this.#track(task, this.#displayLater(task, transient.display_id, bundle)).then(() => {
        first = undefined;
      });
    } else {
      this.publishLimited("display_data", content(bundle));
    }
    let [asked, shown] = [0, 0];
    const update: DisplayHandle["update"] = (next) => {
      const [turn, updater] = [++asked, this.#tasks.current];
      const send = (data: MimeBundle): void => {
        // A slow picture must not replace a newer one.
        if (turn < shown) return;
        shown = turn;
        this.publish("update_display_data", content(data), updater);
      };
      if (!first && !(next instanceof Promise)) send(next);
      else
        void this.#track(
          updater,
          Promise.all([next, first]).then(([data]) => send(data)),
        );
    };
    return { update };
  }

  /** Publishes something of which a cell may show only so many. */
  publishLimited(type: string, content: object): void {
    const task = this.#tasks.current;
    if (task?.silent) return;
    this.report({ kind: "output", output: publication(type, content), limited: true }, task);
  }

  async #displayLater(
    task: Task | undefined,
    displayId: string,
    bundle: Promise<MimeBundle>,
  ): Promise<void> {
    if (!task?.silent) this.report({ kind: "reserve", displayId }, task);
    let data: string | undefined;
    let metadata: string | undefined;
    try {
      const fields = displayFields(await bundle);
      data = JSON.stringify(fields.data);
      metadata = JSON.stringify(fields.metadata);
    } finally {
      this.report({ kind: "fill", displayId, data, metadata }, task);
    }
  }

  /** Makes the cell wait for an output, and fail if it cannot be drawn. */
  #track(task: Task | undefined, drawing: Promise<unknown>): Promise<unknown> {
    const tracked = drawing
      .catch((error: unknown) => {
        if (!task || task.finished) void Promise.reject(error);
        else task.drawingFailure ??= { error };
      })
      .finally(() => task?.drawing.delete(tracked));
    task?.drawing.add(tracked);
    return tracked;
  }
}
