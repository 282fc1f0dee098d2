// What JupyterLab offers beyond the widget protocol. Other front ends lack it, and work without.
import type { Model } from "./port.js";

type StatusListener = (sender: unknown, status: string) => void;

interface LabManager {
  readonly kernel?: {
    readonly statusChanged?: {
      connect(listener: StatusListener): void;
      disconnect(listener: StatusListener): void;
    };
  };
}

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
