import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  type Browser,
  type BrowserContext,
  chromium,
  type Locator,
  type Page,
} from "playwright-core";
import { isReady, locateEnvironment } from "../../kernel/python/environment.js";
import { LAB_PACKAGES } from "../../kernel/python/jupyter.js";
import { packageRoot } from "../../kernel/setup/package.js";
import { findProgram, lacks } from "./needs.js";
import { COMMAND, notebookOf } from "./notebooks.js";

const PATIENCE = 100_000;

export const browserPath =
  process.env.CHROMIUM ?? findProgram("chromium", "chromium-browser", "google-chrome");

export const lacksChromium = (): boolean =>
  lacks(browserPath, "Chromium", "install chromium, or name a browser's program in CHROMIUM");

export const lacksLabServer = (): boolean =>
  lacks(
    isReady(locateEnvironment("lab", LAB_PACKAGES)),
    "JupyterLab",
    "install Python 3.10 or later",
  );

export const lacksLab = (): boolean => lacksChromium() || lacksLabServer();

/** These keep Chromium off the network. */
export const BROWSER_ARGS: readonly string[] = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** Headless Chromium that keeps off the network. */
export function launchChromium(args: readonly string[] = []): Promise<Browser> {
  return chromium.launch({ executablePath: browserPath, args: [...BROWSER_ARGS, ...args] });
}

interface OutputArea {
  readonly widgets: readonly { readonly node: HTMLElement }[];
  readonly model: {
    get(index: number): { readonly data: Record<string, unknown> } | undefined;
  };
}

/** The little of JupyterLab's application object that is used here. */
interface Application {
  readonly commands: { execute(id: string): Promise<unknown> };
  readonly shell: {
    readonly currentWidget?: {
      readonly content: {
        activeCellIndex: number;
        readonly widgets: readonly { readonly outputArea?: OutputArea }[];
      };
      readonly sessionContext?: { readonly kernelDisplayStatus: string };
    };
  };
}
declare const jupyterapp: Application;

/**
 * Runs in the page. JupyterLab has all of a cell's outputs when the cell's command ends, but it
 * writes their text into the page in later animation frames.
 */
function showsAllText(only?: number): boolean {
  const cells = jupyterapp.shell.currentWidget?.content.widgets ?? [];
  return (only === undefined ? cells : cells.slice(only, only + 1)).every(({ outputArea }) =>
    (outputArea?.widgets ?? []).every(({ node }, index) => {
      const host = node.querySelector<HTMLElement>(".jp-RenderedText[data-mime-type]");
      const text = outputArea?.model.get(index)?.data[host?.dataset.mimeType ?? ""];
      if (typeof text !== "string") return true;
      // biome-ignore lint/suspicious/noControlCharactersInRegex: colour codes start with Escape
      return host?.textContent?.trim() === text.replace(/\u001b\[[\d;]*m/g, "").trim();
    }),
  );
}

/** A notebook that is open in a browser tab. Cells count from 0, Markdown ones included. */
export class LabNotebook {
  constructor(readonly page: Page) {}

  cell(index: number): Locator {
    return this.page.locator(".jp-Notebook .jp-Cell").nth(index);
  }

  /** The output area of one cell, or those of all cells. */
  output(index?: number): Locator {
    return (index === undefined ? this.page : this.cell(index)).locator(".jp-Cell-outputArea");
  }

  /** Runs a JupyterLab command, such as "docmanager:save" or "kernelmenu:interrupt", to its end. */
  async command(id: string): Promise<void> {
    await this.page.evaluate(async (name) => void (await jupyterapp.commands.execute(name)), id);
  }

  /** Runs every cell, and waits until the page shows what they put out. */
  async runAll(): Promise<void> {
    await this.command("notebook:run-all-cells");
    await this.#untilShown();
  }

  /** Runs one cell, and waits until the page shows what it put out. */
  async run(index: number): Promise<void> {
    await this.page.evaluate((active) => {
      const panel = jupyterapp.shell.currentWidget;
      if (panel) panel.content.activeCellIndex = active;
    }, index);
    await this.command("notebook:run-cell");
    await this.#untilShown(index);
  }

  async #untilShown(index?: number): Promise<void> {
    await this.page.waitForFunction(showsAllText, index);
  }

  async untilIdle(): Promise<void> {
    await this.page.waitForFunction(
      () =>
        "jupyterapp" in globalThis &&
        jupyterapp.shell.currentWidget?.sessionContext?.kernelDisplayStatus === "idle",
    );
  }

  /** Saves a picture of the tab in build/screenshots, and gives its path. */
  async screenshot(name: string): Promise<string> {
    const path = join(packageRoot, "build", "screenshots", `${name}.png`);
    await this.page.screenshot({ path });
    return path;
  }
}

export interface Lab {
  /** The temporary folder that JupyterLab shows, and the kernels' working folder. */
  readonly folder: string;
  /** With its token. */
  readonly url: URL;
  /** Opens a notebook of the folder, first writing it if cells are given, and waits for its kernel. */
  open(name: string, cells?: readonly string[], within?: BrowserContext): Promise<LabNotebook>;
  /** Another window to open notebooks within, on a screen of this device pixel ratio. */
  newWindow(deviceScaleFactor: number): Promise<BrowserContext>;
  stop(): Promise<void>;
}

export interface LabOptions {
  readonly browserArgs?: readonly string[];
  /** Starts the browser in another way. */
  readonly launch?: () => Promise<Browser>;
  /** For `graticule lab`. */
  readonly options?: readonly string[];
  readonly dark?: boolean;
  /** @defaultValue 1400 by 1000 */
  readonly viewport?: { readonly width: number; readonly height: number };
}

function writeSettings(folder: string, dark: boolean): void {
  const settings = {
    // Otherwise cells out of view are not in the page.
    "notebook-extension/tracker": { windowingMode: "none" },
    "apputils-extension/themes": { theme: `JupyterLab ${dark ? "Dark" : "Light"}` },
  };
  for (const [plugin, values] of Object.entries(settings)) {
    const file = join(folder, "@jupyterlab", `${plugin}.jupyterlab-settings`);
    mkdirSync(join(file, ".."), { recursive: true });
    writeFileSync(file, JSON.stringify(values));
  }
}

/** The address, with its token, that `graticule lab` prints once it serves. */
export function printedAddress(server: ChildProcess): Promise<URL> {
  return new Promise((resolve, reject) => {
    let log = "";
    server.stderr?.on("data", (chunk) => {
      log += chunk;
      const [address] = /http:\/\/127\.0\.0\.1:\d+\/lab\S*token=\w+(?=\s)/.exec(log) ?? [];
      if (address) resolve(new URL(address));
    });
    server.once("exit", () => reject(new Error(`JupyterLab did not start:\n${log}`)));
  });
}

/** Starts `graticule lab`, as built in dist/, on a new temporary folder, and Chromium beside it. */
export async function startLab(options: LabOptions = {}): Promise<Lab> {
  const { browserArgs, dark = false, viewport = { width: 1400, height: 1000 } } = options;
  const home = mkdtempSync(join(tmpdir(), "graticule-lab-"));
  const folder = join(home, "my notebooks");
  mkdirSync(folder);
  writeSettings(join(home, "settings"), dark);
  const env = {
    ...process.env,
    JUPYTER_DATA_DIR: join(home, "data"),
    JUPYTERLAB_SETTINGS_DIR: join(home, "settings"),
    JUPYTERLAB_WORKSPACES_DIR: join(home, "workspaces"),
  };
  const args = [
    "lab",
    folder,
    "--no-browser",
    "--port=0",
    ...(options.options ?? []),
    "--",
    "--expose-app-in-browser",
  ];
  const server = spawn(process.execPath, [COMMAND, ...args], { env });
  const exited = once(server, "exit");
  const launching = options.launch?.() ?? launchChromium(browserArgs);

  async function stop(): Promise<void> {
    await launching.then((browser) => browser.close()).catch(() => undefined);
    server.kill();
    await exited;
    rmSync(home, { recursive: true, force: true });
  }

  const [url, browser] = await Promise.all([printedAddress(server), launching]).catch(
    async (error) => {
      await stop();
      throw error;
    },
  );

  async function newWindow(deviceScaleFactor: number): Promise<BrowserContext> {
    const window = await browser.newContext({ viewport, deviceScaleFactor });
    window.setDefaultTimeout(PATIENCE);
    return window;
  }

  const context = await newWindow(1);
  let tabs = 0;

  async function open(
    name: string,
    cells?: readonly string[],
    within = context,
  ): Promise<LabNotebook> {
    if (cells) writeFileSync(join(folder, name), JSON.stringify(notebookOf(cells)));
    const notebook = new LabNotebook(await within.newPage());
    const path = `/lab/workspaces/tab-${tabs++}/tree/${encodeURIComponent(name)}`;
    await notebook.page.goto(`${url.origin}${path}${url.search}`);
    await notebook.untilIdle();
    return notebook;
  }

  return { folder, url, open, newWindow, stop };
}
