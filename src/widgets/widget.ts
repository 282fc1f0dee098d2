// The kernel's half of every widget, over the Jupyter widget protocol and anywidget's front end.
//
// A saved widget view reopens as "model not found". So in JupyterLab the output is only the still,
// and the browser code lays the live widget over it; other front ends get an ordinary widget view.
import { createHash, randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import * as v from "valibot";
import { htmlOf } from "../display/html.js";
import { bundleOfBlocks, drawBlocks } from "../display/render.js";
import type { Comm, CommMessage, DisplayHandle, Host, MimeBundle } from "../host/host.js";
import type { Content } from "./content.js";
import { pack, STILL_CLASS, unpack } from "./packet.js";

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

const VIEW_TYPE = "application/vnd.jupyter.widget-view+json";
const STILL_DELAY_MS = 250;

const anEnvelope = v.object({
  type: v.string(),
  id: v.optional(v.pipe(v.string(), v.maxLength(100))),
  json: v.string(),
});

let frontEnd: Record<string, unknown> | undefined;

// A page never frees a module, so each widget's own is a stub, and the code is imported once.
// The stub does not wait for it, as anywidget gives a module only two seconds to start.
function frontEndState(): Record<string, unknown> {
  if (frontEnd) return frontEnd;
  const root = dirname(createRequire(import.meta.url).resolve("graticule/package.json"));
  const code = readFileSync(join(root, "dist", "src", "widgets", "browser.bundle.js"), "utf8");
  const digest = createHash("sha256").update(code).digest("hex").slice(0, 12);
  const stub = `const load = ({ model }) => (globalThis["graticule-${digest}"] ??= import(
  URL.createObjectURL(new Blob([model.get("_code")], { type: "text/javascript" }))));
const hook = (name) => (context) => {
  const started = load(context).then((code) => code[name](context));
  context.model.set("_code", "");
  return () => started.then((end) => end());
};
export default { initialize: hook("initialize"), render: hook("render") };`;
  frontEnd = {
    _model_module: "anywidget",
    _model_name: "AnyModel",
    _model_module_version: "*",
    _view_module: "anywidget",
    _view_name: "AnyView",
    _view_module_version: "*",
    _anywidget_id: "graticule",
    _esm: stub,
    _code: code,
  };
  return frontEnd;
}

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
  /** Jupyter Server sets this variable, so the front end is probably JupyterLab. It will say. */
  #needsView = process.env.JPY_SESSION_NAME === undefined;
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
    if (host.interactive) this.#open();
    this.#undo.push(host.onCellReleased(() => this.close()));
    this.#display = host.display(this.#bundle());
  }

  /** Whether the cell that made it is still the last one started. */
  get isInLatestCell(): boolean {
    return this.#run === this.#host.runCount;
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

  /** Ends the widget and leaves its still. */
  async close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    for (const undo of this.#undo) undo();
    const comm = this.#comm;
    this.#comm = undefined;
    comm?.close();
    await this.#spec.onClose?.();
    if (this.#stillTimer || (comm && this.#needsView)) this.#updateStill();
  }

  #modelState(): Record<string, unknown> {
    const state = { ...frontEndState(), kind: this.#spec.kind, key: this.#key };
    return { state, buffer_paths: [] };
  }

  #open(): void {
    const opening = { data: this.#modelState(), metadata: { version: "2.1.0" } };
    this.#comm = this.#host.openComm("jupyter.widget", opening, this.#key);
    this.#comm.onMessage((message) => this.#receive(message));
    this.#comm.onClose(() => void this.close());
    // An interrupt can end a handler before it has answered.
    this.#undo.push(this.#host.onInterrupt(() => this.send("interrupted", null)));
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
    const blocks = await drawBlocks(panels);
    const classes = `${STILL_CLASS} ${STILL_CLASS}-${this.#key}`;
    const html = `<div class="${classes}">${htmlOf(blocks, summary, true)}</div>`;
    const view = this.#comm && { model_id: this.#comm.id, version_major: 2, version_minor: 1 };
    return {
      ...bundleOfBlocks(blocks, summary, html),
      ...(view && this.#needsView && { [VIEW_TYPE]: view }),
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
