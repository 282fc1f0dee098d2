// What JupyterLab offers beyond the widget protocol. Other front ends lack it, and work without.
import type { Model } from "./port.js";

type StatusListener = (sender: unknown, status: string) => void;

interface Outputs {
  readonly length: number;
  get(index: number): { readonly data: Record<string, unknown> };
  set(index: number, output: object): void;
}

interface CommMessage {
  readonly content: { readonly data: { readonly method: string; readonly content?: unknown } };
  readonly buffers?: readonly unknown[];
}

interface WidgetModel {
  readonly comm?: {
    on_msg(listener: (message: CommMessage) => void): void;
    on_close(listener: () => void): void;
  };
  trigger(event: string, ...values: unknown[]): void;
}

interface LabManager {
  get_model?(id: string): Promise<WidgetModel>;
  readonly context?: { readonly model?: { readonly cells?: Iterable<{ outputs?: Outputs }> } };
  readonly kernel?: {
    readonly statusChanged?: {
      connect(listener: StatusListener): void;
      disconnect(listener: StatusListener): void;
    };
  };
}

const ignore = (): void => {};

const managerOf = (model: Model) => model.widget_manager as LabManager | undefined;

/** Whether this page is JupyterLab, or Notebook 7, which is built on it. */
export function isJupyterLab(): boolean {
  return document.getElementById("jupyter-config-data") !== null;
}

/** Aborts when the kernel restarts or dies, of which a model hears nothing. */
export function endWithKernel(model: Model, life: AbortController): void {
  const changes = managerOf(model)?.kernel?.statusChanged;
  const listener: StatusListener = (_sender, status) => {
    if (["restarting", "autorestarting", "dead"].includes(status)) life.abort();
  };
  changes?.connect(listener);
  life.signal.addEventListener("abort", () => changes?.disconnect(listener));
}

/** Puts a new still in the notebook, in place of each that the model has there. */
export function replaceStills(model: Model, data: Record<string, unknown>): void {
  for (const { outputs } of managerOf(model)?.context?.model?.cells ?? []) {
    for (let index = 0; outputs && index < outputs.length; index++) {
      const html = outputs.get(index).data["text/html"];
      if (typeof html !== "string" || html === data["text/html"]) continue;
      if (html.slice(0, 200).includes(model.get("key"))) {
        outputs.set(index, { output_type: "display_data", data, metadata: {} });
      }
    }
  }
}

/**
 * Takes the kernel's messages straight from the comm. anywidget drops them for good if the page
 * was too busy to start the model within two seconds, as a long notebook on a slow machine can be.
 */
export async function listenDirectly(model: Model, signal: AbortSignal): Promise<void> {
  const widget = await managerOf(model)?.get_model?.(model.get("key"));
  const comm = widget?.comm;
  if (!widget || !comm) return;
  comm.on_msg(({ content: { data }, buffers }) => {
    if (data.method === "custom") widget.trigger("msg:custom", data.content, buffers);
  });
  // JupyterLab keeps closed comms, and through their listeners it would keep their models.
  signal.addEventListener("abort", () => {
    comm.on_msg(ignore);
    comm.on_close(ignore);
  });
}

function isForNotebook({ key, shiftKey, ctrlKey, metaKey }: KeyboardEvent): boolean {
  if (key === "Enter") return shiftKey || ctrlKey || metaKey;
  return (ctrlKey || metaKey) && key.toLowerCase() === "s";
}

/** Keeps the notebook from taking Ctrl+Z, the arrows and so on. Running and saving still work. */
export function shieldFromShortcuts(host: HTMLElement, signal: AbortSignal): void {
  const shield = (isOn: boolean) => host.toggleAttribute("data-lm-suppress-shortcuts", isOn);
  addEventListener("keydown", (event) => shield(!isForNotebook(event)), { capture: true, signal });
  signal.addEventListener("abort", () => shield(false));
}
