// Puts a widget's views in the page. In JupyterLab an output holds only the still, and the view goes
// in a shadow root of the output's element. That hides the still, and outlasts its updates.
import { STILL_CLASS } from "../packet.js";
import { element } from "./dom.js";
import { shieldFromShortcuts } from "./lab.js";
import { type Model, Port } from "./port.js";
import { STYLES } from "./styles.js";

/** Builds one kind of widget from what its `state()` gave. Clean up on `port.signal`. */
export type Builder = (port: Port, state: never) => Node;

/** Shows a view in `host` until the signal is aborted. Until then and after, its own content shows. */
export async function mount(
  host: HTMLElement,
  model: Model,
  build: Builder,
  signal: AbortSignal,
): Promise<void> {
  const port = new Port(model, signal);
  let state: unknown;
  do {
    state = await port.ask("state").catch((error) => {
      if (error.message !== "Interrupted") throw error;
    });
  } while (state === undefined);
  if (signal.aborted) return;
  const root = host.shadowRoot ?? host.attachShadow({ mode: "open" });
  shieldFromShortcuts(host, signal);
  const widget = element("div", { class: "widget" }, build(port, state as never));
  root.replaceChildren(element("style", {}, STYLES), widget);
  signal.addEventListener("abort", () => root.replaceChildren(element("slot")));
}

const claims = new Map<string, (host: HTMLElement) => void>();
let observer: MutationObserver | undefined;

function visitStills(): void {
  for (const still of document.getElementsByClassName(STILL_CLASS)) {
    const host = still.parentElement;
    if (host) claims.get(still.classList[1] ?? "")?.(host);
  }
}

/** Lays a view over each of the model's stills, now and whenever one appears. */
export function mountOverStills(model: Model, build: Builder, signal: AbortSignal): void {
  const name = `${STILL_CLASS}-${model.get("key")}`;
  const views = new Map<HTMLElement, AbortController>();
  claims.set(name, (host) => {
    if (views.has(host)) return;
    // A cell that scrolls out of sight leaves the page but comes back, so only a new host ends one.
    for (const [old, view] of views) if (!old.isConnected && views.delete(old)) view.abort();
    const view = new AbortController();
    views.set(host, view);
    void mount(host, model, build, view.signal);
  });
  signal.addEventListener("abort", () => {
    claims.delete(name);
    for (const view of views.values()) view.abort();
    if (claims.size === 0) observer?.disconnect();
  });
  observer ??= new MutationObserver(visitStills);
  observer.observe(document.body, { childList: true, subtree: true });
  visitStills();
}
