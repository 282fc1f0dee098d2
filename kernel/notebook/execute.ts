import { type KernelClient, type Message, startKernel } from "../client/index.js";
import { KERNELSPEC } from "../setup/kernelspec.js";
import { type Cell, hasTag, type Notebook } from "./file.js";

export interface RunSettings {
  /** The kernel's working folder. */
  readonly folder: string;
  readonly env?: Readonly<Record<string, string>>;
  /** Seconds that one cell may take. */
  readonly timeout?: number;
  /** Interrupts the running cell, and ends the run. */
  readonly signal?: AbortSignal;
  /** Called with whatever the kernel sends. */
  readonly onMessage?: (message: Message) => void;
}

/** A notebook with new outputs. Cells after a failure have none. */
export interface Run {
  readonly notebook: Notebook;
  /** One line on what went wrong. */
  readonly failure?: string;
}

const GRACE_MS = 5000;

function errorIn(cell: Cell): string | undefined {
  const error = cell.outputs?.find((output) => output.output_type === "error");
  if (!error || hasTag(cell, "raises-exception")) return undefined;
  return `failed: ${error.ename}: ${error.evalue.split("\n")[0]}`;
}

/** Runs one cell, and says how it failed if it did. */
async function runCell(
  kernel: KernelClient,
  cell: Cell,
  { timeout, signal }: RunSettings,
): Promise<string | undefined> {
  let reason: string | undefined;
  const timers: NodeJS.Timeout[] = [];
  const stop = (why: string): void => {
    reason ??= why;
    kernel.interrupt().catch(() => undefined);
    timers.push(setTimeout(() => kernel.process.kill("SIGKILL"), GRACE_MS));
  };
  const onAbort = (): void => stop("was interrupted");
  if (signal?.aborted) return "was interrupted";
  signal?.addEventListener("abort", onAbort);
  if (timeout) timers.push(setTimeout(stop, timeout * 1000, `took more than ${timeout} s`));
  try {
    const content = { stop_on_error: false };
    const execution = await kernel.execute(cell.source, { cellId: cell.id, content });
    cell.outputs = execution.outputs;
    cell.execution_count = execution.executionCount;
    const failed = execution.status !== "ok" && !hasTag(cell, "raises-exception");
    return reason ?? errorIn(cell) ?? (failed ? "failed" : undefined);
  } catch (error) {
    const evalue = (error as Error).message;
    cell.outputs = [{ output_type: "error", ename: "DeadKernel", evalue, traceback: [evalue] }];
    return reason ?? `did not finish. ${evalue.split("\n")[0]}`;
  } finally {
    for (const timer of timers) clearTimeout(timer);
    signal?.removeEventListener("abort", onAbort);
  }
}

async function runCells(kernel: KernelClient, cells: Cell[], settings: RunSettings) {
  for (const [index, cell] of cells.entries()) {
    if (cell.cell_type !== "code" || !cell.source.trim() || hasTag(cell, "skip-execution"))
      continue;
    const failure = await runCell(kernel, cell, settings);
    if (failure) return `cell ${index + 1} ${failure}`;
  }
  // A timer or a forgotten promise can fail after its cell has finished.
  const late = cells.find(errorIn);
  return late && `cell ${cells.indexOf(late) + 1} ${errorIn(late)}`;
}

/** Runs a notebook in a new kernel, from its first cell to its last or to the first that fails. */
export async function executeNotebook(original: Notebook, settings: RunSettings): Promise<Run> {
  const cells = original.cells.map((cell) => ({ ...cell, outputs: [], execution_count: null }));
  const kernel = await startKernel({ cwd: settings.folder, env: settings.env });
  try {
    const { reply } = await kernel.request("kernel_info_request");
    const { widgets: _stale, ...kept } = original.metadata;
    const metadata = {
      ...kept,
      kernelspec: KERNELSPEC,
      language_info: Object(reply.language_info),
    };
    if (settings.onMessage) kernel.onMessage(settings.onMessage);
    const failure = await runCells(kernel, cells, settings);
    return { notebook: { ...original, metadata, cells }, failure };
  } finally {
    await kernel.shutdown();
  }
}
