// Tells the kernel when a live view's output has left the notebook, and its Stop button with it.
// Jupyter says nothing of a cleared cell, and of a deleted one only when another cell runs.
import { STILL_CLASS } from "../packet.js";
import { replaceStills } from "./lab.js";
import { type Model, Port } from "./port.js";

const LOOK_EVERY_MS = 500;
/** A new output may reach a busy page long after its model, and never reaches a second tab. */
const ARRIVAL_MS = 20_000;
const STILL_KEY = new RegExp(`^<div class="${STILL_CLASS} ${STILL_CLASS}-([\\w-]+)"`);

interface Outputs {
  readonly length: number;
  get(index: number): { readonly data: Record<string, unknown> };
  set(index: number, output: object): void;
  add(output: object): void;
}

interface LabManager {
  has_model?(id: string): boolean;
  readonly context?: {
    readonly model?: { readonly cells?: Iterable<{ readonly id: string; outputs?: Outputs }> };
  };
}

const managerOf = (model: Model) => model.widget_manager as LabManager | undefined;
const cellsOf = (model: Model) => [...(managerOf(model)?.context?.model?.cells ?? [])];

/** For each output of a cell, the key of the widget whose still it is. */
function keysIn(outputs: Outputs | undefined): (string | undefined)[] {
  return Array.from({ length: outputs?.length ?? 0 }, (_, index) => {
    const html = outputs?.get(index).data["text/html"];
    return typeof html === "string" ? STILL_KEY.exec(html)?.[1] : undefined;
  });
}

// A cell that is out of sight is not in the page, and a console has no cells.
function hasOutput(model: Model): boolean {
  const key = model.get("key");
  if (document.getElementsByClassName(`${STILL_CLASS}-${key}`).length > 0) return true;
  return cellsOf(model).some(({ outputs }) => keysIn(outputs).includes(key));
}

/** After a reload, puts the present output in place of the one that was last saved. */
export async function restoreOutput(model: Model, port: Port): Promise<void> {
  const { cellId, data } = await port.ask<{ cellId?: string; data: Record<string, unknown> }>(
    "output",
  );
  replaceStills(model, data);
  const outputs = cellsOf(model).find(({ id }) => id === cellId)?.outputs;
  if (!outputs || hasOutput(model)) return;
  const output = { output_type: "display_data", data, metadata: {} };
  const isOfEarlierRun = (key?: string) => key !== undefined && !managerOf(model)?.has_model?.(key);
  const place = keysIn(outputs).findIndex(isOfEarlierRun);
  if (place >= 0) outputs.set(place, output);
  // Another widget may have been cleared on purpose, but a live view needs its Stop button.
  else if (model.get("kind") === "live") outputs.add(output);
}

/** In JupyterLab: watches the notebook for the model's output, as long as the port is open. */
export async function reportOutput(model: Model, port: Port): Promise<void> {
  port.on("rollCall", () => hasOutput(model) && port.tell("shown"));
  if (model.get("isRestored") && !hasOutput(model)) {
    await restoreOutput(model, port).catch(() => undefined);
  }
  if (port.signal.aborted) return;
  const dueAt = performance.now() + (model.get("isRestored") ? 0 : ARRIVAL_MS);
  let hasArrived = hasOutput(model);
  let wasThere = true;
  const timer = setInterval(() => {
    const isThere = hasOutput(model);
    hasArrived ||= isThere;
    if (!hasArrived && performance.now() < dueAt) return;
    if (wasThere && !isThere) port.tell("removed");
    wasThere = isThere;
  }, LOOK_EVERY_MS);
  port.signal.addEventListener("abort", () => clearInterval(timer));
}

/** Elsewhere: an ordinary view is there until its front end ends it. */
export function reportView(model: Model, life: AbortSignal): void {
  const line = new AbortController();
  const port = new Port(model, line.signal);
  port.on("rollCall", () => port.tell("shown"));
  life.addEventListener("abort", () => {
    port.tell("removed");
    line.abort();
  });
}
