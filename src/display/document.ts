import { canvasLibrary } from "./canvas-library.js";

let shared: Promise<Document> | undefined;

async function createDocument(): Promise<Document> {
  const { SVGElement, Window } = await import("happy-dom");
  // Plot assigns its `style` option as a string, which browsers allow and this DOM does not.
  Object.defineProperty(SVGElement.prototype, "style", {
    set(this: Element, text: string) {
      this.setAttribute("style", text);
    },
  });
  const document = new Window().document as unknown as Document;
  const createElement = document.createElement.bind(document);
  // Colour ramps and rasters are painted on a canvas, which this DOM cannot do by itself.
  return Object.assign(document, {
    createElement: (tag: string) =>
      tag === "canvas" ? canvasLibrary().createCanvas(1, 1) : createElement(tag),
  });
}

/** The document to pass to Observable Plot as its `document` option. Loaded on first use. */
export function plotDocument(): Promise<Document> {
  shared ??= createDocument();
  return shared;
}
