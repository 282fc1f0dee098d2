import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

/** A private Python environment. */
export interface PythonEnvironment {
  readonly folder: string;
  readonly python: string;
}

/** Where Graticule keeps what it can make again. `GRATICULE_CACHE` moves it. */
export function cacheFolder(): string {
  const { GRATICULE_CACHE, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (GRATICULE_CACHE) return GRATICULE_CACHE;
  if (process.platform === "win32" && LOCALAPPDATA) return join(LOCALAPPDATA, "graticule");
  if (process.platform === "darwin") return join(homedir(), "Library", "Caches", "graticule");
  return join(XDG_CACHE_HOME || join(homedir(), ".cache"), "graticule");
}

/** The command of a Python 3.10 or later, if there is one. */
export function findPython(): string | undefined {
  const probe = ["-c", "import sys; sys.exit(sys.version_info < (3, 10))"];
  return ["python3", "python", "py"].find((name) => spawnSync(name, probe).status === 0);
}

/** Where the environment for these packages is, whether or not it has been made. */
export function locateEnvironment(name: string, packages: readonly string[]): PythonEnvironment {
  const digest = createHash("sha256").update(packages.join("\n")).digest("hex").slice(0, 10);
  const folder = join(cacheFolder(), `${name}-${digest}`);
  const python = join(folder, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
  return { folder, python };
}

/** Whether an environment's set-up ran to its end. */
export function isReady({ folder, python }: PythonEnvironment): boolean {
  return existsSync(join(folder, "ready")) && existsSync(python);
}

/** The environment with these packages, installed on first use; `undefined` without Python. */
export function ensureEnvironment(
  name: string,
  packages: readonly string[],
): PythonEnvironment | undefined {
  const environment = locateEnvironment(name, packages);
  if (isReady(environment)) return environment;
  const system = findPython();
  if (system === undefined) return undefined;
  const { folder, python } = environment;
  const run = (command: string, args: string[], remedy: string): void => {
    if (spawnSync(command, args, { stdio: ["ignore", 2, 2] }).status === 0) return;
    throw new Error(`Could not set up the Python environment in ${folder}; ${remedy}`);
  };
  console.error(`Installing ${packages.join(", ")} into ${folder} (first use only)`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  run(system, ["-m", "venv", folder], "on Debian and Ubuntu, install python3-venv");
  const install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"];
  run(python, [...install, ...packages], "check that pip can reach its index, then try again");
  writeFileSync(join(folder, "ready"), packages.join("\n"));
  return environment;
}
