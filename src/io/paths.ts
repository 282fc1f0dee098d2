import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { mkdir, open, readFile, rename, rm } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { guard, type Rule } from "../checks/rules.js";
import { closestName } from "../checks/wording.js";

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
  readonly draft: string;
  readonly mode: number | undefined;
}

// An existing file keeps its permissions, and a link stays a link.
function planReplacement(file: string): Replacement {
  const existing = fs.statSync(file, { throwIfNoEntry: false });
  if (existing && !existing.isFile() && !existing.isDirectory()) {
    throw new Error("it is a device or a pipe; name an ordinary file");
  }
  if (existing) fs.accessSync(file, fs.constants.W_OK);
  const target = existing ? fs.realpathSync(file) : file;
  const draft = join(dirname(target), `.${randomBytes(8).toString("hex")}.tmp`);
  return { target, draft, mode: existing && existing.mode & 0o777 };
}

/** Writes a whole file or leaves the old one as it was. Makes missing folders. */
export async function writeAtomically(
  caller: string,
  path: FilePath,
  content: string | Uint8Array,
): Promise<void> {
  const file = resolvePath(path);
  try {
    const { target, draft, mode } = planReplacement(file);
    await mkdir(dirname(target), { recursive: true });
    const handle = await open(draft, "wx");
    try {
      await handle.writeFile(content);
      if (mode !== undefined) await handle.chmod(mode);
      await handle.sync();
      await handle.close();
      await rename(draft, target);
    } catch (error) {
      await handle.close();
      await rm(draft, { force: true });
      throw error;
    }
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
    const { target, draft, mode } = planReplacement(file);
    fs.mkdirSync(dirname(target), { recursive: true });
    try {
      fs.writeFileSync(draft, content, { flag: "wx", flush: true });
      if (mode !== undefined) fs.chmodSync(draft, mode);
      fs.renameSync(draft, target);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  } catch (error) {
    throw fileError(caller, "write", file, error);
  }
}
