import { statSync } from "node:fs";
import { dirname, extname, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { readBytes, writeAtomically } from "../../src/io/paths.js";
import type { Message } from "../client/index.js";
import { executeNotebook, type Run } from "../notebook/execute.js";
import { type Notebook, notebookText, parseNotebook } from "../notebook/file.js";
import { STILL_DRAWING } from "../server/outbox.js";

/** The options of `graticule run`. */
export interface RunOptions {
  readonly output?: string;
  readonly parameter?: ReadonlyMap<string, string>;
  readonly timeout?: number;
  readonly quiet?: boolean;
}

/** Whether two paths lead to one existing file. */
export function isSameFile(first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => {
    try {
      return statSync(path, { bigint: true });
    } catch {
      return undefined;
    }
  });
  return a !== undefined && a.ino === b?.ino && a.dev === b.dev;
}

/** The notebook with the values of `-p`, if there are any. */
export async function parameterized(
  notebook: Notebook,
  values: RunOptions["parameter"],
): Promise<Notebook> {
  if (!values) return notebook;
  return (await import("../notebook/parameters.js")).withParameters(notebook, values);
}

function print(stream: NodeJS.WriteStream, text: string): void {
  stream.write(stream.isTTY && stream.hasColors() ? text : stripVTControlCharacters(text));
}

/** Prints the text of a kernel's outputs as they come. Later updates of one are left out. */
function echo(quiet: boolean): (message: Message) => void {
  const awaited = new Set<string>();
  return ({ header: { msg_type: type }, content }) => {
    if (type === "error") print(process.stderr, `${(content.traceback as string[]).join("\n")}\n`);
    // Notices go to stderr, and a quiet run must not hide that a result is in doubt.
    if (quiet && !(type === "stream" && content.name === "stderr")) return;
    if (type === "stream") {
      print(content.name === "stderr" ? process.stderr : process.stdout, String(content.text));
    }
    const [text, id] = [Object(content.data)["text/plain"], Object(content.transient).display_id];
    const isFirst =
      type === "update_display_data" ? awaited.delete(id) : /display_data|_result/.test(type);
    if (isFirst && id && text === STILL_DRAWING) awaited.add(id);
    else if (isFirst && text) print(process.stdout, `${text}\n`);
  };
}

async function execute(path: string, notebook: Notebook, options: RunOptions): Promise<Run> {
  // Nothing should be compiled while a cell's timeout runs, or with its messages hidden.
  await import("../../src/native/addon.js");
  const stop = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort());
  return executeNotebook(notebook, {
    folder: dirname(resolve(path)),
    env: { JPY_SESSION_NAME: resolve(path) },
    timeout: options.timeout,
    signal: stop.signal,
    onMessage: echo(options.quiet ?? false),
  });
}

/** Runs a notebook without Jupyter, printing its text and saving it if asked to. */
export async function run(path: string, options: RunOptions): Promise<void> {
  const { output } = options;
  const format = extname(output ?? "").toLowerCase();
  if (output !== undefined && format !== ".ipynb" && format !== ".html") {
    throw new Error(`-o must name an .ipynb or .html file, got "${output}"`);
  }
  const bytes = await readBytes("run", path);
  const input = await parameterized(parseNotebook(path, bytes), options.parameter);
  const { notebook, failure } = await execute(path, input, options);
  if (output !== undefined) {
    if (isSameFile(path, output)) {
      if (failure) throw new Error(`${failure} (${path} was left as it was)`);
      if (!bytes.equals(await readBytes("run", path))) {
        throw new Error(`${path} was edited while it ran, so it was not overwritten; run it again`);
      }
    }
    const page = format === ".html" && (await import("../notebook/page.js")).pageOf(notebook, path);
    await writeAtomically("run", output, page || notebookText(notebook));
  }
  if (failure) throw new Error(failure);
}
