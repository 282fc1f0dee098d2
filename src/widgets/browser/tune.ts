import { settingsCode } from "../code.js";
import type { Outcome, SaveStatus, Settings, TuningState } from "../messages.js";
import { type ControlView, controlView } from "./controls.js";
import { button, codeCopier, element, showLines } from "./dom.js";
import { latest, type Port } from "./port.js";
import { StageView } from "./stage.js";
import { StatusView } from "./status.js";

const durationText = (milliseconds: number): string =>
  milliseconds < 1000
    ? `${Number(milliseconds.toPrecision(milliseconds < 100 ? 2 : 3))} ms`
    : `${(milliseconds / 1000).toFixed(1)} s`;

class TuneView {
  readonly element: HTMLElement;
  readonly #controls = new Map<string, ControlView>();
  readonly #stage: StageView;
  readonly #status: StatusView;
  readonly #error = element("div", { class: "error", role: "alert", hidden: "" });
  readonly #time = element("span", { class: "quiet time" });
  readonly #copier;
  #settings: Settings = {};
  /** What the next run has to tell the kernel. */
  #unsent: Settings = {};
  #isFinal = true;
  #isWaiting = false;

  constructor(
    private readonly port: Port,
    state: TuningState,
  ) {
    const specs = Object.entries(state.controls);
    for (const [key, spec] of specs) {
      this.#controls.set(
        key,
        controlView(key, spec, (value, isFinal) => this.#change({ [key]: value }, isFinal)),
      );
    }
    this.#stage = new StageView(port);
    this.#status = new StatusView(port, state.status);
    this.#copier = codeCopier(() => settingsCode(state.controls, this.#settings));
    const reset = button("Reset", () => {
      const initial = Object.fromEntries(specs.map(([key, spec]) => [key, spec.initial]));
      this.#showSettings(initial);
      this.#change(initial, true);
    });
    const side = element(
      "div",
      { class: "side" },
      state.name && element("div", { class: "title" }, state.name),
      ...[...this.#controls.values()].map((control) => control.element),
      element(
        "div",
        { class: "bar" },
        reset,
        this.#copier.button,
        element("span", { class: "grow" }),
        this.#time,
      ),
      this.#copier.line,
      this.#status.line,
      this.#status.notices,
    );
    const outcome = element("div", { class: "outcome" }, this.#stage.element, this.#error);
    this.element = element("div", { class: "tune" }, side, outcome);
    this.#showSettings(state.outcome.settings);
    this.#show(state.outcome);
    port.on<Outcome>("outcome", (next) => this.#show(next));
  }

  #showSettings(settings: Settings): void {
    this.#settings = settings;
    for (const [key, control] of this.#controls) control.show(settings[key]);
  }

  #show({ settings, source, milliseconds, error, scene, places }: Outcome): void {
    if (source !== this.port.name && !this.#isWaiting) this.#showSettings(settings);
    this.#time.textContent = durationText(milliseconds);
    showLines(this.#error, error === undefined ? [] : [error]);
    this.#stage.element.classList.toggle("stale", error !== undefined);
    this.#stage.layersOf = (part) =>
      [...this.#controls].flatMap(([key, { editor }]) =>
        editor && places[key] === part ? [editor] : [],
      );
    void this.#stage.show(scene);
  }

  #change(changes: Settings, isFinal: boolean): void {
    const before = JSON.stringify(this.#settings);
    this.#settings = { ...this.#settings, ...changes };
    this.#unsent = { ...this.#unsent, ...changes };
    this.#isFinal = isFinal;
    this.#copier.line.hidden = true;
    // A cell that is run next has to see the values, so they do not wait for the run under way.
    if (isFinal && this.#isWaiting) {
      this.port.tell("set", { changes, isFinal, runs: false, source: this.port.name });
    }
    if (!this.#isWaiting || JSON.stringify(this.#settings) !== before) this.#run();
  }

  readonly #run = latest(
    async () => {
      const change = {
        changes: this.#unsent,
        isFinal: this.#isFinal,
        runs: true,
        source: this.port.name,
      };
      this.#unsent = {};
      this.#setWaiting(true);
      this.#status.show(
        await this.port.ask<SaveStatus>("set", change).finally(() => this.#setWaiting(false)),
      );
    },
    (error) => showLines(this.#error, [error.message]),
  );

  #setWaiting(isWaiting: boolean): void {
    this.#isWaiting = isWaiting;
    this.element.ariaBusy = String(isWaiting);
  }
}

/** The widget of `tune`. */
export function buildTune(port: Port, state: TuningState): Node {
  return new TuneView(port, state).element;
}
