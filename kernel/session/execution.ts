import { inspect } from "node:util";
import type { MimeBundle } from "../../src/host/host.js";
import type { Evaluator, PreparedCell } from "../cells/evaluator.js";
import { saveBytecode } from "../cells/typescript.js";
import { type Fields, isFields, type Message } from "../protocol/wire.js";
import { helpAt } from "./help.js";
import type { History } from "./history.js";
import type { KernelHost } from "./host.js";
import { runMagic, splitMagics } from "./magics.js";
import { displayFields, type Outputs } from "./outputs.js";
import { Interrupted, isInterruption, Task } from "./tasks.js";
import { describeFailure } from "./traceback.js";
import type { Variables } from "./variables.js";

/** What running a cell takes. */
export interface Services {
  readonly evaluator: Evaluator;
  readonly history: History;
  readonly host: KernelHost;
  readonly outputs: Outputs;
  readonly variables: Variables;
  /** Whether an interrupt is on its way. */
  isInterrupting(): boolean;
}

const HELP_REQUEST = /^\s*(?:\?([\w$.]+)|([\w$.]+)\?)\s*$/;

async function bundleOf(value: unknown): Promise<MimeBundle> {
  if (Object(value) !== value) return { "text/plain": inspect(value) };
  const display = await import("../../src/display/bundle.js");
  return display.bundleOf(value);
}

/** One `execute_request`. It is answered exactly once, by `run` or by `interrupt`. */
export class Execution {
  readonly task: Task;
  readonly #request: Message;
  readonly #services: Services;
  readonly #stored: boolean;
  readonly #abort = new AbortController();
  #cell: Pick<PreparedCell, "settle"> | undefined;

  constructor(request: Message, services: Services) {
    this.task = new Task(request);
    this.#request = request;
    this.#services = services;
    this.#stored = !this.task.silent && request.content.store_history !== false;
  }

  get allowsInput(): boolean {
    return this.#request.content.allow_stdin === true;
  }

  async run(): Promise<void> {
    try {
      const payload = await this.#execute();
      this.#reply({ status: "ok", payload, user_expressions: await this.#userExpressions() });
    } catch (error) {
      if (isInterruption(error) || this.#services.isInterrupting()) return this.interrupt();
      await this.task.drawn().catch(() => {});
      this.#fail(error);
    }
  }

  /** Needs nothing from `run`, whose promises are lost if it was stopped by force. */
  interrupt(): void {
    if (this.task.finished) return;
    this.task.interruption = "due";
    this.#abort.abort();
    this.#fail(new Interrupted());
  }

  async #execute(): Promise<Fields[]> {
    const { evaluator, history, host, outputs } = this.#services;
    const { code: text } = this.#request.content;
    if (typeof text !== "string") throw new TypeError('The request has no "code"');
    if (this.#stored) history.add(text);
    outputs.publish("execute_input", { code: text, execution_count: history.count });
    const { deletedCells } = this.#request.metadata;
    await host.begin(this.task, Array.isArray(deletedCells) ? deletedCells : []);
    const [, before, topic = before] = HELP_REQUEST.exec(text) ?? [];
    if (topic) return [this.#page(topic)];
    const { commands, code } = splitMagics(text);
    for (const command of commands) {
      await runMagic(command, this.#abort.signal).finally(() =>
        evaluator.declarations.reloadPackages(),
      );
    }
    if (code.trim() === "") return [];
    const value = await this.#evaluate(code, this.#stored ? `Cell [${history.count}]` : "Cell");
    if (value !== undefined && !this.task.silent) await this.#showResult(value.value);
    await this.task.drawn();
    return [];
  }

  async #evaluate(code: string, label: string): Promise<{ value: unknown } | undefined> {
    this.#stopIfInterrupted();
    const { evaluator, variables } = this.#services;
    const prepared = evaluator.prepare(code, label);
    this.#stopIfInterrupted();
    const cell = variables.track(prepared, this.task.cellId);
    this.#cell = cell;
    const result = await cell.run().finally(() => cell.settle());
    this.#services.outputs.settle(this.task);
    return result.value === undefined ? undefined : result;
  }

  #stopIfInterrupted(): void {
    if (this.task.finished || this.#services.isInterrupting()) throw new Interrupted();
  }

  async #showResult(value: unknown): Promise<void> {
    const { history, outputs } = this.#services;
    const bundle = await bundleOf(value);
    // Something that has shown itself already, such as a widget, has nothing to add.
    if (this.task.finished || (isFields(bundle) && Object.keys(bundle).length === 0)) return;
    outputs.publish("execute_result", { ...displayFields(bundle), execution_count: history.count });
    if (this.#stored) history.setOutput(bundle["text/plain"]);
  }

  #page(topic: string): Fields {
    const help = helpAt(this.#services.evaluator.declarations, topic, topic.length);
    return {
      source: "page",
      start: 0,
      data: help ?? { "text/plain": `Nothing is named ${topic}` },
    };
  }

  async #userExpressions(): Promise<Fields> {
    const { user_expressions: expressions } = this.#request.content;
    const results: [string, Fields][] = [];
    for (const [name, code] of Object.entries(isFields(expressions) ? expressions : {})) {
      try {
        const result = await this.#evaluate(`(${code}\n)`, "Expression");
        results.push([name, { status: "ok", ...displayFields(await bundleOf(result?.value)) }]);
      } catch (error) {
        const failure = describeFailure(error, this.#services.evaluator.sources);
        results.push([name, { status: "error", ...failure }]);
      }
    }
    return Object.fromEntries(results);
  }

  #fail(error: unknown): void {
    if (this.task.finished) return;
    const failure = describeFailure(error, this.#services.evaluator.sources);
    this.#services.outputs.settle(this.task);
    this.#services.outputs.publish("error", failure, this.task);
    this.#reply({ status: "error", ...failure });
    this.#cell?.settle();
  }

  #reply(content: Fields): void {
    if (this.task.finished) return;
    const reply = { ...content, execution_count: this.#services.history.count };
    this.#services.outputs.report({ kind: "done", reply }, this.task);
    this.task.finished = true;
    setImmediate(saveBytecode);
  }
}
