import type { Limits } from "../messages.js";
import { clamp, element, showLines } from "./dom.js";

/** A box to type a number in, with a slider beside it if asked. */
export class NumberField {
  readonly element: HTMLElement;
  /** Says why a typed number was not taken as it was. */
  readonly remark = element("div", { class: "quiet doubt", role: "status", hidden: "" });
  /** Whether the limits bind only the slider, so that any number may be typed. */
  isFree = false;
  readonly #box: HTMLInputElement;
  readonly #slider: HTMLInputElement;
  #limits: Limits = {};
  #value = NaN;

  /** @param onChange Told whether the user has let go, and so may be finished. */
  constructor(
    label: string,
    hasSlider: boolean,
    onChange: (value: number, isFinal: boolean) => void,
  ) {
    this.#box = element("input", { type: "number", "aria-label": label });
    this.#slider = element("input", { type: "range", "aria-label": label });
    this.element = element("div", { class: "field" }, hasSlider && this.#slider, this.#box);
    const take = (input: HTMLInputElement, isFinal: boolean) => {
      const typed = input.valueAsNumber;
      this.#show(Number.isFinite(typed) ? this.#allowed(typed) : this.#value);
      if (input === this.#box && typed !== this.#value) showLines(this.remark, [this.#why(typed)]);
      onChange(this.#value, isFinal);
    };
    // A key gives both events for one step, and a drag gives the second only at its end.
    let isDragged = false;
    for (const type of ["pointerdown", "keydown"]) {
      this.#slider.addEventListener(type, () => {
        isDragged = type === "pointerdown";
      });
    }
    this.#slider.addEventListener("input", () => take(this.#slider, !isDragged));
    this.#slider.addEventListener("change", () => isDragged && take(this.#slider, true));
    this.#box.addEventListener("change", () => take(this.#box, true));
    // JupyterLab cancels what Enter does in a cell's output, and with it the change event.
    this.#box.addEventListener("keydown", ({ key }) => key === "Enter" && take(this.#box, true));
  }

  set limits(limits: Limits) {
    this.#limits = limits;
    this.#box.step = "any";
    for (const input of this.isFree ? [this.#slider] : [this.#box, this.#slider]) {
      input.min = String(limits.min ?? "");
      input.max = String(limits.max ?? "");
      input.step = String(limits.step ?? "any");
    }
    this.#slider.value = String(this.#value);
  }

  get value(): number {
    return this.#value;
  }

  // Setting the same value again must not wipe what the user is typing.
  set value(value: number) {
    if (value !== this.#value) this.#show(value);
  }

  #show(value: number): void {
    if (value !== this.#value) this.remark.hidden = true;
    this.#value = value;
    this.#box.value = this.#slider.value = String(value);
  }

  #why(typed: number): string {
    const { min = -Infinity, max = Infinity, step } = this.#limits;
    const used = `so ${this.#value} is used`;
    if (!Number.isFinite(typed)) return `That is not a number, ${used}`;
    if (typed < min) return `${typed} is below the least value, ${used}`;
    if (typed > max) return `${typed} is above the greatest value, ${used}`;
    return `${typed} is not on a step of ${step}, ${used}`;
  }

  // A whole step is a rule, as for odd sizes. A fractional one only says how far the slider moves.
  #allowed(value: number): number {
    if (this.isFree) return value;
    const { min = -Infinity, max = Infinity, step } = this.#limits;
    const bounded = clamp(value, min, max);
    if (step === undefined || !Number.isInteger(step)) return bounded;
    const origin = this.#limits.min ?? 0;
    const stepped = origin + Math.round((bounded - origin) / step) * step;
    return stepped > max ? stepped - step : stepped;
  }
}
