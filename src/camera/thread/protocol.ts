import type { Warning } from "../losses.js";

/** A call to a thread. */
export interface Request {
  readonly id: number;
  readonly method: string;
  readonly args: readonly unknown[];
}

/** Its answer. */
export interface Answer {
  readonly id: number;
  readonly value?: unknown;
  readonly error?: { readonly message: string; readonly isRange: boolean };
}

/** What a thread sends: an answer, or unasked a warning. */
export type Message = Answer | { readonly warning: Warning };

/** What a thread is started with. It sets `closed[0]` once it has let go of its device. */
export interface ThreadData {
  readonly closed: Int32Array;
}
