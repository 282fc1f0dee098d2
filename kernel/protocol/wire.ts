import { createHmac, randomUUID, timingSafeEqual } from "node:crypto";
import type { Connection } from "./connection.js";

export const PROTOCOL_VERSION = "5.3";

/** A JSON object. */
export type Fields = Record<string, unknown>;

export interface Header extends Fields {
  readonly msg_id: string;
  readonly msg_type: string;
}

/** A Jupyter message. */
export interface Message {
  /** The routing frames that lead back to the sender. */
  readonly identities: readonly Uint8Array[];
  readonly header: Header;
  readonly parent: Partial<Header>;
  readonly metadata: Fields;
  readonly content: Fields;
  readonly buffers: readonly Uint8Array[];
}

/** A message to send. Its metadata and content are JSON text already. */
export interface Draft {
  readonly type: string;
  readonly content: string;
  readonly id?: string;
  readonly metadata?: string;
  readonly parent?: Header;
  readonly identities?: readonly Uint8Array[];
  readonly buffers?: readonly Uint8Array[];
}

const DELIMITER = Buffer.from("<IDS|MSG>");
const REMEMBERED_SIGNATURES = 65_536;

/** Whether a value is a JSON object. */
export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function parseFields(frame: Buffer): Fields | undefined {
  try {
    const value: unknown = JSON.parse(frame.toString());
    return isFields(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Turns messages into signed frames and back, for one end of a connection. */
export class Wire {
  readonly #session = randomUUID();
  readonly #seen = new Set<string>();
  readonly #key: string;
  readonly #hash: string;

  constructor({ key, signature_scheme }: Connection) {
    this.#key = key;
    this.#hash = signature_scheme.replace("hmac-", "");
  }

  encode(draft: Draft): Uint8Array[] {
    const header = {
      msg_id: draft.id ?? randomUUID(),
      msg_type: draft.type,
      session: this.#session,
      username: "graticule",
      date: new Date().toISOString(),
      version: PROTOCOL_VERSION,
    };
    const texts = [JSON.stringify(header), JSON.stringify(draft.parent ?? {})];
    const parts = [...texts, draft.metadata ?? "{}", draft.content].map((t) => Buffer.from(t));
    const { identities = [], buffers = [] } = draft;
    return [...identities, DELIMITER, this.#sign(parts), ...parts, ...buffers];
  }

  /** The message in these frames, or the reason to drop them. */
  decode(frames: readonly Buffer[]): Message | string {
    const start = frames.findIndex((frame) => frame.equals(DELIMITER));
    const signature = frames[start + 1];
    const parts = frames.slice(start + 2, start + 6);
    if (start < 0 || !signature || parts.length < 4) return "frames are missing";
    const fault = this.#verify(signature, parts);
    if (fault) return fault;
    const [header, parent, metadata, content] = parts.map(parseFields);
    if (!header || !parent || !metadata || !content) return "a part is not a JSON object";
    if (typeof header.msg_id !== "string" || typeof header.msg_type !== "string") {
      return "its header has no id or type";
    }
    // Copied, because a pooled Buffer would take its whole pool along to another thread.
    const own = (frame: Buffer): Uint8Array => new Uint8Array(frame);
    const [identities, buffers] = [
      frames.slice(0, start).map(own),
      frames.slice(start + 6).map(own),
    ];
    return { identities, header: header as Header, parent, metadata, content, buffers };
  }

  #sign(parts: readonly Buffer[]): Buffer {
    if (this.#key === "") return Buffer.alloc(0);
    const hmac = createHmac(this.#hash, this.#key);
    for (const part of parts) hmac.update(part);
    return Buffer.from(hmac.digest("hex"));
  }

  #verify(signature: Buffer, parts: readonly Buffer[]): string | undefined {
    if (this.#key === "") return undefined;
    const expected = this.#sign(parts);
    if (signature.length !== expected.length || !timingSafeEqual(signature, expected)) {
      return "its signature is wrong";
    }
    const text = signature.toString();
    if (this.#seen.has(text)) return "it was sent before";
    this.#seen.add(text);
    if (this.#seen.size > REMEMBERED_SIGNATURES) {
      for (const old of [...this.#seen].slice(0, REMEMBERED_SIGNATURES / 16))
        this.#seen.delete(old);
    }
    return undefined;
  }
}
