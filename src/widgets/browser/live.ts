import { type LiveUpdate, statsText } from "../live/protocol.js";
import { button, element, showLines } from "./dom.js";
import type { Port } from "./port.js";
import { StageView } from "./stage.js";
import { TraceView } from "./trace.js";

/** One update is drawn while the next is on its way. More would only add delay. */
const UPDATES_IN_FLIGHT = 2;

/** Resolves before the next paint, so never while the tab is hidden. */
const nextPaint = () => new Promise(requestAnimationFrame);

/** The widget of `live`. */
export function buildLive(port: Port, first: LiveUpdate): Node {
  let shown = first;
  let drawnVersion = first.version;
  const stage = new StageView(port);
  const act = (action: string) => () => port.tell("act", action);
  const toggle = button("Pause", () => act(shown.state === "running" ? "pause" : "resume")());
  const [step, retry] = [button("Step", act("step")), button("Retry", act("retry"))];
  const stop = button("Stop", act("stop"));
  const kept = element("div", { class: "code", role: "status", hidden: "" });
  const keep = button("Keep frame", async () => {
    const name = await port.ask<string>("keep");
    showLines(kept, [`This frame is now the variable ${name}`]);
  });
  retry.title = "Process this frame again";
  toggle.style.minWidth = "68px";
  const verdict = element("span", { class: "verdict" });
  const stats = element("span", { class: "quiet grow readout stats" });
  const notice = element("div", { class: "notice", role: "status" });
  const error = element("div", { class: "error", role: "alert" });
  const charts = element("div", { class: "parts" });
  const traces: TraceView[] = [];
  const bar = element("div", { class: "bar" }, toggle, step, retry, keep, stop, verdict, stats);
  const root = element(
    "div",
    { class: "stage live" },
    bar,
    notice,
    error,
    kept,
    charts,
    stage.element,
  );

  async function show(update: LiveUpdate): Promise<void> {
    shown = update;
    const { state, frame } = update;
    toggle.textContent = state === "running" ? "Pause" : "Resume";
    for (const control of [toggle, step, stop]) control.disabled = state === "stopped";
    [retry.disabled, keep.disabled] = [!frame || state === "running", !frame];
    verdict.textContent = update.verdict === undefined ? "" : update.verdict ? "PASS" : "FAIL";
    verdict.dataset.verdict = verdict.textContent;
    verdict.hidden = update.stats.passed + update.stats.failed === 0;
    stats.textContent = frame ? `Frame ${frame.number} · ${statsText(update.stats)}` : "";
    showLines(notice, update.notice ? [update.notice] : []);
    showLines(error, update.error ? [update.error] : []);
    for (const [index, trace] of update.traces.entries()) {
      traces[index] ??= new TraceView();
      if (charts.children.length <= index) charts.append(traces[index].element);
      traces[index].show(trace, update.failures);
    }
    await stage.show(update.scene);
    // A later update with nothing to decode may have overtaken this one.
    if (update.version < drawnVersion) return;
    drawnVersion = update.version;
    Object.assign(root.dataset, { state, frame: frame?.number, timestamp: frame?.timestamp });
  }

  async function follow(): Promise<void> {
    while (!port.signal.aborted) {
      try {
        const update = await port.ask<LiveUpdate>("next", {
          view: port.name,
          after: shown.version,
        });
        if (update.version > shown.version) await show(update);
      } catch (fault) {
        const { message } = fault as Error;
        // An interrupt drops every question, so what was sent as its answer has to be fetched anew.
        if (message === "Interrupted") await port.ask<LiveUpdate>("state").then(show, console.warn);
        else showLines(error, [`This result cannot be shown: ${message}`]);
      }
      await nextPaint();
    }
  }

  void show(first);
  for (let i = 0; i < UPDATES_IN_FLIGHT; i++) void follow();
  return root;
}
