import type { Writable } from "zeromq";

/** Sends frames in order, and resolves when they have been handed to ZeroMQ. */
export type Sender = (frames: Uint8Array[]) => Promise<void>;

/** A ZeroMQ socket takes one send at a time; this queues the rest. */
export function senderFor(socket: Writable & { readonly closed: boolean }): Sender {
  let last = Promise.resolve();
  return (frames) => {
    last = last
      .then(() => socket.send(frames))
      .catch((error: unknown) => {
        if (!socket.closed) process.emitWarning(`A Jupyter message was not sent: ${error}`);
      });
    return last;
  };
}
