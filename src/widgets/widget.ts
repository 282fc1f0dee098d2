// The kernel's half of every widget, over the Jupyter widget protocol and anywidget's front end.
//
// A saved widget view reopens as "model not found". So in JupyterLab the output is only the still,
// and the browser code lays the live widget over it; other front ends get an ordinary widget view.
// A view that cannot load hides the still behind an error, so it is withdrawn if it stays silent.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import * as v from "valibot";
import { htmlOf } from "../display/html.js";
import { bundleOfBlocks, drawBlocks } from "../display/render.js";
import type { Comm, CommMessage, DisplayHandle, Host, MimeBundle } from "../host/host.js";
import { anywidgetState, NO_CONTROLS } from "./anywidget.js";
import type { Content } from "./content.js";
import { pack, STILL_CLASS, unpack, WIDGET_VIEW_TYPE } from "./packet.js";

/** Answers one type of request from the browser. Make one with {@link handler}. */
export type Handler = (payload: unknown) => unknown;

/** A handler that only sees what passes the schema. What it returns or throws is the answer. */
export function handler<T>(
  schema: v.GenericSchema<unknown, T>,
  answer: (payload: T) => unknown,
): Handler {
  return (payload) => {
    const parsed = v.safeParse(schema, payload, { abortEarly: true });
    if (parsed.success) return answer(parsed.output);
    const [issue] = parsed.issues;
    throw new TypeError(`bad ${v.getDotPath(issue) ?? "message"}: ${issue.message.slice(0, 200)}`);
  };
}

/** What one kind of widget supplies. */
export interface WidgetSpec {
  /** Its key in the table of `browser/main.ts`. */
  readonly kind: string;
  /** All that a new view needs, as after reloading the page. It may be a promise. */
  state(): unknown;
  /** What a saved notebook keeps. */
  still(): Content | Promise<Content>;
  readonly handlers: Readonly<Record<string, Handler>>;
  /** Called once: before its cell runs again, when that is deleted, or at shutdown. */
  onClose?(): void | Promise<void>;
}

const STILL_DELAY_MS = 250;
/** How long a front end has to load anywidget. One that takes longer gets its view back. */
const LOADING_MS = 8000;
/** Colab stops loading when an output changes, so there a late view never comes back. */
const COLAB_LOADING_MS = 30_000;
/** How long a page has to answer that it shows a widget. */
const ROLL_CALL_MS = 1500;

const anEnvelope = v.object({
  type: v.string(),
  id: v.optional(v.pipe(v.string(), v.maxLength(100))),
  json: v.string(),
});

/** An output that the user can work with. It shows itself when it is made. */
export class Widget {
  readonly #host: Host;
  readonly #spec: WidgetSpec;
  /** Names its comm, and so its model, and its still. */
  readonly #key = randomUUID();
  readonly #run: number;
  readonly #undo: (() => void)[] = [];
  readonly #display: DisplayHandle;
  #comm: Comm | undefined;
  readonly #cellId: string | undefined;
  /** Resolves when the first still has been drawn, or could not be. */
  readonly #drawn: Promise<unknown>;
  /** At first a guess from the kind of front end. The browser code will say. */
  #needsView: boolean;
  /** Whether a page has loaded the browser code. */
  #browser: "awaited" | "loaded" | "absent" = "awaited";
  #rollCallAnswers = 0;
  #stillTimer: NodeJS.Timeout | undefined;
  /** A page that was loaded after the cell ran ignores updates of its output, and is sent them. */
  #wasRestored = false;
  /** An ordinary view is on screen, which an update of its output would start afresh. */
  #hasView = false;
  #isClosed = false;

  constructor(host: Host, spec: WidgetSpec) {
    this.#host = host;
    this.#spec = spec;
    this.#run = host.runCount;
    this.#cellId = host.cellId;
    this.#needsView = host.frontEnd !== "jupyterlab";
    if (host.interactive) this.#open();
    this.#undo.push(host.onCellReleased(() => this.close()));
    const first = this.#bundle();
    this.#drawn = Promise.allSettled([first]).then(() => undefined);
    this.#display = host.display(first);
  }

  /** Whether the cell that made it is still the last one started. */
  get isInLatestCell(): boolean {
    return this.#run === this.#host.runCount;
  }

  /** Whether it is too early to say if the front end can show it. */
  get isLoading(): boolean {
    return this.#browser === "awaited";
  }

  /** Whether the front end has failed to load it, so that the still is all that the user sees. */
  get isOnlyStill(): boolean {
    return this.#browser === "absent";
  }

  /** Asks every page whether the output is still in its notebook. Only a live view's pages answer. */
  async isShown(): Promise<boolean> {
    await this.#drawn;
    const before = this.#rollCallAnswers;
    // The second call finds an output that was on its way, or an answer behind a busy cell.
    for (let calls = 0; calls < 2 && this.#rollCallAnswers === before; calls++) {
      this.send("rollCall", null);
      await sleep(ROLL_CALL_MS, undefined, { ref: false });
    }
    return this.#rollCallAnswers > before;
  }

  /** Tells every view of something. */
  send(type: string, value: unknown): void {
    this.#post(type, undefined, value);
  }

  /** Has the still drawn anew, once things have been quiet for a moment. */
  refreshStill(): void {
    if (this.#isClosed || this.#hasView) return;
    clearTimeout(this.#stillTimer);
    this.#stillTimer = setTimeout(() => this.#updateStill(), STILL_DELAY_MS).unref();
  }

  /** Has the still drawn anew at once. The running cell waits for it. */
  redrawStill(): void {
    if (!this.#isClosed && !this.#hasView) this.#updateStill();
  }

  /** Ends the widget and leaves its still. */
  async close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    for (const undo of this.#undo) undo();
    const comm = this.#comm;
    this.#comm = undefined;
    comm?.close();
    await this.#spec.onClose?.();
    if (this.#stillTimer || (comm && (this.#needsView || this.isOnlyStill))) this.#updateStill();
  }

  #modelState(): Record<string, unknown> {
    const own = { kind: this.#spec.kind, key: this.#key, isRestored: this.#wasRestored };
    return { state: { ...anywidgetState(this.#host.frontEnd), ...own }, buffer_paths: [] };
  }

  #open(): void {
    const opening = { data: this.#modelState(), metadata: { version: "2.1.0" } };
    this.#comm = this.#host.openComm("jupyter.widget", opening, this.#key);
    this.#comm.onMessage((message) => this.#receive(message));
    this.#comm.onClose(() => {
      // A front end that has no widgets at all refuses the comm.
      if (!this.#isClosed && this.isLoading) this.#browser = "absent";
      void this.close();
    });
    const patience = this.#host.frontEnd === "colab" ? COLAB_LOADING_MS : LOADING_MS;
    const loading = setTimeout(() => this.#withdrawView(), patience).unref();
    this.#undo.push(() => clearTimeout(loading));
    // An interrupt can end a handler before it has answered.
    this.#undo.push(this.#host.onInterrupt(() => this.send("interrupted", null)));
  }

  #withdrawView(): void {
    if (!this.isLoading) return;
    this.#browser = "absent";
    this.#updateStill();
  }

  #noteBrowser(): void {
    const wasAbsent = this.isOnlyStill;
    this.#browser = "loaded";
    if (wasAbsent) this.#updateStill();
  }

  #updateStill(): void {
    clearTimeout(this.#stillTimer);
    this.#stillTimer = undefined;
    const bundle = this.#bundle();
    this.#display.update(bundle);
    if (this.#wasRestored)
      bundle.then(
        (data) => this.send("still", data),
        () => {},
      );
  }

  async #bundle(): Promise<MimeBundle> {
    const content = this.#spec.still();
    const { summary, panels } = content instanceof Promise ? await content : content;
    const blocks = await drawBlocks(this.isOnlyStill ? [...panels, NO_CONTROLS] : panels);
    const classes = `${STILL_CLASS} ${STILL_CLASS}-${this.#key}`;
    const html = `<div class="${classes}">${htmlOf(blocks, summary, true)}</div>`;
    const view = this.#comm && { model_id: this.#comm.id, version_major: 2, version_minor: 1 };
    return {
      ...bundleOfBlocks(blocks, summary, html),
      ...(view && this.#needsView && !this.isOnlyStill && { [WIDGET_VIEW_TYPE]: view }),
    };
  }

  #post(type: string, id: string | undefined, value: unknown): void {
    if (!this.#comm) return;
    const { json, buffers } = pack(value);
    this.#comm.send({ data: { method: "custom", content: { type, id, json } }, buffers });
  }

  #receive({ data, buffers }: CommMessage): void {
    if (data.method === "request_state") {
      this.#wasRestored = true;
      this.#comm?.send({ data: { method: "update", ...this.#modelState() } });
    }
    if (data.method !== "custom" || !v.is(anEnvelope, data.content)) return;
    this.#noteBrowser();
    const { type, id, json } = data.content;
    const reply = (value: unknown) => id !== undefined && this.#post("reply", id, value);
    const refuse = (error: unknown) =>
      this.#post("refusal", id, error instanceof Error ? error.message : String(error));
    try {
      const answer = this.#handlerOf(type)(unpack(json, buffers));
      if (answer instanceof Promise) answer.then(reply).catch(refuse);
      else reply(answer);
    } catch (error) {
      refuse(error);
    }
  }

  #handlerOf(type: string): Handler {
    if (type === "state") return () => this.#spec.state();
    if (type === "shown") return () => this.#rollCallAnswers++;
    if (type === "output")
      return async () => ({ cellId: this.#cellId, data: await this.#bundle() });
    if (type === "needsView") return handler(v.boolean(), (needed) => this.#setNeedsView(needed));
    const found = Object.hasOwn(this.#spec.handlers, type) && this.#spec.handlers[type];
    if (found) return found;
    throw new TypeError(`a ${this.#spec.kind} widget takes no such message`);
  }

  #setNeedsView(needed: boolean): void {
    this.#hasView = needed;
    if (needed === this.#needsView) return;
    this.#needsView = needed;
    this.#updateStill();
  }
}
