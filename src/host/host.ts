/** One output in several forms, by MIME type. Pictures are base64 text. */
export type MimeBundle = Record<string, unknown>;

/** An output that can be replaced after its cell has finished. */
export interface DisplayHandle {
  update(bundle: MimeBundle | Promise<MimeBundle>): void;
}

/** What travels over a comm, either way. Anything from the browser is unchecked. */
export interface CommMessage {
  readonly data: Record<string, unknown>;
  readonly buffers?: readonly Uint8Array[];
  readonly metadata?: Record<string, unknown>;
}

/** A channel to the notebook's front end. */
export interface Comm {
  readonly id: string;
  send(message: CommMessage): void;
  onMessage(listener: (message: CommMessage) => void): void;
  /** Called once, whichever side closes. */
  onClose(listener: () => void): void;
  close(): void;
}

/** A variable that has a new value, while something goes on using the earlier one. */
export interface OutdatedVariable {
  readonly name: string;
  /** The variable that was made from the earlier value, unless the watcher holds that itself. */
  readonly through?: string;
}

/** How the variables that one statement uses stand now. */
export interface VariableSurvey {
  readonly outdated: readonly OutdatedVariable[];
  /** The values of the variables that its functions look up at each call, and so follow. */
  readonly followed: ReadonlyMap<string, unknown>;
  /** The values of the variables that it read once, as it ran. */
  readonly copied: readonly unknown[];
  /** A variable of those functions that a running cell has declared, but not yet set. */
  readonly unset: string | undefined;
}

/** Keeps track of the variables of a statement, for something that outlasts it. */
export interface VariableWatch {
  survey(): VariableSurvey;
  end(): void;
}

/** The program that shows the notebook, as far as its requests give it away. */
export type FrontEnd = "jupyterlab" | "vscode" | "colab" | "unknown";

/** What the kernel lends to the library. */
export interface Host {
  /** False when nobody is watching, as under `graticule run`. */
  readonly interactive: boolean;
  /** How many cells have been started, which tells one cell's run from the next. */
  readonly runCount: number;
  readonly frontEnd: FrontEnd;
  /** The front end's name for the running cell. */
  readonly cellId: string | undefined;
  /** Adds an output to the running cell. Outputs keep their order, and the cell waits for them. */
  display(bundle: MimeBundle | Promise<MimeBundle>): DisplayHandle;
  /** Opens a channel to the front end. Its id has to be unique, and by default is random. */
  openComm(target: string, message: CommMessage, id?: string): Comm;
  /** Answers channels that the front end opens. */
  onCommOpen(target: string, listener: (comm: Comm, message: CommMessage) => void): void;
  /**
   * Ties something to the running cell. `release` is called, and awaited, before that cell runs
   * again, when it is deleted, and at shutdown. Returns a function that undoes the tie.
   */
  onCellReleased(release: () => void | Promise<void>): () => void;
  /** Gives later cells a constant of a type, named as `stem` and a number. Returns its name. */
  defineVariable(stem: string, value: unknown, type: string): string;
  /**
   * Watches the variables that the running statement uses, itself or through functions.
   *
   * @param held What the caller keeps: a variable with such a value counts as used.
   * @param ignored Values whose variables may be declared again without harm.
   */
  watchVariables(held: readonly unknown[], ignored?: readonly unknown[]): VariableWatch;
  /** Calls the listener as each cell starts, which gets its output. Returns a function that removes it. */
  onCellStarted(listener: () => void): () => void;
  /** Calls the listener at each interrupt. Returns a function that removes it. */
  onInterrupt(listener: () => void): () => void;
}

let host: Host | undefined;

/** The kernel that this code runs in, or `undefined` in a plain script. */
export function currentHost(): Host | undefined {
  return host;
}

/** Called by the kernel before the first cell. */
export function setHost(kernel: Host | undefined): void {
  host = kernel;
}
