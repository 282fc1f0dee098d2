import childProcess from "node:child_process";
import { randomUUID } from "node:crypto";
import { fstatSync, openSync, unlinkSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { StringDecoder } from "node:string_decoder";
import type { CellSources } from "../cells/sources.js";
import { Flag, type StreamName } from "../server/link.js";
import type { Outputs } from "./outputs.js";
import { withCellPositions } from "./traceback.js";

function captureWrites(name: StreamName, outputs: Outputs, sources: CellSources): void {
  const decoder = new StringDecoder();
  process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    const text = typeof chunk === "string" ? chunk : decoder.write(Buffer.from(chunk));
    outputs.text(name, withCellPositions(text, sources));
    const callback = rest.at(-1);
    if (typeof callback === "function") process.nextTick(callback);
    return true;
  };
  // A kernel started from a terminal must not print differently.
  Object.defineProperty(process[name], "isTTY", { value: false });
}

/** A file with no name. Unlike a pipe it never fills up, and its length orders it among outputs. */
function openSpool(): number {
  const path = join(tmpdir(), `graticule-${randomUUID()}`);
  const fd = openSync(path, "ax+", 0o600);
  unlinkSync(path);
  return fd;
}

type Spawner = (this: unknown, ...args: unknown[]) => unknown;

/** Gives children that would inherit the kernel's streams a spool file in their place. */
function captureChildren(outputs: Outputs, flags: Int32Array): void {
  let spools: Record<StreamName, number> | undefined;
  const spoolFor = (name: StreamName): number => {
    spools ??= { stdout: openSpool(), stderr: openSpool() };
    const files = Object.entries(spools) as [StreamName, number][];
    outputs.measureSpools = () =>
      files.map(([name, fd]) => ({ name, fd, size: fstatSync(fd).size }));
    outputs.report({ kind: "spawn" });
    return spools[name];
  };
  const redirect = (target: unknown, index: number): unknown => {
    const fd = target === "inherit" ? index : target;
    if (fd === 1 || fd === process.stdout) return spoolFor("stdout");
    if (fd === 2 || fd === process.stderr) return spoolFor("stderr");
    return fd === 0 ? "ignore" : target;
  };
  const redirected = (options: unknown): unknown => {
    const { stdio } = Object(options);
    const targets: unknown = stdio === "inherit" ? [stdio, stdio, stdio] : stdio;
    return Array.isArray(targets)
      ? { ...(options as object), stdio: targets.map(redirect) }
      : options;
  };
  const wrap = (owner: object, method: string, blocks: boolean): void => {
    const original: Spawner = Reflect.get(owner, method);
    const wrapper: Spawner = function (...args) {
      Atomics.store(flags, Flag.waitingForChild, Number(blocks));
      try {
        return original.apply(this, args.map(redirected));
      } finally {
        Atomics.store(flags, Flag.waitingForChild, 0);
      }
    };
    Reflect.set(owner, method, wrapper);
  };
  wrap(childProcess.ChildProcess.prototype, "spawn", false);
  for (const method of ["spawnSync", "execSync", "execFileSync"]) wrap(childProcess, method, true);
  syncBuiltinESMExports();
}

/** Sends all that this process and its children print to the notebook. */
export function captureStreams(outputs: Outputs, sources: CellSources, flags: Int32Array): void {
  captureWrites("stdout", outputs, sources);
  captureWrites("stderr", outputs, sources);
  captureChildren(outputs, flags);
  console.clear = () => outputs.clear();
}
