import { countTexts, type LiveStats, rateText } from "../../runtime/live/stats.js";
import type { LiveUpdate } from "../live/protocol.js";
import { button, element, setText, showLines } from "./dom.js";
import { follow } from "./feed.js";
import type { Port } from "./port.js";
import { StageView } from "./stage.js";
import { TraceView } from "./trace.js";

/** Nobody reads numbers that change faster, and laying them out costs more than the picture. */
const FIGURES_EVERY_MS = 250;
/** A kernel that has sent nothing for this long is asked, and one that then takes as long is busy. */
const SILENCE_MS = 1000;

const BUSY = "Stale: the kernel is busy or out of reach, so this is not the newest frame.";

/** The rates and counts. They wrap, so that none is ever cut off. */
class StatsView {
  readonly element = element("div", { class: "stats" });

  show(stats: LiveStats): void {
    const texts = [{ text: rateText(stats), isTrouble: false }, ...countTexts(stats)];
    const spans = texts.map(({ text, isTrouble }) =>
      element("span", { class: isTrouble ? "trouble" : undefined }, text),
    );
    this.element.replaceChildren(...spans);
  }
}

/** The last frame that did not pass, which opens to those before it. */
class FailuresView {
  readonly #last = element("summary");
  readonly #earlier = element("div");
  readonly element = element(
    "details",
    { class: "failures", hidden: "" },
    this.#last,
    this.#earlier,
  );

  show([last, ...earlier]: readonly string[]): void {
    this.element.hidden = last === undefined;
    setText(this.#last, last === undefined ? "" : `Last not to pass: ${last}`);
    showLines(this.#earlier, earlier);
  }
}

class Buttons {
  readonly all: readonly HTMLButtonElement[];
  /** Says which variable a frame was kept as. */
  readonly kept = element("div", { class: "code", role: "status", hidden: "" });
  readonly #toggle: HTMLButtonElement;
  readonly #step: HTMLButtonElement;
  readonly #retry: HTMLButtonElement;
  readonly #keep: HTMLButtonElement;
  readonly #stop: HTMLButtonElement;
  #isRunning = false;

  constructor(port: Port) {
    const act = (action: string) => port.tell("act", action);
    this.#toggle = button("Pause", () => act(this.#isRunning ? "pause" : "resume"));
    this.#toggle.style.minWidth = "68px";
    this.#step = button("Step", () => act("step"));
    this.#retry = button("Retry", () => act("retry"));
    this.#retry.title = "Process this frame again";
    this.#keep = button("Keep frame", async () => {
      // The kernel is a few frames ahead of a moving picture.
      const which = this.#isRunning ? "The newest frame" : "This frame";
      showLines(this.kept, [`${which} is now the variable ${await port.ask<string>("keep")}`]);
    });
    this.#stop = button("Stop", () => act("stop"));
    this.all = [this.#toggle, this.#step, this.#retry, this.#keep, this.#stop];
  }

  show({ state, frame }: LiveUpdate): void {
    this.#isRunning = state === "running";
    setText(this.#toggle, this.#isRunning ? "Pause" : "Resume");
    for (const control of [this.#toggle, this.#step, this.#stop]) {
      control.disabled = state === "stopped";
    }
    this.#retry.disabled = !frame || this.#isRunning;
    this.#keep.disabled = !frame;
  }
}

class LiveWidget {
  readonly element: HTMLElement;
  readonly #stage: StageView;
  readonly #buttons: Buttons;
  readonly #stats = new StatsView();
  readonly #failures = new FailuresView();
  readonly #verdict = element("span", { class: "verdict", hidden: "" });
  readonly #frame = element("div", { class: "frame" });
  readonly #notice = element("div", { class: "notice", role: "status" });
  readonly #error = element("div", { class: "error", role: "alert" });
  readonly #charts = element("div", { class: "parts" });
  readonly #traces: TraceView[] = [];
  #shown: LiveUpdate;
  #figuresAt = -Infinity;
  #figuresTimer: ReturnType<typeof setTimeout> | undefined;
  #heardAt = performance.now();
  #askedAt: number | undefined;

  constructor(
    private readonly port: Port,
    first: LiveUpdate,
  ) {
    this.#shown = first;
    this.#stage = new StageView(port);
    this.#buttons = new Buttons(port);
    this.element = element(
      "div",
      { class: "stage live" },
      element("div", { class: "bar" }, ...this.#buttons.all, this.#verdict),
      this.#stats.element,
      this.#frame,
      this.#notice,
      this.#error,
      this.#buttons.kept,
      this.#failures.element,
      this.#charts,
      this.#stage.element,
    );
    follow(
      port,
      first,
      (update) => this.#show(update),
      (fault) => this.#complain(fault),
    );
    const timer = setInterval(() => this.#checkKernel(), SILENCE_MS / 2);
    port.signal.addEventListener("abort", () => clearInterval(timer));
  }

  async #show(update: LiveUpdate): Promise<void> {
    this.#shown = update;
    this.#heardAt = performance.now();
    const { state, frame, scene } = update;
    clearTimeout(this.#figuresTimer);
    this.#buttons.show(update);
    if (this.#stage.arrange(scene)) this.#showFigures();
    await this.#stage.showPictures(scene);
    this.#showStatus();
    showLines(this.#error, update.errors);
    const isDue = state !== "running" || performance.now() - this.#figuresAt >= FIGURES_EVERY_MS;
    if (isDue) this.#showFigures();
    else this.#figuresTimer = setTimeout(() => this.#showFigures(), FIGURES_EVERY_MS);
    Object.assign(this.element.dataset, {
      state,
      frame: frame?.number,
      timestamp: frame?.timestamp,
    });
  }

  #showStatus(): void {
    const { verdict, reason, notices, frame, state, stats, errors } = this.#shown;
    const silentSince = Math.max(this.#askedAt ?? Infinity, this.#heardAt);
    const isBusy = state === "running" && performance.now() - silentSince > SILENCE_MS;
    showLines(this.#notice, isBusy ? [BUSY, ...notices] : notices);
    // The badge keeps its place through frames that have no verdict.
    const hasVerdicts = verdict !== undefined || stats.passed + stats.failed > 0;
    this.#showVerdict(isBusy && hasVerdicts ? "STALE" : (verdict ?? ""), hasVerdicts);
    // What was thrown has a box of its own.
    const why = reason && !(verdict === "ERROR" && errors.length > 0) ? `: ${reason}` : "";
    setText(this.#frame, frame ? frame.name + why : "");
  }

  #showVerdict(word: string, isShown: boolean): void {
    setText(this.#verdict, word);
    this.#verdict.dataset.verdict = word;
    this.#verdict.hidden = !isShown;
  }

  #showFigures(): void {
    const { stats, failures, traces, failedAt, scene } = this.#shown;
    this.#figuresAt = performance.now();
    this.#stats.show(stats);
    this.#failures.show(failures);
    for (const [index, trace] of traces.entries()) {
      this.#traces[index] ??= new TraceView();
      if (this.#charts.children.length <= index) this.#charts.append(this.#traces[index].element);
      this.#traces[index].show(trace, failedAt);
    }
    this.#stage.showText(scene);
  }

  #complain(fault: string): void {
    showLines(this.#error, [`This result cannot be shown: ${fault}`]);
    this.#showVerdict("STALE", true);
  }

  /** A cell that computes freezes the view, which would look like a part that keeps passing. */
  #checkKernel(): void {
    if (this.#shown.state !== "running" || document.hidden) return;
    if (this.#askedAt !== undefined) {
      this.#showStatus();
    } else if (performance.now() - this.#heardAt > SILENCE_MS) {
      this.#askedAt = performance.now();
      const onAnswer = (): void => {
        this.#askedAt = undefined;
        this.#heardAt = performance.now();
        this.#showStatus();
      };
      this.port.ask("ping").then(onAnswer, onAnswer);
    }
  }
}

/** The widget of `live`. */
export function buildLive(port: Port, first: LiveUpdate): Node {
  return new LiveWidget(port, first).element;
}
