import { shortNumber } from "../../display/draw/numbers.js";
import type { PaletteName } from "../../result/look.js";
import type { Adjustment, Frame, PicturePart } from "../scene.js";
import { button, element, setText, showLines } from "./dom.js";
import { NumberField } from "./fields.js";
import type { Port } from "./port.js";

const PALETTES: readonly PaletteName[] = [
  "gray",
  "viridis",
  "rainbow",
  "temperature",
  "gradient",
  "binary",
];

const LARGEST_FLOAT = 3.5e38;

/** Integers and their halves stay exact, and the rest get the digits of a 32-bit float. */
const withoutDust = (value: number): number =>
  Number.isInteger(2 * value) ? value : Number(value.toPrecision(7));

interface Extremes {
  readonly low: number;
  readonly high: number;
}

/** Window, level and palette for one picture, and its colour bar. */
export class LookPanel {
  readonly #ends = [element("span"), element("span")] as const;
  readonly #ramp = element("div", { class: "ramp" });
  readonly colorBar = element(
    "div",
    { class: "bar quiet", hidden: "" },
    this.#ends[0],
    this.#ramp,
    this.#ends[1],
  );
  readonly element = element("div", { class: "look", hidden: "" });
  readonly #level = new NumberField("Level", true, () => this.#takeRange());
  readonly #window = new NumberField("Window", true, () => this.#takeRange());
  readonly #palette = element(
    "select",
    { "aria-label": "Palette" },
    element("option", { value: "" }, "as given"),
    ...PALETTES.map((name) => element("option", {}, name)),
  );
  readonly #stretch = button("Stretch", async () => {
    const { low, high } = await this.#extremes();
    this.#showRange([low, high]);
    this.#adjust({ range: [low, high] });
  });
  readonly #remark = element("div", { class: "quiet doubt", role: "status", hidden: "" });
  readonly #rangeRows = [
    element("span", {}, "Level"),
    this.#level.element,
    element("span", {}, "Window"),
    this.#window.element,
  ];
  #part: PicturePart | undefined;
  #range: readonly [number, number] = [0, 255];

  adjustment: Adjustment = {};

  constructor(
    private readonly port: Port,
    private readonly index: number,
    private readonly onChange: () => void,
  ) {
    this.#level.isFree = this.#window.isFree = true;
    const reset = button("Restore", () => {
      this.#palette.value = "";
      this.#showRange(this.#range);
      this.#adjust({ palette: undefined, range: undefined });
    });
    this.#palette.addEventListener("change", () =>
      this.#adjust({ palette: PALETTES.find((name) => name === this.#palette.value) }),
    );
    const actions = element("div", { class: "bar" }, this.#palette, this.#stretch, reset);
    this.element.append(...this.#rangeRows, element("span", {}, "Colours"), actions, this.#remark);
  }

  setPicture(part: PicturePart): void {
    this.#part = part;
    this.#palette.hidden = !part.takesPalette;
    for (const row of [...this.#rangeRows, this.#stretch]) row.hidden = !part.takesRange;
  }

  setFrame({ range, colors, request }: Pick<Frame, "range" | "colors" | "request">): void {
    const isAdjusted = this.#part?.takesRange && (request.range ?? request.palette);
    this.colorBar.hidden = !(this.#part?.needsColorBar || isAdjusted);
    if (!this.adjustment.range && this.#remark.hidden) this.#showRange(range);
    if (this.colorBar.hidden) return;
    this.#ramp.style.background = `linear-gradient(to right, ${colors.join()})`;
    setText(this.#ends[0], shortNumber(range[0]));
    setText(this.#ends[1], shortNumber(range[1]));
  }

  async open(isOpen: boolean): Promise<void> {
    if (isOpen) {
      const found = await this.#extremes();
      const [low, high] = [
        Math.min(found.low, this.#range[0]),
        Math.max(found.high, this.#range[1]),
      ];
      const step = 10 ** Math.floor(Math.log10((high - low || 1) / 200));
      const min = Number((Math.floor(low / step) * step).toPrecision(12));
      this.#level.limits = { min, max: high, step };
      this.#window.limits = { min: step, max: 2 * (high - low) || 1, step };
    }
    this.element.hidden = !isOpen;
  }

  async #extremes(): Promise<Extremes> {
    return (
      (await this.port.ask<Extremes | null>("extremes", { part: this.index })) ?? {
        low: 0,
        high: 1,
      }
    );
  }

  #showRange(range: readonly [number, number]): void {
    const [low, high] = range;
    this.#range = range;
    this.#level.value = withoutDust((low + high) / 2);
    this.#window.value = withoutDust(high - low);
    this.#remark.hidden = true;
  }

  #takeRange(): void {
    const [level, half] = [this.#level.value, this.#window.value / 2];
    const isValid = half > 0 && Math.abs(level) + half <= LARGEST_FLOAT;
    const fault = half > 0 ? "that is beyond any pixel's value" : "the window must be above 0";
    showLines(this.#remark, isValid ? [] : [`Not applied: ${fault}`]);
    if (!isValid) return;
    this.#range = [level - half, level + half];
    this.#adjust({ range: this.#range });
  }

  #adjust(change: Adjustment): void {
    this.adjustment = { ...this.adjustment, ...change };
    this.onChange();
  }
}
