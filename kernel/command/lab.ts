import { once } from "node:events";
import { statSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { basename, dirname, resolve } from "node:path";
import { ensureEnvironment, type PythonEnvironment } from "../python/environment.js";
import { LAB_PACKAGES, type LabSettings, spawnLab } from "../python/jupyter.js";
import { copyTutorials, wantsTutorials } from "./tutorials.js";

/** The options of `graticule lab`. */
export interface LabOptions {
  readonly port?: string;
  readonly browser: boolean;
  readonly tutorials?: boolean;
}

/** The private JupyterLab's environment, set up on first use. */
export function labEnvironment(): PythonEnvironment {
  const environment = ensureEnvironment("lab", LAB_PACKAGES);
  if (environment) return environment;
  throw new Error("JupyterLab needs Python 3.10 or later, and there is none on PATH");
}

/** Checks that a port is free; 0 picks one that is. */
async function claimPort(text: string): Promise<number> {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) {
    throw new Error(`--port must be an integer from 0 to 65535, got "${text}"`);
  }
  const server = createServer().listen(Number(text), "127.0.0.1");
  await once(server, "listening").catch(({ code }: NodeJS.ErrnoException) => {
    const cause = code === "EADDRINUSE" ? "is in use" : "is not allowed";
    throw new Error(`port ${text} ${cause}; choose another, or leave --port out`);
  });
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

function locate(target: string): Pick<LabSettings, "folder" | "notebook"> {
  const path = resolve(target);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats === undefined) throw new Error(`there is no folder or notebook ${target}`);
  return stats.isDirectory()
    ? { folder: path }
    : { folder: dirname(path), notebook: basename(path) };
}

/** Runs JupyterLab on a folder or notebook until it is stopped. */
export async function lab(
  target: string,
  extra: readonly string[],
  options: LabOptions,
): Promise<void> {
  const { folder, notebook: named } = locate(target);
  const port = options.port === undefined ? undefined : await claimPort(options.port);
  const copy = options.tutorials || (await wantsTutorials(folder));
  const first = copy ? copyTutorials(folder) : undefined;
  const place = { folder, notebook: named ?? first };
  const environment = labEnvironment();
  // Jupyter gives up on a kernel that spends its first minute compiling.
  await import("../../src/native/addon.js");
  console.error(`Starting JupyterLab in ${place.folder}. Ctrl+C stops it.`);
  // A port that was free a moment ago can be taken by the time that Jupyter has started.
  const needsPort = Number(options.port) > 0;
  const child = spawnLab(environment, {
    ...place,
    port,
    needsPort,
    browser: options.browser,
    extra,
  });
  let stopped = false;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => {
      // On Windows Jupyter hears Ctrl+C itself, and a kill would not let it close its kernels.
      if (stopped || process.platform !== "win32") child.kill();
      stopped = true;
    });
  }
  const [status] = await once(child, "exit");
  if (status !== 0 && !stopped) throw new Error("JupyterLab failed; see its messages above");
}
