import type { Part, Scene } from "../scene.js";
import { element, setText } from "./dom.js";
import { PictureView } from "./picture.js";
import type { Port } from "./port.js";
import type { Layer } from "./screen.js";
import { TableView } from "./table.js";

/** A chart or some lines. */
class PlainView {
  readonly element: HTMLElement;

  constructor(type: "chart" | "text") {
    this.element = element(type === "chart" ? "figure" : "div", {
      class: type === "chart" ? "chart" : "lines",
    });
  }

  show(part: Part): void {
    if (part.type === "text") setText(this.element, part.lines.join("\n"));
    if (part.type !== "chart") return;
    const source = `data:image/svg+xml,${encodeURIComponent(part.svg)}`;
    this.element.replaceChildren(
      element("img", { src: source, alt: part.caption ?? "Chart" }),
      element("figcaption", { class: "quiet" }, part.caption),
    );
  }
}

type PartView = PictureView | TableView | PlainView;

/** The browser's half of a stage. Pictures keep their zoom from one scene to the next. */
export class StageView {
  readonly #summary = element("div", { class: "title", role: "status" });
  readonly #parts = element("div", { class: "parts" });
  readonly element = element("div", { class: "stage" }, this.#summary, this.#parts);
  #views: PartView[] = [];
  #types: readonly Part["type"][] = [];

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
  show(scene: Scene): Promise<void> {
    this.arrange(scene);
    this.showText(scene);
    return this.showPictures(scene);
  }

  /** The first step of `show`: a view for each part. Tells whether any came or went. */
  arrange({ parts }: Scene): boolean {
    const types = parts.map(({ type }) => type);
    if (types.join() === this.#types.join()) return false;
    this.#dropFrom(types.length);
    for (const [index, type] of types.entries()) {
      if (type !== this.#types[index]) this.#replace(index, type);
    }
    this.#types = types;
    this.#pairTables();
    return true;
  }

  /** Shows all of an arranged scene but its pictures. */
  showText({ summary, parts }: Scene): void {
    setText(this.#summary, summary);
    this.#summary.title = summary;
    this.#summary.hidden = summary === "";
    for (const [index, part] of parts.entries()) {
      const view = this.#views[index];
      if (view instanceof TableView && part.type === "table") view.show(part);
      if (view instanceof PlainView) view.show(part);
    }
  }

  /** Shows the pictures of an arranged scene. Resolves when their frames are drawn. */
  async showPictures({ parts, version }: Scene): Promise<void> {
    const drawings = parts.map((part, index) => {
      const view = this.#views[index];
      if (!(view instanceof PictureView) || part.type !== "picture") return undefined;
      view.screen.link = this.link ?? `${this.port.name} ${JSON.stringify(part.home)}`;
      view.layers = this.layersOf(index);
      return view.show(part, version);
    });
    await Promise.all(drawings);
  }

  #replace(index: number, type: Part["type"]): void {
    const old = this.#views[index];
    let view: PartView;
    if (type === "picture") view = new PictureView(this.port, index);
    else view = type === "table" ? new TableView(this.port, index) : new PlainView(type);
    if (old instanceof PictureView) old.dispose();
    if (old) old.element.replaceWith(view.element);
    else this.#parts.append(view.element);
    this.#views[index] = view;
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
