import { randomUUID } from "node:crypto";
import type { Comm, CommMessage } from "../../src/host/host.js";
import { type Fields, isFields, type Message } from "../protocol/wire.js";
import { type Outputs, publication } from "./outputs.js";
import type { Tasks } from "./tasks.js";

type OpenListener = (comm: Comm, message: CommMessage) => void;

interface Channel {
  readonly target: string;
  /** The cell that opened it, to which whatever its listeners start is tied. */
  readonly cellId: string | undefined;
  readonly onMessage: ((message: CommMessage) => void)[];
  readonly onClose: (() => void)[];
}

/** The open channels to the front end. */
export class Comms {
  readonly #outputs: Outputs;
  readonly #tasks: Tasks;
  readonly #channels = new Map<string, Channel>();
  readonly #targets = new Map<string, OpenListener>();

  constructor(outputs: Outputs, tasks: Tasks) {
    this.#outputs = outputs;
    this.#tasks = tasks;
  }

  open(target: string, message: CommMessage, id: string = randomUUID()): Comm {
    this.#send("comm_open", { comm_id: id, target_name: target }, message);
    return this.#add(id, target);
  }

  onOpen(target: string, listener: OpenListener): void {
    this.#targets.set(target, listener);
  }

  /** The `comms` of a `comm_info_reply`. */
  list(target: unknown): Fields {
    const matching = [...this.#channels].filter(([, one]) => !target || one.target === target);
    return Object.fromEntries(matching.map(([id, one]) => [id, { target_name: one.target }]));
  }

  cellOf({ content }: Message): string | undefined {
    return this.#channels.get(String(content.comm_id))?.cellId;
  }

  /** Takes in `comm_open`, `comm_msg` or `comm_close`. */
  receive({ header, content, metadata, buffers }: Message): void {
    const { comm_id: id, target_name: target } = content;
    if (typeof id !== "string") return;
    const message = { data: isFields(content.data) ? content.data : {}, metadata, buffers };
    if (header.msg_type === "comm_close") {
      this.#remove(id);
    } else if (header.msg_type === "comm_msg") {
      for (const listener of this.#channels.get(id)?.onMessage ?? []) listener(message);
    } else {
      const listener = this.#targets.get(String(target));
      if (listener) listener(this.#add(id, String(target)), message);
      else this.#send("comm_close", { comm_id: id }, { data: {} });
    }
  }

  #add(id: string, target: string): Comm {
    const channel: Channel = {
      target,
      cellId: this.#tasks.current?.cellId,
      onMessage: [],
      onClose: [],
    };
    this.#channels.set(id, channel);
    return {
      id,
      onMessage: (listener) => void channel.onMessage.push(listener),
      onClose: (listener) => void channel.onClose.push(listener),
      send: (message) => {
        if (this.#channels.has(id)) this.#send("comm_msg", { comm_id: id }, message);
      },
      close: () => {
        if (this.#channels.has(id)) this.#send("comm_close", { comm_id: id }, { data: {} });
        this.#remove(id);
      },
    };
  }

  #remove(id: string): void {
    const channel = this.#channels.get(id);
    this.#channels.delete(id);
    for (const listener of channel?.onClose ?? []) listener();
  }

  #send(type: string, fields: Fields, { data, metadata = {}, buffers = [] }: CommMessage): void {
    const output = {
      ...publication(type, { ...fields, data }),
      metadata: JSON.stringify(metadata),
      // A view would take the whole of its buffer along to the other thread.
      buffers: buffers.map((view) =>
        view.byteLength === view.buffer.byteLength ? view : new Uint8Array(view),
      ),
    };
    this.#outputs.report({ kind: "comm", output });
  }
}
