import { writeSync } from "node:fs";
import { Publisher, Router } from "zeromq";
import { addressOf, CHANNELS, type Connection } from "../protocol/connection.js";
import { type Sender, senderFor } from "../protocol/sender.js";
import { type Draft, type Fields, type Header, type Message, Wire } from "../protocol/wire.js";
import type { Publication } from "./link.js";

/** The channels on which clients speak. */
export type Inbound = "shell" | "control" | "stdin";

const LINGER_MS = 500;

/** The kernel's five sockets. Messages that are forged, replayed or malformed stop here. */
export class Sockets {
  readonly #connection: Connection;
  readonly #wire: Wire;
  readonly #sockets;
  readonly #senders: Record<Inbound | "iopub", Sender>;
  readonly #sending = new Map<string, Promise<void>>();

  constructor(connection: Connection) {
    this.#connection = connection;
    this.#wire = new Wire(connection);
    const options = { linger: LINGER_MS, sendHighWaterMark: 0, ipv6: connection.ip.includes(":") };
    const router = (): Router => new Router({ ...options, handover: true });
    const [shell, control, stdin, iopub] = [router(), router(), router(), new Publisher(options)];
    this.#sockets = { shell, control, stdin, iopub, hb: router() };
    this.#senders = {
      shell: senderFor(shell),
      control: senderFor(control),
      stdin: senderFor(stdin),
      iopub: senderFor(iopub),
    };
  }

  /** Binds them all, or fails with one line. */
  async bind(): Promise<void> {
    for (const channel of CHANNELS) {
      const address = addressOf(this.#connection, channel);
      try {
        await this.#sockets[channel].bind(address);
      } catch (error) {
        await this.close();
        throw new Error(
          `cannot open the ${channel} socket at ${address}: ${(error as Error).message}`,
        );
      }
    }
  }

  /** Answers the heartbeat, and hands each sound message to the listener. */
  listen(listener: (channel: Inbound, message: Message) => void): void {
    const { hb } = this.#sockets;
    const echo = senderFor(hb);
    void receive(hb, echo);
    for (const channel of ["shell", "control", "stdin"] as const) {
      void receive(this.#sockets[channel], (frames) => {
        const message = this.#wire.decode(frames);
        if (typeof message !== "string") listener(channel, message);
        else log(`dropped a message on ${channel}: ${message}`);
      });
    }
  }

  publish(parent: Header | undefined, publication: Publication): void {
    this.#send("iopub", { ...publication, parent, identities: [Buffer.from(publication.type)] });
  }

  status(parent: Header | undefined, state: "starting" | "busy" | "idle"): void {
    this.publish(parent, { type: "status", content: JSON.stringify({ execution_state: state }) });
  }

  /** Sends a message to the client that made a request; by default, the reply to it. */
  respond(channel: Inbound, request: Message, content: Fields, type = replyType(request)): void {
    const { header: parent, identities } = request;
    this.#send(channel, { type, parent, identities, content: JSON.stringify(content) });
  }

  async close(): Promise<void> {
    await Promise.all(this.#sending.values());
    for (const socket of Object.values(this.#sockets)) socket.close();
  }

  #send(channel: Inbound | "iopub", draft: Draft): void {
    this.#sending.set(channel, this.#senders[channel](this.#wire.encode(draft)));
  }
}

const replyType = ({ header }: Message): string => header.msg_type.replace(/_request$/, "_reply");

async function receive(socket: Router, listener: (frames: Buffer[]) => unknown): Promise<void> {
  for await (const frames of socket) listener(frames);
}

/** Writes a line to the log of whoever started the kernel. */
export function log(line: string): void {
  try {
    writeSync(2, `graticule: ${line}\n`);
  } catch {
    // Nobody reads the log any more.
  }
}
