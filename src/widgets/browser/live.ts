import { type LiveUpdate, statsText } from "../live/protocol.js";
import { button, element, setText, showLines } from "./dom.js";
import { follow } from "./feed.js";
import type { Port } from "./port.js";
import { StageView } from "./stage.js";
import { TraceView } from "./trace.js";

/** Nobody reads numbers that change faster, and laying them out costs more than the picture. */
const FIGURES_EVERY_MS = 250;

/** The widget of `live`. */
export function buildLive(port: Port, first: LiveUpdate): Node {
  let shown = first;
  let figuresAt = -Infinity;
  let figuresTimer: ReturnType<typeof setTimeout> | undefined;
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

  function showFigures(): void {
    const { frame, failures, scene } = shown;
    figuresAt = performance.now();
    setText(stats, frame ? `Frame ${frame.number} · ${statsText(shown.stats)}` : "");
    for (const [index, trace] of shown.traces.entries()) {
      traces[index] ??= new TraceView();
      if (charts.children.length <= index) charts.append(traces[index].element);
      traces[index].show(trace, failures);
    }
    stage.showText(scene);
  }

  async function show(update: LiveUpdate): Promise<void> {
    shown = update;
    const { state, frame } = update;
    clearTimeout(figuresTimer);
    setText(toggle, state === "running" ? "Pause" : "Resume");
    for (const control of [toggle, step, stop]) control.disabled = state === "stopped";
    [retry.disabled, keep.disabled] = [!frame || state === "running", !frame];
    showLines(notice, update.notice ? [update.notice] : []);
    showLines(error, update.error ? [update.error] : []);
    const isRearranged = stage.arrange(update.scene);
    if (isRearranged) showFigures();
    await stage.showPictures(update.scene);
    const word = update.verdict === undefined ? "" : update.verdict ? "PASS" : "FAIL";
    setText(verdict, word);
    verdict.dataset.verdict = word;
    verdict.hidden = update.stats.passed + update.stats.failed === 0;
    const isDue = state !== "running" || performance.now() - figuresAt >= FIGURES_EVERY_MS;
    if (isDue) showFigures();
    else figuresTimer = setTimeout(showFigures, FIGURES_EVERY_MS);
    Object.assign(root.dataset, { state, frame: frame?.number, timestamp: frame?.timestamp });
  }

  follow(port, first, show, (fault) => showLines(error, [`This result cannot be shown: ${fault}`]));
  return root;
}
