// Each check stands alone and builds or installs nothing, so that it works on a broken installation.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { canvasLibrary } from "../../src/display/canvas-library.js";
import { loadAddon } from "../../src/native/load.js";
import { findPython, isReady, locateEnvironment } from "../python/environment.js";
import { LAB_PACKAGES } from "../python/jupyter.js";
import { findKernelspec } from "../setup/kernelspec.js";
import { kernelScript, packageRoot, packageVersion } from "../setup/package.js";
import { CAMERA_CHECKS } from "./doctor-cameras.js";

/** Gives what it found, or throws with the remedy. */
type Check = () => string | Promise<string>;

const firstLine = (error: unknown): string => String(Object(error).message).split("\n")[0] ?? "";

function node(): string {
  const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
  const found = `${process.versions.node} on ${process.platform}-${process.arch}`;
  if (major > 20 || (major === 20 && minor >= 9)) return found;
  throw new Error(`${found} is too old; install Node 20.9 or later`);
}

function addon(): string {
  try {
    return loadAddon().file;
  } catch (error) {
    const script = join(packageRoot, "native", "build.mjs");
    throw new Error(`${firstLine(error)}; build it with: node "${script}"`);
  }
}

async function runtime() {
  try {
    addon();
  } catch {
    throw new Error("unknown until the addon is built");
  }
  return (await import("../../src/native/addon.js")).runtime;
}

async function simd(): Promise<string> {
  const { currentTarget, availableTargets } = await runtime();
  return `${currentTarget()} (of ${availableTargets().join(", ")}; GRATICULE_SIMD chooses)`;
}

const threads: Check = async () => `${(await runtime()).threadCount()} (GRATICULE_THREADS sets it)`;

async function packages(): Promise<string> {
  const names = ["zeromq", "sharp"];
  for (const name of names) {
    await import(name).catch((error) => {
      throw new Error(
        `${name} does not load (${firstLine(error)}); install again, with --include=optional`,
      );
    });
  }
  return `${names.join(", ")} and ${canvasLibrary().name} load`;
}

function kernelspec(): string {
  const file = findKernelspec();
  if (!file)
    throw new Error("not registered; for your own Jupyter or VS Code, run: graticule install");
  let argv: string[] = [];
  try {
    argv = [...JSON.parse(readFileSync(file, "utf8")).argv];
  } catch {
    throw new Error(`${file} is broken; run: graticule install`);
  }
  const gone = argv.slice(0, 2).find((path) => !existsSync(path));
  if (gone) throw new Error(`${file} starts ${gone}, which is gone; run: graticule install`);
  if (argv[1] === kernelScript) return file;
  throw new Error(`${file} starts another installation; for this one, run: graticule install`);
}

function versionIn(python: string | undefined, name: string): string | undefined {
  const code = "import importlib.metadata as m, sys; print(m.version(sys.argv[1]))";
  if (!python) return undefined;
  return spawnSync(python, ["-c", code, name], { encoding: "utf8" }).stdout?.trim() || undefined;
}

/** A Python package, in the private JupyterLab and in the user's own Python. */
function pythonPackage(name: string): string {
  const [own, lab] = [findPython(), locateEnvironment("lab", LAB_PACKAGES)];
  const [ours, theirs] = [isReady(lab) ? lab.python : undefined, own].map((p) =>
    versionIn(p, name),
  );
  const found = [ours && `${ours} for graticule lab`, theirs && `${theirs} in ${own}`].filter(
    Boolean,
  );
  if (!theirs && name === "anywidget" && versionIn(own, "jupyterlab")) {
    throw new Error(
      `your own JupyterLab lacks it, so shows no widgets; run: ${own} -m pip install ${name}`,
    );
  }
  if (found.length > 0) return found.join(", ");
  const first = own ? "" : "install Python 3.10 or later, then ";
  throw new Error(`not set up; ${first}run: graticule lab`);
}

const ESSENTIAL: Record<string, Check> = {
  Node: node,
  Addon: addon,
  "SIMD target": simd,
  Threads: threads,
  Packages: packages,
};
const OPTIONAL: Record<string, Check> = {
  Kernelspec: kernelspec,
  JupyterLab: () => pythonPackage("jupyterlab"),
  anywidget: () => pythonPackage("anywidget"),
  ...CAMERA_CHECKS,
};

/** Prints the state of each thing that Graticule uses. Only an essential one fails the command. */
export async function doctor(): Promise<void> {
  console.log(`Graticule ${packageVersion} in ${packageRoot}\n`);
  for (const [name, check] of Object.entries({ ...ESSENTIAL, ...OPTIONAL })) {
    const print = (mark: string, text: string) =>
      console.log(`${mark.padEnd(5)} ${name.padEnd(12)} ${text}`);
    try {
      print("ok", await check());
    } catch (error) {
      print(name in ESSENTIAL ? "FAIL" : "note", firstLine(error));
      if (name in ESSENTIAL) process.exitCode = 1;
    }
  }
}
