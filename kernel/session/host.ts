import type {
  Comm,
  CommMessage,
  DisplayHandle,
  FrontEnd,
  Host,
  MimeBundle,
} from "../../src/host/host.js";
import { Comms } from "./comms.js";
import type { Outputs } from "./outputs.js";
import type { Task, Tasks } from "./tasks.js";

interface Tie {
  readonly cellId: string | undefined;
  readonly release: () => void | Promise<void>;
}

/** Calls a listener. If it fails, that is reported like any stray error, and the others still run. */
async function callAlone(listener: () => void | Promise<void>): Promise<void> {
  try {
    await listener();
  } catch (error) {
    void Promise.reject(error);
  }
}

/** What the kernel lends to the library. */
export class KernelHost implements Host {
  interactive = false;
  runCount = 0;
  frontEnd: FrontEnd = "unknown";
  readonly comms: Comms;
  readonly #outputs: Outputs;
  readonly #tasks: Tasks;
  readonly #ties = new Set<Tie>();
  readonly #interruptListeners = new Set<() => void>();
  readonly #startListeners = new Set<() => void>();
  readonly #lastRuns = new Map<string, Task>();

  constructor(
    outputs: Outputs,
    tasks: Tasks,
    readonly defineVariable: Host["defineVariable"],
    readonly watchVariables: Host["watchVariables"],
  ) {
    this.#outputs = outputs;
    this.#tasks = tasks;
    this.comms = new Comms(outputs, tasks);
  }

  get cellId(): string | undefined {
    return this.#tasks.current?.cellId;
  }

  display(bundle: MimeBundle | Promise<MimeBundle>): DisplayHandle {
    return this.#outputs.display(bundle);
  }

  openComm(target: string, message: CommMessage, id?: string): Comm {
    return this.comms.open(target, message, id);
  }

  onCommOpen(target: string, listener: (comm: Comm, message: CommMessage) => void): void {
    this.comms.onOpen(target, listener);
  }

  onCellReleased(release: () => void | Promise<void>): () => void {
    const tie = { cellId: this.#tasks.current?.cellId, release };
    this.#ties.add(tie);
    return () => this.#ties.delete(tie);
  }

  onCellStarted(listener: () => void): () => void {
    this.#startListeners.add(listener);
    return () => this.#startListeners.delete(listener);
  }

  onInterrupt(listener: () => void): () => void {
    this.#interruptListeners.add(listener);
    return () => this.#interruptListeners.delete(listener);
  }

  tellInterrupt(): void {
    for (const listener of [...this.#interruptListeners]) void callAlone(listener);
  }

  /** Releases what the last run of this cell holds, and what deleted cells hold. */
  async begin(task: Task, deletedCells: readonly unknown[]): Promise<void> {
    this.runCount++;
    const ids = [task.cellId, ...deletedCells].filter((id) => typeof id === "string");
    const earlier = ids.map((id) => this.#lastRuns.get(id));
    for (const id of ids) this.#lastRuns.delete(id);
    if (task.cellId !== undefined) this.#lastRuns.set(task.cellId, task);
    for (const run of earlier) if (run) run.released = true;
    await this.release(({ cellId }) => cellId !== undefined && ids.includes(cellId));
    if (task.silent) return;
    for (const listener of [...this.#startListeners]) void callAlone(listener);
  }

  /** Releases ties, the newest first; by default all. */
  async release(which: (tie: Tie) => boolean = () => true): Promise<void> {
    for (const tie of [...this.#ties].filter(which).reverse()) {
      if (this.#ties.delete(tie)) await callAlone(tie.release);
    }
  }
}
