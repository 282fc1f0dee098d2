import { settingsCode } from "../code.js";
import type { Outcome, SaveStatus, Settings, TuningState } from "../messages.js";
import { type ControlView, controlView } from "./controls.js";
import { button, codeCopier, element, showLines } from "./dom.js";
import { Overdue } from "./overdue.js";
import { latest, type Port } from "./port.js";
import { StageView } from "./stage.js";
import { StatusView } from "./status.js";

const durationText = (milliseconds: number): string =>
  milliseconds < 1000
    ? `${Number(milliseconds.toPrecision(milliseconds < 100 ? 2 : 3))} ms`
    : `${(milliseconds / 1000).toFixed(1)} s`;

const MOST_UNDOS = 200;

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

class TuneView {
  readonly element: HTMLElement;
  readonly #controls = new Map<string, ControlView>();
  readonly #stage: StageView;
  readonly #status: StatusView;
  readonly #error = element("div", { class: "error", role: "alert", hidden: "" });
  readonly #time = element("span", { class: "quiet time" });
  readonly #copier;
  readonly #undo = button("Undo", () => this.#takeBack());
  readonly #overdue = new Overdue((isOverdue) => this.#showOverdue(isOverdue));
  /** What the controls show. */
  #settings: Settings = {};
  /** The same, as it was before the drag that is under way. */
  #settled: Settings = {};
  /** For each change, the earlier values of the controls that it moved. */
  #past: Settings[] = [];
  /** What the kernel has been told, and has not answered. */
  #sent: Settings = {};
  /** What the next run has to tell the kernel. */
  #unsent: Settings = {};
  #isFinal = true;
  #isWaiting = false;
  /** The kernel has said that the result is about to be replaced. */
  #isBehind = false;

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
    this.#status = new StatusView(port, state.status, () => this.#save());
    this.#undo.disabled = true;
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
        this.#undo,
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
    this.#show(state.outcome);
    port.on<Outcome>("outcome", (next) => this.#show(next));
    port.on("behind", () => this.#setWaiting(this.#isWaiting, true));
    // Undoing would put one product's values in another's recipe.
    port.on("changeover", () => this.#setPast([]));
  }

  #showSettings(settings: Settings): void {
    for (const [key, value] of Object.entries(settings)) this.#controls.get(key)?.show(value);
  }

  #show({ settings, milliseconds, error, scene, places }: Outcome): void {
    // The controls take what was changed elsewhere, but not an echo of the user's earlier moves.
    const own = { ...this.#sent, ...this.#unsent };
    const news = Object.fromEntries(
      Object.entries(settings).filter(
        ([key, value]) => !Object.hasOwn(own, key) && !isSame(value, this.#settings[key]),
      ),
    );
    this.#showSettings(news);
    this.#settings = { ...this.#settings, ...news };
    this.#settled = { ...this.#settled, ...news };
    this.#setWaiting(this.#isWaiting, false);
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
    const earlier = Object.entries(this.#settled).filter(
      ([key, value]) => Object.hasOwn(changes, key) && !isSame(value, changes[key]),
    );
    if (isFinal && earlier.length > 0) {
      this.#setPast([...this.#past.slice(1 - MOST_UNDOS), Object.fromEntries(earlier)]);
    }
    this.#apply(changes, isFinal);
  }

  #takeBack(): void {
    const earlier = this.#past.at(-1);
    if (!earlier) return;
    this.#setPast(this.#past.slice(0, -1));
    this.#showSettings(earlier);
    this.#apply(earlier, true);
  }

  #setPast(past: Settings[]): void {
    this.#past = past;
    this.#undo.disabled = past.length === 0;
  }

  #apply(changes: Settings, isFinal: boolean): void {
    const before = this.#settings;
    this.#settings = { ...before, ...changes };
    if (isFinal) this.#settled = this.#settings;
    this.#isFinal = isFinal;
    this.#copier.line.hidden = true;
    // A cell that is run next has to see the values, so they do not wait for the run under way.
    if (isFinal && this.#isWaiting) this.port.tell("set", { changes, isFinal, runs: false });
    if (this.#isWaiting && isSame(this.#settings, before)) return;
    this.#unsent = { ...this.#unsent, ...changes };
    this.#run();
  }

  readonly #run = latest(
    async () => {
      [this.#sent, this.#unsent] = [this.#unsent, {}];
      const change = { changes: this.#sent, isFinal: this.#isFinal, runs: true };
      this.#setWaiting(true, this.#isBehind);
      try {
        this.#status.show(await this.port.ask<SaveStatus>("set", change));
      } finally {
        this.#sent = {};
        this.#setWaiting(false, this.#isBehind);
      }
    },
    (error) => showLines(this.#error, [error.message]),
  );

  #save(): void {
    this.port.ask<SaveStatus>("save").then(
      (status) => this.#status.show(status),
      (error) => showLines(this.#error, [error.message]),
    );
  }

  #setWaiting(isWaiting: boolean, isBehind: boolean): void {
    [this.#isWaiting, this.#isBehind] = [isWaiting, isBehind];
    this.#overdue.isWaiting = isWaiting || isBehind;
    this.element.ariaBusy = String(isWaiting || isBehind);
  }

  #showOverdue(isOverdue: boolean): void {
    const doubt = "Waiting for the kernel: the result is for earlier values";
    this.#status.doubt = isOverdue ? doubt : undefined;
    this.#stage.element.classList.toggle("overdue", isOverdue);
  }
}

/** The widget of `tune`. */
export function buildTune(port: Port, state: TuningState): Node {
  return new TuneView(port, state).element;
}
