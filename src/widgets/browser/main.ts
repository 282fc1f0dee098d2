// The entry of the browser's bundle: anywidget's two hooks.
import { element } from "./dom.js";
import { endWithKernel, isJupyterLab, listenDirectly, replaceStills } from "./lab.js";
import { buildLive } from "./live.js";
import { type Builder, mount, mountOverStills } from "./mount.js";
import { type Model, Port } from "./port.js";
import { reportOutput, reportView, restoreOutput } from "./presence.js";
import { buildSelect } from "./select.js";
import { buildTune } from "./tune.js";
import { buildView } from "./view.js";
import { buildWebcam } from "./webcam.js";

const BUILDERS: Readonly<Record<string, Builder>> = {
  view: buildView,
  select: buildSelect,
  tune: buildTune,
  live: buildLive,
  webcam: buildWebcam,
};

function builderOf(model: Model): Builder {
  return BUILDERS[model.get("kind")] ?? (() => element("div", {}, "Unknown widget"));
}

/** Called once for each widget that the page learns of. */
export function initialize({ model }: { model: Model }): () => void {
  const life = new AbortController();
  const port = new Port(model, life.signal);
  port.tell("needsView", !isJupyterLab());
  if (isJupyterLab()) {
    if (model.get("kind") === "live") void reportOutput(model, port);
    port.on<Record<string, unknown>>("still", (data) => replaceStills(model, data));
    endWithKernel(model, life);
    // A model that has closed meanwhile is not found, and needs no view.
    listenDirectly(model, life.signal).then(
      () => {
        if (life.signal.aborted) return;
        mountOverStills(model, builderOf(model), life.signal);
        const isBehind = model.get("isRestored") && model.get("kind") !== "live";
        if (isBehind) restoreOutput(model, port).catch(() => undefined);
      },
      () => life.abort(),
    );
  }
  return () => life.abort();
}

/** Called for each ordinary widget view. */
export function render({ model, el }: { model: Model; el: HTMLElement }): () => void {
  const life = new AbortController();
  const host = el.appendChild(element("div", {}, "Waiting for the kernel…"));
  void mount(host, model, builderOf(model), life.signal);
  if (model.get("kind") === "live") reportView(model, life.signal);
  return () => life.abort();
}
