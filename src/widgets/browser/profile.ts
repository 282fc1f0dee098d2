import type { Line } from "../../roi/types.js";
import type { Profile } from "../scene.js";
import { element } from "./dom.js";
import { Overdue } from "./overdue.js";
import { latest, type Port } from "./port.js";
import { RegionEditor } from "./roi/editor.js";
import type { Screen } from "./screen.js";

const SVG = "http://www.w3.org/2000/svg";
const LINE_COLOR = "#3d9bff";
const CHANNEL_COLORS = ["#e5484d", "#22a559", "#3b82f6"];

/** A line that the user drags, and the chart of the values along it. */
export class ProfileTool extends RegionEditor {
  readonly #chart = document.createElementNS(SVG, "svg");
  readonly #summary = element("div", { class: "quiet" });
  readonly element = element("div", { class: "profile", hidden: "" }, this.#chart, this.#summary);

  readonly #overdue = new Overdue((isOverdue) => {
    this.element.classList.toggle("overdue", isOverdue);
    if (isOverdue) this.#summary.textContent = "Waiting for the kernel";
  });

  constructor(
    private readonly port: Port,
    private readonly index: number,
  ) {
    super({ color: LINE_COLOR, isNeeded: true });
    this.onChange = () => this.refresh();
    this.#chart.setAttribute("viewBox", "0 -0.06 1 1.12");
    this.#chart.setAttribute("preserveAspectRatio", "none");
    this.#chart.setAttribute("role", "img");
    this.#chart.ariaLabel = "Values along the line";
  }

  get isOn(): boolean {
    return !this.element.hidden;
  }

  /** Switches it on, with a line across the middle of the screen, or off. */
  open(isOn: boolean, screen: Screen): void {
    const [x, y] = [Math.round(screen.centre.x), Math.round(screen.centre.y)];
    const reach = Math.ceil(Math.min(screen.width, screen.height) / screen.scale / 3);
    this.element.hidden = !isOn;
    this.region = { type: "line", start: { x: x - reach, y }, end: { x: x + reach, y } };
    this.refresh();
    screen.redraw();
  }

  /** Reads the values again. */
  readonly refresh = latest(async () => {
    if (!this.isOn) return;
    const { start, end } = this.region as Line;
    this.#overdue.isWaiting = true;
    const profile = await this.port
      .ask<Profile | null>("profile", { part: this.index, start, end })
      .finally(() => {
        this.#overdue.isWaiting = false;
      });
    if (profile) this.#plot(profile);
  });

  #plot({ channels, length, span }: Profile): void {
    const known = channels.flat().filter((value) => value !== null);
    const [low, high] = [Math.min(...known), Math.max(...known)];
    const paths = channels.map((values, channel) => {
      const steps = values.map((value, at) => {
        if (value === null) return "";
        const y = high > low ? (high - value) / (high - low) : 0.5;
        return `${typeof values[at - 1] === "number" ? "L" : "M"}${at / (values.length - 1)} ${y}`;
      });
      const path = document.createElementNS(SVG, "path");
      path.setAttribute("d", steps.join(""));
      path.setAttribute("stroke", (channels.length > 1 && CHANNEL_COLORS[channel]) || LINE_COLOR);
      return path;
    });
    this.#chart.replaceChildren(...paths);
    this.#summary.textContent = `Profile over ${length}: ${span}`;
  }
}
