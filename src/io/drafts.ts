// A file is written as a hidden draft beside it, which then takes its place. A process that is
// killed cannot remove its draft, so the name says whose it is, and a later write clears it away.
import { createHash, randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";

const HOUR_MS = 3_600_000;
// FAT keeps a file's time to two seconds.
const CLOCK_STEP_MS = 2000;
const OWNED_DRAFT = /^\.graticule-([0-9a-f]{8})-(\d+)-[0-9a-f]{12}\.tmp$/;
// The form that version 0.1 wrote. It names no owner, so it is given a day.
const BARE_DRAFT = /^\.[0-9a-f]{16}\.tmp$/;
// A folder is searched again after a write for each so many files in it, which bounds the cost.
const FILES_PER_WRITE = 100;
const MOST_FOLDERS = 1000;

const unfinished = new Set<string>();
const writesUntilSearch = new Map<string, number>();
let machineId: string | undefined;

// Process numbers mean something only on one machine, and in one container.
function machine(): string {
  if (machineId !== undefined) return machineId;
  const link = "/proc/self/ns/pid";
  const container = fs.existsSync(link) ? fs.statSync(link).ino : "";
  machineId = createHash("sha1").update(`${hostname()} ${container}`).digest("hex").slice(0, 8);
  return machineId;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}

function isAbandoned(folder: string, name: string): boolean {
  const [, owner, pid] = OWNED_DRAFT.exec(name) ?? [];
  if (owner === undefined && !BARE_DRAFT.test(name)) return false;
  if (unfinished.has(join(folder, name))) return false;
  const age = Date.now() - fs.lstatSync(join(folder, name)).mtimeMs;
  if (owner === machine() && !isRunning(Number(pid))) return true;
  // A container's program has the same number after every restart.
  const isForerunner = Number(pid) === process.pid && age > 1000 * process.uptime() + CLOCK_STEP_MS;
  if (owner === machine() && isForerunner) return true;
  return age > (owner === undefined ? 24 : 1) * HOUR_MS;
}

/** Removes a draft if it is still there. One that cannot be removed is left to a later write. */
export function discardDraft(draft: string): void {
  unfinished.delete(draft);
  try {
    fs.rmSync(draft, { force: true });
  } catch {
    // On Windows a virus scanner may hold it.
  }
}

function clearAbandoned(folder: string): void {
  const wait = writesUntilSearch.get(folder) ?? 0;
  if (wait > 0) {
    writesUntilSearch.set(folder, wait - 1);
    return;
  }
  if (writesUntilSearch.size > MOST_FOLDERS) writesUntilSearch.clear();
  try {
    const names = fs.readdirSync(folder);
    writesUntilSearch.set(folder, Math.floor(names.length / FILES_PER_WRITE));
    for (const name of names) if (isAbandoned(folder, name)) discardDraft(join(folder, name));
  } catch {
    // A folder may be writable but not readable, and a draft may be finished meanwhile.
  }
}

function discardUnfinished(): void {
  for (const draft of unfinished) discardDraft(draft);
}

/** The path for a new draft in a folder, from which those of dead processes are first removed. */
export function beginDraft(folder: string): string {
  clearAbandoned(folder);
  if (!process.listeners("exit").includes(discardUnfinished)) process.on("exit", discardUnfinished);
  const name = `.graticule-${machine()}-${process.pid}-${randomBytes(6).toString("hex")}.tmp`;
  const draft = join(folder, name);
  unfinished.add(draft);
  return draft;
}

// About a second in all, which outlasts a virus scanner's or an indexer's look at a new file.
const RENAME_PAUSES_MS = [5, 10, 20, 40, 80, 160, 320, 400];

/**
 * Puts a draft in its file's place. Windows refuses while another program has the file open, so
 * this yields the milliseconds to wait before each further try.
 */
export function* replacing(draft: string, target: string): Generator<number> {
  for (let tries = 0; ; tries++) {
    try {
      return fs.renameSync(draft, target);
    } catch (error) {
      const { code = "" } = error as NodeJS.ErrnoException;
      if (process.platform !== "win32" || !["EPERM", "EACCES", "EBUSY"].includes(code)) throw error;
      const pause = RENAME_PAUSES_MS[tries];
      if (pause === undefined) throw Object.assign(error as Error, { code: "EBUSY" });
      yield pause;
    }
  }
}
