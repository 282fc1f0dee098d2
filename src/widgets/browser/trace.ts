import { significant } from "../../result/numbers.js";
import { TRACE_LENGTH, type Trace } from "../../runtime/live/stats.js";
import { element } from "./dom.js";

const [WIDTH, HEIGHT, MARGIN] = [2 * TRACE_LENGTH, 56, 4];

const brief = (value: number): string => significant(value, 5);

/** A rolling chart, with the failing frames shaded. */
export class TraceView {
  readonly #canvas = element("canvas", { width: 2 * WIDTH, height: 2 * HEIGHT, role: "img" });
  readonly #caption = element("figcaption", { class: "quiet" });
  readonly element = element("figure", { class: "trace" }, this.#caption, this.#canvas);

  show({ name, values }: Trace, failures: readonly boolean[]): void {
    const known = values.filter((value) => value !== null);
    const [low, high, last] = [Math.min(...known), Math.max(...known), values.at(-1) ?? null];
    const range = known.length > 0 ? ` (${brief(low)} to ${brief(high)})` : "";
    const caption = `${name}: ${last === null ? "none" : brief(last)}${range}`;
    this.#caption.textContent = this.#canvas.ariaLabel = caption;

    const pen = this.#canvas.getContext("2d");
    if (!pen) return;
    const step = WIDTH / TRACE_LENGTH;
    const xOf = (at: number) => WIDTH - (values.length - at) * step;
    const yOf = (value: number) =>
      high > low ? MARGIN + ((high - value) / (high - low)) * (HEIGHT - 2 * MARGIN) : HEIGHT / 2;
    pen.reset();
    pen.scale(2, 2);
    pen.fillStyle = "#e5484d40";
    for (const [at, failed] of failures.entries())
      if (failed) pen.fillRect(xOf(at), 0, step, HEIGHT);
    for (const [at, value] of values.entries()) {
      if (value === null) continue;
      if ((values[at - 1] ?? null) === null) pen.moveTo(xOf(at), yOf(value));
      pen.lineTo(xOf(at) + step / 2, yOf(value));
    }
    Object.assign(pen, { strokeStyle: "#3b82f6", lineWidth: 1.5, lineJoin: "round" });
    pen.stroke();
  }
}
