import { writeSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { receiveMessageOnPort } from "node:worker_threads";
import { setHost } from "../../src/host/host.js";
import { Evaluator } from "../cells/evaluator.js";
import { Modules } from "../cells/modules.js";
import type { Fields, Message } from "../protocol/wire.js";
import { Flag, Interrupt, type Link, type Order } from "../server/link.js";
import { Execution, type Services } from "./execution.js";
import { frontEndOf } from "./front-end.js";
import { complete, inspect, isComplete } from "./help.js";
import { History } from "./history.js";
import { KernelHost } from "./host.js";
import { Outputs } from "./outputs.js";
import { preparePackage } from "./packages.js";
import { allowForcedStops } from "./stopping.js";
import { captureStreams } from "./streams.js";
import { Interrupted, isInterruption, Task, Tasks } from "./tasks.js";
import { describeFailure } from "./traceback.js";
import { Variables } from "./variables.js";

const RELEASE_TIMEOUT_MS = 2500;

/** The main thread's half of the kernel: it runs what the sockets' thread hands over. */
export class Session implements Services {
  readonly history = new History();
  readonly outputs: Outputs;
  readonly host: KernelHost;
  readonly evaluator: Evaluator;
  readonly variables: Variables;
  readonly #link: Link;
  readonly #tasks = new Tasks();
  /** Comm messages whose listeners are running, or were stopped by force. */
  readonly #commTasks = new Set<Task>();
  #execution: Execution | undefined;

  constructor(link: Link) {
    this.#link = link;
    this.outputs = new Outputs(link.port, this.#tasks);
    this.host = new KernelHost(
      this.outputs,
      this.#tasks,
      (...variable) => this.evaluator.define(...variable),
      (held, ignored) => this.variables.watch(held, ignored),
    );
    const modules = new Modules((name) => preparePackage(name, this.host));
    this.evaluator = new Evaluator(modules, () => this.#tasks.checkpoint());
    this.variables = new Variables(this.evaluator.scope, this.evaluator.sources);
  }

  /** Takes over the process: its streams, its stray errors and its end. */
  listen(): void {
    Error.stackTraceLimit = 50;
    // V8 counts new pixels against the room that it leaves the heap. Left to itself it leaves less
    // than a few frames take, and then goes through all of the compiler's objects thrice a second.
    setFlagsFromString("--heap-growing-percent=100");
    setHost(this.host);
    allowForcedStops();
    captureStreams(this.outputs, this.evaluator.sources, this.#link.flags);
    this.evaluator.scope.provide("prompt", this.#prompt.bind(this));
    process.on("uncaughtException", (error) => this.#reportStray("Uncaught error", error));
    process.on("unhandledRejection", (error) => this.#reportStray("Unhandled rejection", error));
    process.on("SIGTERM", () => void this.#shutdown());
    this.#link.port.on("message", (order: Order) => {
      if (order.kind === "request") this.#handle(order.message);
      else if (order.kind === "interrupt") this.#interrupt();
      else void this.#shutdown();
    });
    // The first check is slow, and is better done while the user is still reading.
    this.evaluator.declarations.warmUp();
  }

  isInterrupting(): boolean {
    return Atomics.load(this.#link.flags, Flag.interrupt) !== Interrupt.none;
  }

  #handle(request: Message): void {
    const type = request.header.msg_type;
    if (type === "execute_request") {
      const execution = new Execution(request, this);
      this.#execution = execution;
      if (!execution.task.silent) {
        this.#tasks.latest = execution.task;
        this.host.interactive = execution.allowsInput;
        this.host.frontEnd = frontEndOf(request);
      }
      void this.#tasks.run(execution.task, () => execution.run());
    } else if (type.endsWith("_request")) {
      this.outputs.report({ kind: "done", reply: this.#answer(request) }, new Task(request));
    } else {
      void this.#receiveComm(request);
    }
  }

  #answer({ header, content }: Message): Fields {
    const { declarations, sources } = this.evaluator;
    try {
      switch (header.msg_type) {
        case "complete_request":
          return complete(declarations, content);
        case "inspect_request":
          return inspect(declarations, content);
        case "is_complete_request":
          return isComplete(content);
        case "history_request":
          return { status: "ok", history: this.history.find(content) };
        default:
          return { status: "ok", comms: this.host.comms.list(content.target_name) };
      }
    } catch (error) {
      return { status: "error", ...describeFailure(error, sources) };
    }
  }

  async #receiveComm(message: Message): Promise<void> {
    const task = new Task(message, this.host.comms.cellOf(message));
    this.#commTasks.add(task);
    await this.#tasks.run(task, async () => {
      try {
        this.host.comms.receive(message);
        await task.drawn();
      } catch (error) {
        this.#reportStray("Uncaught error", error);
      }
    });
    this.#finishComm(task);
  }

  #finishComm(task: Task): void {
    task.finished = true;
    if (this.#commTasks.delete(task)) this.outputs.report({ kind: "done" }, task);
  }

  #interrupt(): void {
    const { asked, none } = Interrupt;
    // While force is being used, this code could be stopped too. The order will come again.
    if (Atomics.compareExchange(this.#link.flags, Flag.interrupt, asked, none) !== asked) return;
    this.host.tellInterrupt();
    for (const task of this.#commTasks) this.#finishComm(task);
    this.#execution?.interrupt();
  }

  #prompt(message: unknown = "", fallback = "", options: { password?: boolean } = {}): string {
    if (!this.#execution?.allowsInput || this.#execution.task.finished) {
      throw new Error(
        "prompt: nobody can answer; it needs a running cell in a front end that takes input",
      );
    }
    const { flags, answers } = this.#link;
    Atomics.store(flags, Flag.answered, 0);
    this.outputs.report({
      kind: "ask",
      prompt: String(message),
      password: options.password === true,
    });
    Atomics.wait(flags, Flag.answered, 0);
    let answer: string | null = null;
    // The answer to a prompt that was stopped by force may still be there.
    for (let got = receiveMessageOnPort(answers); got; got = receiveMessageOnPort(answers)) {
      answer = got.message;
    }
    if (answer === null) throw new Interrupted();
    return answer || fallback;
  }

  /** An error outside any cell's own flow is shown, and stops nothing. */
  #reportStray(kind: string, error: unknown): void {
    if (isInterruption(error)) return;
    const failure = describeFailure(error, this.evaluator.sources);
    this.outputs.publishLimited("error", {
      ...failure,
      traceback: [`${kind}:`, ...failure.traceback],
    });
  }

  async #shutdown(): Promise<void> {
    setTimeout(() => {
      // The notebook no longer listens, so this goes to Jupyter's log.
      writeSync(2, "graticule: the kernel ended before all cameras and recordings had closed\n");
      process.exit(0);
    }, RELEASE_TIMEOUT_MS);
    await this.host.release();
    process.exit(0);
  }
}
