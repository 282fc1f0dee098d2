import type { MimeBundle } from "../host/host.js";
import type { Panel } from "./panels.js";

/** What a value says to show. `display` decides how it looks. */
export interface Presentation {
  /** One line of text, which is all that a terminal gets. */
  readonly summary: string;
  readonly panels: readonly Panel[];
}

/** The method that gives a value's MIME bundle to any Jupyter kernel. */
export const DISPLAY: unique symbol = Symbol.for("Jupyter.display");

/** The method by which an instance of one of our classes gives its {@link Presentation}. */
export const PRESENT: unique symbol = Symbol.for("graticule.present");

type Renderer = (presentation: Presentation) => Promise<MimeBundle>;

let renderer: Renderer = async ({ summary }) => ({ "text/plain": summary });

/** Lets `display` supply the drawing, so that no algorithm has to import it. */
export function setRenderer(draw: Renderer): void {
  renderer = draw;
}

/** Draws a presentation. */
export function render(presentation: Presentation): Promise<MimeBundle> {
  return renderer(presentation);
}
