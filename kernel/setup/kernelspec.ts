import { spawnSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { writeAtomicallySync } from "../../src/io/paths.js";
import { findPython } from "../python/environment.js";
import { kernelScript } from "./package.js";

/** How notebooks name this kernel. */
export const KERNELSPEC = {
  name: "graticule",
  display_name: "TypeScript (Graticule)",
  language: "typescript",
} as const;

const LOGO = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 64 64">
<rect width="64" height="64" rx="12" fill="#2563c9"/>
<g fill="none" stroke="#fff" stroke-width="3" stroke-linecap="round">
<circle cx="32" cy="32" r="18"/><path d="M32 7v17M32 40v17M7 32h17M40 32h17"/></g>
<circle cx="32" cy="32" r="3" fill="#ffd23f"/></svg>
`;

/** Which of Jupyter's data folders is meant. With neither, it is the user's own. */
export interface Place {
  readonly prefix?: string;
  readonly sysPrefix?: boolean;
}

function userDataFolder(): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return resolve(JUPYTER_DATA_DIR);
  if (process.platform === "win32" && APPDATA) return join(APPDATA, "jupyter");
  if (process.platform === "darwin") return join(homedir(), "Library", "Jupyter");
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "jupyter");
}

/** Python's `sys.prefix`. An active environment says it without Python being run. */
function activePrefix(): string | undefined {
  const active = process.env.VIRTUAL_ENV || process.env.CONDA_PREFIX;
  if (active) return active;
  const python = findPython();
  if (python === undefined) return undefined;
  const args = ["-X", "utf8", "-c", "import sys; print(sys.prefix)"];
  return spawnSync(python, args, { encoding: "utf8" }).stdout.trim();
}

const dataFolderUnder = (prefix: string): string => resolve(prefix, "share", "jupyter");

/** The Jupyter data folder of a place. */
export function dataFolder({ prefix, sysPrefix }: Place): string {
  if (prefix !== undefined) return dataFolderUnder(prefix);
  if (!sysPrefix) return userDataFolder();
  const active = activePrefix();
  if (active) return dataFolderUnder(active);
  throw new Error("--sys-prefix needs an active Python environment; activate one, or use --prefix");
}

const specFolder = (data: string): string => join(data, "kernels", KERNELSPEC.name);

/** Writes the kernelspec into a Jupyter data folder, and gives the kernelspec's own folder. */
export function installKernelspec(data: string): string {
  const folder = specFolder(data);
  const spec = {
    argv: [process.execPath, kernelScript, "{connection_file}"],
    display_name: KERNELSPEC.display_name,
    language: KERNELSPEC.language,
    // Windows has no signal to interrupt with.
    interrupt_mode: "message",
  };
  writeAtomicallySync("install", join(folder, "kernel.json"), `${JSON.stringify(spec, null, 2)}\n`);
  writeAtomicallySync("install", join(folder, "logo-svg.svg"), LOGO);
  return folder;
}

/** Removes the kernelspec from a Jupyter data folder, and gives the folder that it was in. */
export function uninstallKernelspec(data: string): string {
  const folder = specFolder(data);
  if (!existsSync(folder)) {
    throw new Error(`there is no kernel in ${folder}; give the options that it was installed with`);
  }
  rmSync(folder, { recursive: true });
  return folder;
}

/** The `kernel.json` that the user's own Jupyter would find first. */
export function findKernelspec(): string | undefined {
  const { JUPYTER_PATH = "", PROGRAMDATA } = process.env;
  const prefixes = [activePrefix(), "/usr/local", "/usr"].filter((prefix) => prefix !== undefined);
  return [
    ...JUPYTER_PATH.split(delimiter).filter(Boolean),
    userDataFolder(),
    ...prefixes.map(dataFolderUnder),
    ...(PROGRAMDATA ? [join(PROGRAMDATA, "jupyter")] : []),
  ]
    .map((data) => join(specFolder(data), "kernel.json"))
    .find(existsSync);
}
