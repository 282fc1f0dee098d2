import * as fs from "node:fs";
import { mkdir, open, readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { guard, type Rule } from "../checks/rules.js";
import { closestName } from "../checks/wording.js";
import { beginDraft, discardDraft, replacing } from "./drafts.js";

/** A file's path, which may start with `~`, or its `file:` URL. */
export type FilePath = string | URL;

/** A path or a `file:` URL. */
export const aPath: Rule<FilePath> = guard("the path of a file", (value) =>
  value instanceof URL
    ? value.protocol === "file:"
    : typeof value === "string" && value !== "" && !value.includes("\0"),
);

/** The absolute form of a path, with a leading `~` as the home folder. */
export function resolvePath(path: FilePath): string {
  if (path instanceof URL || path.startsWith("file://")) return fileURLToPath(path);
  return /^~($|[/\\])/.test(path) ? join(homedir(), path.slice(1)) : resolve(path);
}

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: "permission is denied; change its permissions or choose another place",
  EPERM: "permission is denied; change its permissions or choose another place",
  EISDIR: "it is a folder; name a file in it",
  ENOTDIR: "a part of its path is a file, not a folder; check the path",
  EEXIST: "a part of its path is a file, not a folder; check the path",
  EBUSY: "another program has it open; close it there",
  ENOSPC: "the disk is full; free some space",
  EROFS: "the disk is read-only; choose another place",
  ENAMETOOLONG: "its name is too long; shorten it",
};

function adviceForMissing(path: string): string {
  const folder = dirname(path);
  try {
    const meant = closestName(path.slice(folder.length + 1), fs.readdirSync(folder));
    return meant ? `did you mean "${meant}"?` : "check the path";
  } catch {
    return `check the folder "${folder}"`;
  }
}

/** A system error reworded to name the function, the file and the remedy. It keeps its `code`. */
export function fileError(
  caller: string,
  action: "read" | "write",
  path: string,
  cause: unknown,
): Error {
  const { code = "", message } = cause as NodeJS.ErrnoException;
  const reason =
    code === "ENOENT"
      ? `there is no such file; ${adviceForMissing(path)}`
      : (CAUSES[code] ?? message);
  const shown = path.length > 600 ? `${path.slice(0, 300)}…${path.slice(-200)}` : path;
  return Object.assign(new Error(`${caller}: cannot ${action} "${shown}": ${reason}`), { code });
}

/** A whole file. */
export async function readBytes(caller: string, path: FilePath): Promise<Buffer> {
  const file = resolvePath(path);
  try {
    return await readFile(file);
  } catch (error) {
    throw fileError(caller, "read", file, error);
  }
}

interface Replacement {
  readonly target: string;
  readonly mode: number | undefined;
}

// An existing file keeps its permissions, and a link stays a link.
function planReplacement(file: string): Replacement {
  const existing = fs.statSync(file, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw Object.assign(new Error(), { code: "EISDIR" });
  if (existing && !existing.isFile()) {
    throw new Error("it is a device or a pipe; name an ordinary file");
  }
  if (existing) fs.accessSync(file, fs.constants.W_OK);
  const target = existing ? fs.realpathSync(file) : file;
  return { target, mode: existing && existing.mode & 0o777 };
}

// A new name outlasts a power cut only once its folder is flushed. Windows and some network disks
// cannot do that, and the file is whole either way.
async function flushFolder(folder: string): Promise<void> {
  const handle = await open(folder, "r").catch(() => undefined);
  await handle?.sync().catch(() => undefined);
  await handle?.close();
}

function flushFolderSync(folder: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(folder, "r");
    fs.fsyncSync(descriptor);
  } catch {
    // As above.
  }
  if (descriptor !== undefined) fs.closeSync(descriptor);
}

/** Writes a whole file or leaves the old one as it was. Makes missing folders. */
export async function writeAtomically(
  caller: string,
  path: FilePath,
  content: string | Uint8Array,
): Promise<void> {
  const file = resolvePath(path);
  try {
    const { target, mode } = planReplacement(file);
    await mkdir(dirname(target), { recursive: true });
    const draft = beginDraft(dirname(target));
    try {
      const handle = await open(draft, "wx");
      try {
        await handle.writeFile(content);
        if (mode !== undefined) await handle.chmod(mode);
        await handle.sync();
      } finally {
        await handle.close();
      }
      for (const pause of replacing(draft, target)) await sleep(pause);
    } finally {
      discardDraft(draft);
    }
    await flushFolder(dirname(target));
  } catch (error) {
    throw fileError(caller, "write", file, error);
  }
}

/** The same as {@link writeAtomically}, for callers that cannot wait. */
export function writeAtomicallySync(
  caller: string,
  path: FilePath,
  content: string | Uint8Array,
): void {
  const file = resolvePath(path);
  try {
    const { target, mode } = planReplacement(file);
    fs.mkdirSync(dirname(target), { recursive: true });
    const draft = beginDraft(dirname(target));
    try {
      fs.writeFileSync(draft, content, { flag: "wx", flush: true });
      if (mode !== undefined) fs.chmodSync(draft, mode);
      for (const pause of replacing(draft, target)) {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
      }
    } finally {
      discardDraft(draft);
    }
    flushFolderSync(dirname(target));
  } catch (error) {
    throw fileError(caller, "write", file, error);
  }
}
