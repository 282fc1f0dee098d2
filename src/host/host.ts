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

/** What the kernel lends to the library. */
export interface Host {
  /** False when nobody is watching, as under `graticule run`. */
  readonly interactive: boolean;
  /** How many cells have been started, which tells one cell's run from the next. */
  readonly runCount: number;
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
