import { getHashes } from "node:crypto";
import { readFileSync } from "node:fs";

/** A kernel's five sockets. */
export const CHANNELS = ["shell", "iopub", "stdin", "control", "hb"] as const;
export type Channel = (typeof CHANNELS)[number];

/** What a Jupyter connection file holds. */
export interface Connection extends Readonly<Record<`${Channel}_port`, number>> {
  readonly transport: "tcp" | "ipc";
  readonly ip: string;
  readonly key: string;
  readonly signature_scheme: string;
}

/** The ZeroMQ address of a channel. */
export function addressOf(connection: Connection, channel: Channel): string {
  const { transport, ip } = connection;
  const port = connection[`${channel}_port`];
  if (transport === "ipc") return `ipc://${ip}-${port}`;
  const host = ip === "localhost" ? "127.0.0.1" : ip;
  return host.includes(":") ? `tcp://[${host}]:${port}` : `tcp://${host}:${port}`;
}

function faultIn(fields: Record<string, unknown>): string | undefined {
  const { transport, ip, key, signature_scheme: scheme } = fields;
  for (const name of CHANNELS.map((channel) => `${channel}_port`)) {
    const port = fields[name];
    const valid = typeof port === "number" && Number.isInteger(port) && port > 0 && port < 65536;
    if (!valid) return `"${name}" must be an integer from 1 to 65535`;
  }
  if (transport !== "tcp" && transport !== "ipc") return '"transport" must be "tcp" or "ipc"';
  if (typeof ip !== "string" || ip === "") return '"ip" must be an address';
  if (typeof key !== "string") return '"key" must be a string';
  if (!getHashes().some((hash) => scheme === `hmac-${hash}`)) {
    return '"signature_scheme" must be like "hmac-sha256"';
  }
  return undefined;
}

/** Reads and checks a connection file. A failure's message is one line. */
export function readConnection(path: string): Connection {
  const refuse = (fault: string): Error =>
    new Error(`Cannot use the connection file ${path}: ${fault}`);
  let parsed: unknown;
  try {
    parsed = JSON.parse(readFileSync(path, "utf8").replace(/^\uFEFF/, ""));
  } catch (error) {
    // A parser's message quotes the file, which holds the key.
    if (error instanceof SyntaxError) throw refuse("it is not JSON");
    const { code } = error as NodeJS.ErrnoException;
    throw refuse(code === "ENOENT" ? "there is no such file" : `it cannot be read (${code})`);
  }
  const fields = { transport: "tcp", signature_scheme: "hmac-sha256", ...(parsed as object) };
  const fault = faultIn(fields);
  if (fault) throw refuse(fault);
  return fields as Connection;
}
