import { type ChildProcess, spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { delimiter, join } from "node:path";
import { writeAtomicallySync } from "../../src/io/paths.js";
import { installKernelspec, KERNELSPEC } from "../setup/kernelspec.js";
import { packageRoot } from "../setup/package.js";
import { cacheFolder, type PythonEnvironment } from "./environment.js";

/** What the private JupyterLab is made of. Graticule's widgets run on anywidget's front end. */
export const LAB_PACKAGES: readonly string[] = ["jupyterlab>=4.2,<5", "anywidget>=0.9,<1"];

/** What JupyterLab shows, and where. */
export interface LabSettings {
  readonly folder: string;
  /** A notebook in the folder to open. */
  readonly notebook?: string;
  /** Without one, it is the first free port from 8888. */
  readonly port?: number;
  /** Whether to fail if that port is taken, instead of trying others. */
  readonly needsPort: boolean;
  readonly browser: boolean;
  /** Further arguments for Jupyter itself. */
  readonly extra: readonly string[];
}

/** Installations share the Python environment, so each keeps its kernelspec outside it. */
function ownDataFolder(): string {
  const digest = createHash("sha256").update(packageRoot).digest("hex").slice(0, 10);
  return join(cacheFolder(), "kernelspecs", digest);
}

function declineNews({ folder }: PythonEnvironment): void {
  const settings = join(folder, "share", "jupyter", "lab", "settings");
  const notification = { fetchNews: "false", checkForUpdates: false };
  const overrides = { "@jupyterlab/apputils-extension:notification": notification };
  // Another JupyterLab may be reading it.
  writeAtomicallySync("lab", join(settings, "overrides.json"), JSON.stringify(overrides));
}

function labArguments(settings: LabSettings): string[] {
  const { folder, notebook, port, needsPort, browser, extra } = settings;
  return [
    // The browser opens the file; the default URL is for those who copy the printed address.
    ...(notebook
      ? [join(folder, notebook), `--LabApp.default_url=/lab/tree/${encodeURIComponent(notebook)}`]
      : []),
    "--ip=127.0.0.1",
    "--log-level=WARN",
    `--ServerApp.root_dir=${folder}`,
    `--MappingKernelManager.default_kernel_name=${KERNELSPEC.name}`,
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
    ...(port === undefined ? [] : [`--port=${port}`]),
    ...(needsPort ? ["--ServerApp.port_retries=0"] : []),
    ...(browser ? [] : ["--no-browser"]),
    ...(process.getuid?.() === 0 ? ["--allow-root"] : []),
    ...extra,
  ];
}

/** Starts the private JupyterLab on loopback, with a new token and this installation's kernel. */
export function spawnLab(environment: PythonEnvironment, settings: LabSettings): ChildProcess {
  const data = ownDataFolder();
  installKernelspec(data);
  declineNews(environment);
  const env = {
    ...process.env,
    JUPYTER_PATH: [data, process.env.JUPYTER_PATH].filter(Boolean).join(delimiter),
    // The user's own configuration may switch the token off, or need extensions that are not here.
    JUPYTER_CONFIG_DIR: join(cacheFolder(), "lab-settings"),
    JUPYTER_TOKEN: undefined,
  };
  // Run outside the user's folder, whose own .py files would shadow Python's modules.
  return spawn(environment.python, ["-m", "jupyterlab", ...labArguments(settings)], {
    cwd: environment.folder,
    env,
    stdio: ["ignore", "inherit", "inherit"],
  });
}
