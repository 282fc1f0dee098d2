import { type ChildProcess, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CHANNELS, type Connection } from "../protocol/connection.js";
import { packageRoot } from "../setup/package.js";

/** The script that runs the kernel. Its argument is a connection file. */
export const KERNEL_SCRIPT: string = join(packageRoot, "dist", "kernel", "main.js");

export interface LaunchOptions {
  /** The kernel's working folder. @defaultValue the current one */
  readonly cwd?: string;
  /** Added to this process's environment. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** @defaultValue "tcp", on loopback */
  readonly transport?: "tcp" | "ipc";
  /** Another kernel's command, to which the connection file's path is added. */
  readonly command?: readonly [string, ...string[]];
}

/** A kernel process that has been started. */
export interface Launched {
  readonly process: ChildProcess;
  readonly connection: Connection;
  /** Resolves when the process has ended, with a sentence on how. */
  readonly ended: Promise<string>;
}

async function freePorts(): Promise<number[]> {
  const servers = CHANNELS.map(() => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/** A connection on free loopback ports, or on socket files in `folder`. */
export async function newConnection(transport: "tcp" | "ipc", folder: string): Promise<Connection> {
  const ports = transport === "tcp" ? await freePorts() : [1, 2, 3, 4, 5];
  return {
    ...Object.fromEntries(CHANNELS.map((channel, i) => [`${channel}_port`, ports[i]])),
    transport,
    ip: transport === "tcp" ? "127.0.0.1" : join(folder, "socket"),
    key: randomUUID(),
    signature_scheme: "hmac-sha256",
  } as Connection;
}

function endOf(child: ChildProcess): Promise<string> {
  let said = "";
  child.stderr?.setEncoding("utf8").on("data", (text: string) => {
    said = (said + text).slice(-2000);
  });
  return new Promise((resolve) => {
    child.on("error", (error) => resolve(`The kernel could not start: ${error.message}`));
    child.on("exit", (code, signal) => {
      const how = signal ? `was ended by ${signal}` : `exited with code ${code}`;
      // Its last words may still be in the pipe.
      setImmediate(() => {
        child.stderr?.destroy();
        resolve(`The kernel ${how}${said && `: ${said.trim()}`}`);
      });
    });
  });
}

/** Starts a kernel process, which will exit if this one dies. */
export async function launch(options: LaunchOptions): Promise<Launched> {
  const folder = mkdtempSync(join(tmpdir(), "graticule-"));
  const file = join(folder, "connection.json");
  const connection = await newConnection(options.transport ?? "tcp", folder);
  writeFileSync(file, JSON.stringify(connection), { mode: 0o600 });
  const [program, ...args] = options.command ?? [process.execPath, KERNEL_SCRIPT];
  const child = spawn(program, [...args, file], {
    cwd: options.cwd,
    env: { ...process.env, JPY_PARENT_PID: String(process.pid), ...options.env },
    stdio: ["ignore", "ignore", "pipe"],
  });
  const ended = endOf(child).finally(() => rmSync(folder, { recursive: true, force: true }));
  return { process: child, connection, ended };
}
