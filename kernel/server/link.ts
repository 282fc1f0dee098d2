import { writeSync } from "node:fs";
import { MessageChannel, type MessagePort, Worker } from "node:worker_threads";
import type { Connection } from "../protocol/connection.js";
import type { Fields, Header, Message } from "../protocol/wire.js";
import { endDescendants } from "./processes.js";

export type StreamName = "stdout" | "stderr";

/** A message for IOPub. Its content is JSON text, so that a bad value fails where it was made. */
export interface Publication {
  readonly type: string;
  readonly content: string;
  readonly metadata?: string;
  readonly buffers?: readonly Uint8Array[];
}

/** A file that child processes write a stream to, and how long it is at some moment. */
export interface Spool {
  readonly name: StreamName;
  readonly fd: number;
  readonly size: number;
}

/** What the cells' thread tells the sockets' thread about the request `parent`. */
export type Report = { readonly parent?: Header; readonly spools?: readonly Spool[] } & (
  | { readonly kind: "text"; readonly name: StreamName; readonly text: string }
  // A limited output is dropped when its cell has shown too many.
  | { readonly kind: "output"; readonly output: Publication; readonly limited?: boolean }
  // A display that is still being drawn keeps its place. `data` is its MIME bundle as JSON text.
  | { readonly kind: "reserve"; readonly displayId: string }
  | {
      readonly kind: "fill";
      readonly displayId: string;
      readonly data?: string;
      readonly metadata?: string;
    }
  | { readonly kind: "comm"; readonly output: Publication }
  | { readonly kind: "spawn" }
  | { readonly kind: "ask"; readonly prompt: string; readonly password: boolean }
  | { readonly kind: "done"; readonly reply?: Fields }
  | { readonly kind: "exit" }
);

/** What the sockets' thread tells the cells' thread. */
export type Order =
  | { readonly kind: "request"; readonly message: Message }
  | { readonly kind: "interrupt" }
  | { readonly kind: "shutdown" };

/** Places in the memory that the threads share. */
export const Flag = { interrupt: 0, answered: 1, closed: 2, waitingForChild: 3 } as const;

/** The values of `Flag.interrupt`. */
export const Interrupt = { none: 0, asked: 1, forcing: 2 } as const;

/** The global function that stops the cells' thread where it is, if that is safe. */
export const FORCE_STOP = "graticule.forceStop";

/** One thread's end of the connection between the two. */
export interface Link {
  readonly port: MessagePort;
  /** Carries answers to `prompt`, which are read without the event loop. `null` is an interrupt. */
  readonly answers: MessagePort;
  readonly flags: Int32Array;
}

export interface ServerData extends Link {
  readonly connection: Connection;
}

const CLOSE_TIMEOUT_MS = 2000;

/**
 * Opens the sockets on a worker, so that the heartbeat, interrupts and output go on while a cell
 * keeps the main thread busy.
 */
export function startServer(connection: Connection): Link {
  const [main, answers] = [new MessageChannel(), new MessageChannel()];
  const flags = new Int32Array(new SharedArrayBuffer(4 * Object.keys(Flag).length));
  const workerData: ServerData = { connection, flags, port: main.port2, answers: answers.port2 };
  const transferList = [main.port2, answers.port2];
  const worker = new Worker(new URL("./worker.js", import.meta.url), { workerData, transferList });
  worker.on("error", (error) => {
    writeSync(2, `graticule: ${error.message}\n`);
    Atomics.store(flags, Flag.closed, 1);
    process.exit(1);
  });
  process.on("exit", () => {
    main.port1.postMessage({ kind: "exit" } satisfies Report);
    Atomics.wait(flags, Flag.closed, 0, CLOSE_TIMEOUT_MS);
    endDescendants();
  });
  return { port: main.port1, answers: answers.port1, flags };
}
