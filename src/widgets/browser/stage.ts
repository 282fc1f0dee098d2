import type { Part, Scene } from "../scene.js";
import { element } from "./dom.js";
import { PictureView } from "./picture.js";
import type { Port } from "./port.js";
import type { Layer } from "./screen.js";
import { TableView } from "./table.js";

type PartView = PictureView | TableView | { readonly element: HTMLElement };

function plainView(part: Part): PartView {
  if (part.type !== "chart") {
    const lines = part.type === "text" ? part.lines : [];
    return { element: element("div", { class: "lines" }, lines.join("\n")) };
  }
  const source = `data:image/svg+xml,${encodeURIComponent(part.svg)}`;
  const chart = element("img", { src: source, alt: part.caption ?? "Chart" });
  const caption = element("figcaption", { class: "quiet" }, part.caption);
  return { element: element("figure", { class: "chart" }, chart, caption) };
}

/** The browser's half of a stage. Pictures keep their zoom from one scene to the next. */
export class StageView {
  readonly #summary = element("div", { class: "title", role: "status" });
  readonly #parts = element("div", { class: "parts" });
  readonly element = element("div", { class: "stage" }, this.#summary, this.#parts);
  #views: PartView[] = [];

  /** Gives what the user can drag on the picture at a position among the parts. */
  layersOf: (part: number) => readonly Layer[] = () => [];

  /** @param link Stages with the same link share their zoom and pan. */
  constructor(
    private readonly port: Port,
    private readonly link?: string,
  ) {
    port.signal.addEventListener("abort", () => this.#dropFrom(0));
  }

  /** The pictures on show. */
  get pictures(): PictureView[] {
    return this.#views.filter((view) => view instanceof PictureView);
  }

  /** Shows a scene. Resolves when the frames that came with it are drawn. */
  async show(scene: Scene): Promise<void> {
    this.#summary.textContent = this.#summary.title = scene.summary;
    this.#summary.hidden = scene.summary === "";
    this.#dropFrom(scene.parts.length);
    const drawings = scene.parts.map((part, index) => {
      const view = this.#viewFor(part, index);
      if (view instanceof TableView && part.type === "table") view.show(part);
      if (!(view instanceof PictureView) || part.type !== "picture") return undefined;
      view.screen.link = this.link ?? `${this.port.name} ${JSON.stringify(part.home)}`;
      view.layers = this.layersOf(index);
      return view.show(part, scene.version);
    });
    this.#pairTables();
    await Promise.all(drawings);
  }

  #viewFor(part: Part, index: number): PartView {
    const old = this.#views[index];
    if (part.type === "picture" && old instanceof PictureView) return old;
    if (part.type === "table" && old instanceof TableView) return old;
    let view: PartView;
    if (part.type === "picture") view = new PictureView(this.port, index);
    else view = part.type === "table" ? new TableView(this.port, index) : plainView(part);
    if (old instanceof PictureView) old.dispose();
    if (old) old.element.replaceWith(view.element);
    else this.#parts.append(view.element);
    this.#views[index] = view;
    return view;
  }

  #dropFrom(index: number): void {
    for (const view of this.#views.splice(index)) {
      if (view instanceof PictureView) view.dispose();
      view.element.remove();
    }
  }

  // The rows of marks point into the first table after their picture.
  #pairTables(): void {
    let waiting: PictureView[] = [];
    for (const view of this.#views) {
      if (view instanceof PictureView) {
        view.onRow = undefined;
        waiting.push(view);
      }
      if (!(view instanceof TableView)) continue;
      const pictures = waiting;
      waiting = [];
      for (const picture of pictures) picture.onRow = (row) => view.light(row);
      view.onRow = (row, isChosen) => {
        for (const picture of pictures) picture.light(row, isChosen);
      };
    }
  }
}
