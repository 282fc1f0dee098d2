import * as v from "valibot";
import type { AnyPanel } from "../display/render.js";
import { isPlainRecord } from "../display/table.js";
import type { Host } from "../host/host.js";
import type { Image } from "../image/image.js";
import type { Mark } from "../result/marks.js";
import type { Region } from "../roi/types.js";
import { settingCode, settingsCode } from "./code.js";
import { type Content, contentOf } from "./content.js";
import { brief } from "./handle.js";
import type { Outcome, Settings, TuningState } from "./messages.js";
import type { TunedSettings } from "./settings.js";
import { Stage } from "./stage.js";
import { handler, Widget } from "./widget.js";

const aChange = v.object({
  changes: v.custom<Settings>(isPlainRecord),
  isFinal: v.boolean(),
  /** A view asks for one run at a time, so that changes never queue up behind a slow function. */
  runs: v.boolean(),
  source: v.string(),
});

const NO_PICTURE: AnyPanel = {
  type: "text",
  lines: ["There is no picture to drag the region on: use regionInput(region, { image })."],
};

function errorText(error: unknown): string {
  const { message, name } = Object(error);
  return typeof message === "string" ? `${name}: ${message}` : String(error);
}

/** The widget of `tune`: it runs the function on the latest values and shows what comes of it. */
export class Tuner {
  readonly widget: Widget;
  readonly #stage = new Stage(() => this.widget.refreshStill());
  #last: Omit<Outcome, "scene"> | undefined;
  #running: Promise<void> | undefined;
  #source: string | undefined;
  /** Counts interrupts. A run that began before the last one is disowned. */
  #epoch = 0;

  /** @param compute Gives the function's result for the present values. */
  constructor(
    host: Host,
    private readonly name: string | undefined,
    private readonly settings: TunedSettings,
    private readonly compute: () => unknown,
  ) {
    const { entry } = settings;
    const first = this.#catchUp();
    const stopListening = host.onInterrupt(() => {
      this.#epoch++;
      this.#running = undefined;
      // Otherwise a function that never ends would start again when the page is reloaded.
      if (this.#last && this.#last.settings !== settings.stored) {
        this.#last = { ...this.#last, settings: settings.stored, error: "Interrupted" };
      }
    });
    this.widget = new Widget(host, {
      kind: "tune",
      state: () => this.#state(),
      still: () => (this.#last ? this.#still() : first.then(() => this.#still())),
      onClose: () => {
        stopListening();
        entry.flush();
      },
      handlers: {
        ...this.#stage.handlers,
        set: handler(aChange, async ({ changes, isFinal, runs, source }) => {
          settings.change(changes, isFinal);
          this.#source = source;
          if (runs) await this.#catchUp();
          return entry.status;
        }),
      },
    });
    entry.onStatus = () => this.widget.send("status", entry.status);
  }

  async #state(): Promise<TuningState> {
    await this.#catchUp();
    const { name, settings } = this;
    return {
      name,
      controls: settings.specs,
      status: settings.entry.status,
      outcome: await this.#outcome(),
    };
  }

  async #outcome(): Promise<Outcome> {
    const last = this.#last ?? { settings: this.settings.stored, milliseconds: 0, places: {} };
    return { ...last, scene: await this.#stage.scene() };
  }

  #catchUp(): Promise<void> {
    if (this.#running) return this.#running;
    const running = this.#runUntilCurrent(this.#epoch).finally(() => {
      if (this.#running === running) this.#running = undefined;
    });
    this.#running = running;
    return running;
  }

  async #runUntilCurrent(epoch: number): Promise<void> {
    while (this.#last?.settings !== this.settings.stored) {
      const [settings, source, isFirst] = [this.settings.stored, this.#source, !this.#last];
      const start = performance.now();
      let [milliseconds, content, error]: [number, Content?, string?] = [0];
      try {
        const given = this.compute();
        const result = given instanceof Promise ? await given : given;
        milliseconds = performance.now() - start;
        content = contentOf(result);
      } catch (thrown) {
        milliseconds = performance.now() - start;
        error = errorText(thrown);
      }
      if (epoch !== this.#epoch) return;
      const places = this.#show(content ?? this.#stage.content);
      this.#last = { settings, source, milliseconds, error, places };
      if (isFirst) continue;
      this.widget.send("outcome", await this.#outcome());
      this.widget.refreshStill();
    }
  }

  // A region needs a picture to be dragged on, also when the function has found nothing.
  #show(content: Content): Record<string, number> {
    const regions = [...this.settings.controls].filter(([, { spec }]) => spec.type === "region");
    const panels = [...content.panels];
    const placeOf = (image: Image | undefined) =>
      panels.findIndex(
        (panel) => panel.type === "picture" && (!image || panel.image.data === image.data),
      );
    for (const [, { image }] of regions) {
      const spare =
        image ?? this.#stage.content.panels.find((panel) => panel.type === "picture")?.image;
      if (spare && placeOf(image) < 0) panels.unshift({ type: "picture", image: spare });
    }
    const places = regions.map(([key, { image }]) => [key, placeOf(image)] as const);
    if (places.some(([, place]) => place < 0) && !panels.includes(NO_PICTURE))
      panels.push(NO_PICTURE);
    // The result's own drawing of its search area would trail behind the one that is dragged.
    const drawn = regions.map(([key]) => JSON.stringify(this.settings.values[key]));
    const isOwn = (mark: Mark) =>
      mark.type === "shape" && mark.role === "area" && drawn.includes(JSON.stringify(mark.shape));
    const cleared = panels.map((panel, part): AnyPanel => {
      if (panel.type !== "picture" || !places.some(([, place]) => place === part)) return panel;
      return { ...panel, marks: panel.marks?.filter((mark) => !isOwn(mark)) };
    });
    this.#stage.show({ summary: content.summary, panels: cleared });
    return Object.fromEntries(places);
  }

  #still(): Content {
    const { specs, entry } = this.settings;
    const { settings = this.settings.stored, places = {}, error } = this.#last ?? {};
    const { summary, panels } = error ? { summary: error, panels: [] } : this.#stage.still();
    const marked = panels.map((panel, part): AnyPanel => {
      if (panel.type !== "picture") return panel;
      const regions = Object.keys(places).filter((key) => places[key] === part);
      const marks = regions.map(
        (key): Mark => ({ type: "shape", shape: settings[key] as Region, role: "area" }),
      );
      return { ...panel, marks: [...(panel.marks ?? []), ...marks] };
    });
    const values = Object.entries(specs).map(
      ([key, spec]) => `${spec.label ?? key} = ${brief(settingCode(spec, settings[key]))}`,
    );
    const heading = [this.name, values.join(", ")].filter(Boolean).join(": ");
    const lines = [summary, ...entry.status.notices].filter(Boolean);
    return {
      summary: heading || settingsCode(specs, settings),
      panels: [...(lines.length > 0 ? [{ type: "text", lines } as const] : []), ...marked],
    };
  }
}
