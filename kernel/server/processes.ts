import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { addonIfBuilt } from "../../src/native/load.js";

type Parentage = readonly [pid: number, parent: number];

function linuxProcesses(): Parentage[] {
  return readdirSync("/proc").flatMap((name): Parentage[] => {
    if (!/^\d+$/.test(name)) return [];
    try {
      const stat = readFileSync(`/proc/${name}/stat`, "latin1");
      return [[Number(name), Number(stat.slice(stat.lastIndexOf(")")).split(" ")[2])]];
    } catch {
      return []; // It has just ended.
    }
  });
}

function listedProcesses(): Parentage[] {
  const { stdout, pid } = spawnSync("ps", ["-A", "-o", "pid=", "-o", "ppid="], {
    encoding: "utf8",
  });
  return [...(stdout ?? "").matchAll(/(\d+) +(\d+)/g)]
    .map(([, child, parent]): Parentage => [Number(child), Number(parent)])
    .filter(([child]) => child !== pid);
}

function windowsProcesses(): Parentage[] {
  const ids = addonIfBuilt()?.windowsProcesses() ?? [];
  return Array.from({ length: ids.length / 2 }, (_, i) => [
    Number(ids[2 * i]),
    Number(ids[2 * i + 1]),
  ]);
}

function allProcesses(): Parentage[] {
  if (process.platform === "linux") return linuxProcesses();
  return process.platform === "win32" ? windowsProcesses() : listedProcesses();
}

/** This process's children, each with its own descendants. */
export function childFamilies(): number[][] {
  const all = allProcesses();
  const childrenOf = (pid: number): number[] =>
    all.filter(([, parent]) => parent === pid).map(([child]) => child);
  const family = (pid: number): number[] => [pid, ...childrenOf(pid).flatMap(family)];
  return childrenOf(process.pid).map(family);
}

/** Sends a signal to each of these processes that still exists. */
export function signalAll(pids: readonly number[], signal: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, signal);
    } catch {
      // It has just ended.
    }
  }
}

/** Ends whatever the cells have started. */
export function endDescendants(): void {
  signalAll(childFamilies().flat(), "SIGKILL");
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

const CLIENT_POLL_MS = 500;

/** Calls the listener once the client that started this kernel is gone. */
export function onClientGone(listener: () => void): void {
  if (!process.env.JPY_PARENT_PID) return;
  const firstParent = process.ppid;
  // On Windows the variable holds a handle, not a process id.
  const client = process.platform === "win32" ? firstParent : Number(process.env.JPY_PARENT_PID);
  // A client in another container is not visible from here, and is not dead for that.
  const visible = exists(client) || firstParent === 1;
  const timer = setInterval(() => {
    const orphaned = firstParent === client && process.ppid !== client;
    if (!orphaned && (!visible || exists(client))) return;
    clearInterval(timer);
    listener();
  }, CLIENT_POLL_MS);
}
