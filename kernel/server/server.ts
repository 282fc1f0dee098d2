import { receiveMessageOnPort } from "node:worker_threads";
import type { Fields, Header, Message } from "../protocol/wire.js";
import { KERNEL_INFO } from "./info.js";
import { Interrupter } from "./interrupter.js";
import { Flag, type Link, type Order, type Report, type Spool } from "./link.js";
import { Outbox } from "./outbox.js";
import { endDescendants } from "./processes.js";
import { type Inbound, log, type Sockets } from "./sockets.js";
import { SpoolReader } from "./spools.js";

const COMM_TYPES = ["comm_open", "comm_msg", "comm_close"];
const QUEUED_TYPES = ["execute", "complete", "inspect", "is_complete", "history", "comm_info"].map(
  (name) => `${name}_request`,
);

const SPOOL_POLL_MS = 50;
const SHUTDOWN_MS = 4000;
/** After a failed cell, the rest of a "Run all" may still be on its way. */
const ABORT_GRACE_MS = 30;

/**
 * JupyterLab repaints its toolbar and status bar at every change of status, which takes longer than
 * a widget's answer. So the kernel only says that it is busy with a comm message if that lasts.
 */
const COMM_BUSY_MS = 100;

const isCell = (message: Message): boolean => message.header.msg_type === "execute_request";
const isComm = (message: Message): boolean => COMM_TYPES.includes(message.header.msg_type);

/** The protocol's state: which request runs, which wait, and what goes out when. */
export class Server {
  readonly #sockets: Sockets;
  readonly #link: Link;
  readonly #outbox: Outbox;
  readonly #interrupter: Interrupter;
  readonly #spools = new SpoolReader();
  /** For each comm message under way, what will say that the kernel is busy with it. */
  readonly #busyTimers = new Map<string | undefined, NodeJS.Timeout>();
  #waiting: Message[] = [];
  #current: Message | undefined;
  #asking = false;
  #aborting = false;
  #closing = false;
  #spawner: Header | undefined;
  #spoolTimer: NodeJS.Timeout | undefined;

  constructor(sockets: Sockets, link: Link) {
    this.#sockets = sockets;
    this.#link = link;
    this.#outbox = new Outbox((parent, output) => sockets.publish(parent, output));
    this.#interrupter = new Interrupter(link);
  }

  listen(): void {
    this.#sockets.status(undefined, "starting");
    this.#link.port.on("message", (report: Report) => this.#onReport(report));
    this.#sockets.listen((channel, message) => this.#onMessage(channel, message));
  }

  async interrupt(): Promise<void> {
    const interrupted = this.#interrupter.interrupt();
    this.#answer(null);
    await interrupted;
    this.#next();
  }

  /** Lets the cells release what they hold, then ends the process; by force if need be. */
  shutdown(): void {
    if (this.#closing) return;
    this.#closing = true;
    setTimeout(() => {
      endDescendants();
      process.kill(process.pid, "SIGKILL");
    }, SHUTDOWN_MS);
    void this.interrupt().then(() => this.#order({ kind: "shutdown" }));
  }

  #order(order: Order): void {
    this.#link.port.postMessage(order);
  }

  #onMessage(channel: Inbound, message: Message): void {
    const type = message.header.msg_type;
    if (channel === "stdin") {
      if (type === "input_reply") this.#answer(String(message.content.value ?? ""));
    } else if (type === "kernel_info_request") {
      this.#replyAtOnce(channel, message, KERNEL_INFO);
    } else if (type === "interrupt_request") {
      void this.interrupt();
      this.#replyAtOnce(channel, message, { status: "ok" });
    } else if (type === "shutdown_request") {
      const content = { status: "ok", restart: message.content.restart === true };
      this.#replyAtOnce(channel, message, content);
      this.shutdown();
    } else if (channel === "shell" && (isComm(message) || QUEUED_TYPES.includes(type))) {
      this.#waiting.push(message);
      this.#next();
    } else {
      log(`dropped a message on ${channel}: its type ${JSON.stringify(type)} is unknown`);
    }
  }

  #replyAtOnce(channel: Inbound, request: Message, content: Fields): void {
    this.#sockets.status(request.header, "busy");
    this.#sockets.respond(channel, request, content);
    this.#idle(request.header);
  }

  #busy({ header }: Message): void {
    const say = (): void => this.#sockets.status(header, "busy");
    if (header.msg_type !== "comm_msg") say();
    else if (!this.#busyTimers.has(header.msg_id)) {
      this.#busyTimers.set(header.msg_id, setTimeout(say, COMM_BUSY_MS));
    }
  }

  #idle(parent: Header | undefined): void {
    clearTimeout(this.#busyTimers.get(parent?.msg_id));
    this.#busyTimers.delete(parent?.msg_id);
    this.#sockets.status(parent, "idle");
    // Front ends show the last status that they saw, whatever its request.
    if (this.#current) this.#sockets.status(this.#current.header, "busy");
  }

  #next(): void {
    while (!this.#closing && !this.#interrupter.active) {
      // Widgets stay alive while a cell awaits something.
      const index = this.#current ? this.#waiting.findIndex(isComm) : 0;
      const [message] = index < 0 ? [] : this.#waiting.splice(index, 1);
      if (!message) return;
      if (this.#aborting && isCell(message)) {
        this.#replyAtOnce("shell", message, { status: "aborted" });
        continue;
      }
      if (!isComm(message)) this.#current = message;
      this.#busy(message);
      this.#order({ kind: "request", message });
    }
  }

  #finish(parent: Header | undefined, reply: Fields | undefined): void {
    const request = this.#current;
    if (!request || !reply || request.header.msg_id !== parent?.msg_id) {
      this.#idle(parent);
      return;
    }
    const respond = (): void => {
      this.#sockets.respond("shell", request, reply);
      this.#current = undefined;
      this.#idle(parent);
      this.#next();
    };
    const { stop_on_error, silent } = request.content;
    if (
      !isCell(request) ||
      reply.status !== "error" ||
      stop_on_error === false ||
      silent === true
    ) {
      respond();
      return;
    }
    // Only cells sent before the client heard of the failure are aborted, so the reply waits.
    setTimeout(() => {
      this.#aborting = true;
      const aborted = this.#waiting.filter(isCell);
      this.#waiting = [...aborted, ...this.#waiting.filter((message) => !isCell(message))];
      respond();
      this.#aborting = false;
    }, ABORT_GRACE_MS);
  }

  #answer(value: string | null): void {
    if (!this.#asking) return;
    this.#asking = false;
    this.#link.answers.postMessage(value);
    Atomics.store(this.#link.flags, Flag.answered, 1);
    Atomics.notify(this.#link.flags, Flag.answered);
  }

  #onReport(report: Report): void {
    const { parent } = report;
    const outbox = this.#outbox;
    if (report.spools) this.#readSpools(report.spools);
    switch (report.kind) {
      case "text":
        outbox.text(parent, report);
        break;
      case "output":
        if (!report.limited && ["error", "execute_result"].includes(report.output.type))
          outbox.settle(parent);
        outbox.output(parent, report.output, report.limited);
        break;
      case "reserve":
        outbox.reserve(parent, report.displayId);
        break;
      case "fill":
        outbox.fill(parent, report.displayId, report.data, report.metadata);
        break;
      case "comm":
        this.#sockets.publish(parent, report.output);
        break;
      case "spawn":
        this.#watchSpools(parent);
        break;
      case "ask":
        this.#ask({ prompt: report.prompt, password: report.password });
        break;
      case "done":
        if (report.reply?.status === "error") outbox.hurry();
        outbox.settle(parent);
        outbox.after(() => this.#finish(parent, report.reply));
        break;
      case "exit":
        void this.#close();
        break;
    }
  }

  #ask(content: Fields): void {
    this.#asking = true;
    if (this.#interrupter.active || !this.#current) {
      this.#answer(null);
      return;
    }
    // Displays that are still being drawn cannot be waited for: their thread waits for the answer.
    this.#outbox.hurry();
    this.#outbox.after(() => {});
    this.#sockets.respond("stdin", this.#current, content, "input_request");
  }

  #readSpools(spools: readonly Spool[]): void {
    for (const text of this.#spools.read(spools)) this.#outbox.limitedText(this.#spawner, text);
  }

  #watchSpools(spawner: Header | undefined): void {
    this.#spawner = spawner;
    this.#spoolTimer ??= setInterval(() => {
      const spools = this.#spools.measure();
      // What the cell printed before those bytes were written goes first.
      const earlier = receiveMessageOnPort(this.#link.port);
      if (earlier) this.#onReport(earlier.message);
      else this.#readSpools(spools);
    }, SPOOL_POLL_MS);
  }

  async #close(): Promise<void> {
    this.#outbox.hurry();
    this.#outbox.after(() => {});
    await this.#sockets.close();
    Atomics.store(this.#link.flags, Flag.closed, 1);
    Atomics.notify(this.#link.flags, Flag.closed);
  }
}
