import type { SaveStatus } from "../messages.js";
import { element, showLines } from "./dom.js";
import type { Port } from "./port.js";

/** Says whether a widget's values are saved, and shows the recipe's notices. */
export class StatusView {
  readonly line = element("span", { class: "quiet" });
  readonly notices = element("div", { class: "notice", role: "status" });

  constructor(port: Port, first: SaveStatus) {
    this.show(first);
    port.on<SaveStatus>("status", (status) => this.show(status));
  }

  show({ line, notices }: SaveStatus): void {
    this.line.textContent = line;
    showLines(this.notices, notices);
  }
}
