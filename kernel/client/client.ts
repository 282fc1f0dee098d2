import type { ChildProcess } from "node:child_process";
import { randomUUID } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import { Dealer, Subscriber } from "zeromq";
import { addressOf, type Connection } from "../protocol/connection.js";
import { type Sender, senderFor } from "../protocol/sender.js";
import { type Fields, type Message, Wire } from "../protocol/wire.js";
import { type Launched, type LaunchOptions, launch } from "./launch.js";
import { type Output, OutputAreas } from "./outputs.js";

export interface KernelOptions extends LaunchOptions {
  /** Whether somebody is watching. If not, `prompt` throws. @defaultValue false */
  readonly interactive?: boolean;
}

export interface SendOptions {
  /** @defaultValue "shell" */
  readonly channel?: "shell" | "control";
  readonly metadata?: Fields;
  readonly buffers?: readonly Uint8Array[];
  /** Called with each message that the request causes, until the kernel is idle again. */
  readonly onMessage?: (message: Message) => void;
}

export interface ExecuteOptions extends Pick<SendOptions, "onMessage"> {
  /** Running the same cell again releases what it holds, such as widgets. */
  readonly cellId?: string;
  readonly deletedCells?: readonly string[];
  /** Answers `prompt`. */
  readonly onInput?: (prompt: string) => string | Promise<string>;
  /** Further fields of the request, such as `silent`. */
  readonly content?: Fields;
}

/** What a request caused. */
export interface Exchange {
  /** The reply's content; empty for comm messages, which have none. */
  readonly reply: Fields;
  /** What it published, in order. */
  readonly messages: Message[];
}

/** What a cell did. */
export interface Execution extends Exchange {
  readonly status: "ok" | "error" | "aborted";
  readonly executionCount: number;
  /** Later output from the cell's timers, and updates of its displays, change this in place. */
  readonly outputs: Output[];
}

type Listener = (message: Message, channel: string) => void;

const SHUTDOWN_MS = 6000;
const HANDSHAKE_RETRY_MS = 200;

/** A running kernel, and the sockets to it. Requests reject if the kernel dies. */
export class KernelClient {
  readonly process: ChildProcess;
  readonly connection: Connection;
  /** Resolves when the kernel has ended, with a sentence on how. */
  readonly ended: Promise<string>;
  readonly #interactive: boolean;
  readonly #wire: Wire;
  readonly #senders: Record<"shell" | "control" | "stdin", Sender>;
  readonly #listeners = new Set<Listener>();
  readonly #waiting = new Set<(error: Error) => void>();
  readonly #areas = new OutputAreas();
  #death: Error | undefined;

  constructor({ process, connection, ended }: Launched, interactive: boolean) {
    this.process = process;
    this.connection = connection;
    this.#interactive = interactive;
    this.#wire = new Wire(connection);
    const shared = { linger: 0, reconnectInterval: 20, receiveHighWaterMark: 0 };
    const routingId = randomUUID();
    const dealer = (): Dealer => new Dealer({ ...shared, routingId, sendHighWaterMark: 0 });
    const [shell, control, stdin, iopub] = [dealer(), dealer(), dealer(), new Subscriber(shared)];
    const sockets = { shell, control, stdin, iopub };
    iopub.subscribe();
    for (const channel of ["iopub", "stdin", "control", "shell"] as const) {
      sockets[channel].connect(addressOf(connection, channel));
      void this.#receive(sockets[channel], channel);
    }
    this.#senders = {
      shell: senderFor(shell),
      control: senderFor(control),
      stdin: senderFor(stdin),
    };
    this.ended = ended.then((how) => {
      this.#death = new Error(how);
      for (const socket of Object.values(sockets)) socket.close();
      for (const reject of this.#waiting) reject(this.#death);
      return how;
    });
  }

  /** Calls the listener with every message from the kernel. Returns a function that removes it. */
  onMessage(listener: Listener): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Runs a cell. One that fails resolves too, with the status "error". */
  async execute(code: string, options: ExecuteOptions = {}): Promise<Execution> {
    const { cellId, deletedCells, onInput } = options;
    const id = randomUUID();
    const outputs = this.#areas.open(id);
    const content = {
      code,
      silent: false,
      store_history: true,
      user_expressions: {},
      allow_stdin: this.#interactive || onInput !== undefined,
      stop_on_error: true,
      ...options.content,
    };
    const onMessage = (message: Message): void => {
      options.onMessage?.(message);
      if (message.header.msg_type === "input_request" && onInput)
        void this.#answer(message, onInput);
    };
    const metadata = { cellId, deletedCells };
    const exchange = await this.#exchange(id, "execute_request", content, { metadata, onMessage });
    const status = exchange.reply.status as Execution["status"];
    return { ...exchange, status, executionCount: Number(exchange.reply.execution_count), outputs };
  }

  /** Sends any message, such as `complete_request` or `comm_msg`, and waits until it is handled. */
  request(type: string, content: Fields = {}, options: SendOptions = {}): Promise<Exchange> {
    return this.#exchange(randomUUID(), type, content, options);
  }

  /** Asks the kernel to stop the running cell. */
  async interrupt(): Promise<void> {
    await this.request("interrupt_request", {}, { channel: "control" });
  }

  /** Ends the kernel, by force if it does not go by itself. */
  async shutdown(): Promise<void> {
    const force = setTimeout(() => this.process.kill("SIGKILL"), SHUTDOWN_MS);
    // It may be gone before it answers.
    this.request("shutdown_request", { restart: false }, { channel: "control" }).catch(() => {});
    await this.ended;
    clearTimeout(force);
  }

  /** Resolves when the kernel answers, and what it publishes reaches us. */
  async ready(): Promise<void> {
    for (let heard = false; !heard; ) {
      // What is published before our subscription arrives is lost, and then that request never ends.
      const replied = new Promise<boolean>((resolve, reject) => {
        const onMessage = ({ header }: Message): void => {
          if (header.msg_type === "kernel_info_reply") resolve(delay(HANDSHAKE_RETRY_MS, false));
        };
        const stop = this.onMessage((_, channel) => {
          if (channel === "iopub") heard = true;
          if (heard) stop();
        });
        this.request("kernel_info_request", {}, { onMessage }).then(() => resolve(true), reject);
      });
      heard = (await replied) || heard;
    }
  }

  #exchange(id: string, type: string, content: Fields, options: SendOptions): Promise<Exchange> {
    if (this.#death) return Promise.reject(this.#death);
    return new Promise((resolve, reject) => {
      const messages: Message[] = [];
      let reply: Fields | undefined = type.endsWith("_request") ? undefined : {};
      let idle = false;
      const stop = this.onMessage((message, channel) => {
        if (message.parent.msg_id !== id) return;
        options.onMessage?.(message);
        if (channel === "iopub") messages.push(message);
        else if (channel !== "stdin") reply = message.content;
        idle ||= message.content.execution_state === "idle";
        if (!idle || !reply) return;
        stop();
        this.#waiting.delete(reject);
        resolve({ reply, messages });
      });
      this.#waiting.add(reject);
      const { channel = "shell", metadata = {}, buffers } = options;
      const texts = { content: JSON.stringify(content), metadata: JSON.stringify(metadata) };
      void this.#senders[channel](this.#wire.encode({ id, type, buffers, ...texts }));
    });
  }

  async #answer(asked: Message, onInput: NonNullable<ExecuteOptions["onInput"]>): Promise<void> {
    const content = JSON.stringify({ value: await onInput(String(asked.content.prompt)) });
    await this.#senders.stdin(
      this.#wire.encode({ type: "input_reply", parent: asked.header, content }),
    );
  }

  async #receive(socket: AsyncIterable<Buffer[]>, channel: string): Promise<void> {
    for await (const frames of socket) {
      const message = this.#wire.decode(frames);
      if (typeof message === "string") continue;
      if (channel === "iopub") this.#areas.apply(message);
      for (const listener of [...this.#listeners]) listener(message, channel);
    }
  }
}

const START_ATTEMPTS = 3;

/** Starts a kernel as a child process, and waits until it answers. */
export async function startKernel(options: KernelOptions = {}): Promise<KernelClient> {
  for (let attempt = 1; ; attempt++) {
    const client = new KernelClient(await launch(options), options.interactive ?? false);
    try {
      await client.ready();
      return client;
    } catch (error) {
      // Another program can take a port between our choosing it and the kernel's binding it.
      if (attempt === START_ATTEMPTS || !String(error).includes("in use")) throw error;
    }
  }
}
