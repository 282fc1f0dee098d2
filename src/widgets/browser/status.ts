import type { SaveStatus } from "../messages.js";
import { button, element, setText, showLines } from "./dom.js";
import type { Port } from "./port.js";

/** Says whether a widget's values are saved, and shows the recipe's notices. */
export class StatusView {
  readonly #text = element("span", { class: "quiet" });
  readonly #save: HTMLElement;
  readonly line: HTMLElement;
  readonly notices = element("div", { class: "notice", role: "status" });
  #status: SaveStatus;
  #doubt: string | undefined;

  /** @param onSave Saves what is on show as it is. */
  constructor(port: Port, first: SaveStatus, onSave: () => void) {
    this.#save = button("Save", onSave);
    this.line = element("span", { class: "bar saving" }, this.#text, this.#save);
    this.#status = first;
    this.show(first);
    port.on<SaveStatus>("status", (status) => this.show(status));
  }

  /** Takes the line's place while what is on show is not what the kernel has. */
  set doubt(doubt: string | undefined) {
    this.#doubt = doubt;
    this.show(this.#status);
  }

  show(status: SaveStatus): void {
    this.#status = status;
    setText(this.#text, this.#doubt ?? status.line);
    this.#text.classList.toggle("doubt", this.#doubt !== undefined);
    this.#save.hidden = !status.canSave || this.#doubt !== undefined;
    showLines(this.notices, status.notices);
  }
}
