import { PAGE_ROWS, type TablePart } from "../scene.js";
import { button, clamp, element, setText } from "./dom.js";
import { latest, type Port } from "./port.js";

const count = (value: number): string => value.toLocaleString("en-US");

// Cells are kept from one table to the next, as new ones would all need their style worked out.
function fillSection(
  section: HTMLTableSectionElement,
  tag: "th" | "td",
  rows: TablePart["rows"],
  numeric: readonly boolean[],
): void {
  while (section.rows.length > rows.length) section.deleteRow(-1);
  for (const [row, texts] of rows.entries()) {
    const line = section.rows[row] ?? section.insertRow();
    while (line.cells.length > texts.length) line.deleteCell(-1);
    for (const [column, text] of texts.entries()) {
      const cell = line.cells[column] ?? line.appendChild(element(tag));
      cell.classList.toggle("number", numeric[column] === true);
      setText(cell, text);
    }
  }
}

/** A table of any length, a page at a time. */
export class TableView {
  readonly #head = element("thead");
  readonly #body = element("tbody");
  readonly #rows = element(
    "div",
    { class: "rows", tabindex: 0, role: "group", "aria-label": "Table; the arrow keys pick a row" },
    element("table", {}, this.#head, this.#body),
  );
  readonly #position = element("span", { class: "quiet" });
  readonly #back = button("‹", () => this.#turnTo(this.#wanted - PAGE_ROWS), "Previous rows");
  readonly #on = button("›", () => this.#turnTo(this.#wanted + PAGE_ROWS), "Next rows");
  readonly #pager = element("div", { class: "bar" }, this.#back, this.#on, this.#position);
  readonly element = element("div", { class: "table" }, this.#rows, this.#pager);
  readonly #load: () => void;
  #page: TablePart | undefined;
  #wanted = 0;
  #lit: number | undefined;
  #chosen: number | undefined;

  /** Called when the pointer is over a row, or when one is chosen by a click or a key. */
  onRow: ((row: number | undefined, isChosen: boolean) => void) | undefined;

  constructor(port: Port, part: number) {
    this.#load = latest(async () => {
      const page = await port.ask<TablePart | null>("rows", { part, start: this.#wanted });
      if (page) this.#fill(page);
      this.#paint(true);
    });
    this.#body.addEventListener("pointerover", (event) => this.#pointAt(this.#rowOf(event)));
    this.#body.addEventListener("pointerleave", () => this.#pointAt(this.#chosen));
    this.#body.addEventListener("click", (event) => this.#choose(this.#rowOf(event)));
    this.#rows.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!step || !this.#page) return;
      event.preventDefault();
      this.#choose(clamp((this.#chosen ?? this.#wanted - 1) + step, 0, this.#page.length - 1));
    });
  }

  /** Shows a new table from its first page. */
  show(page: TablePart): void {
    [this.#wanted, this.#lit, this.#chosen] = [0, undefined, undefined];
    this.#fill(page);
    this.#paint(false);
  }

  /** Highlights a row and brings it into sight. */
  light(row: number | undefined): void {
    this.#lit = row;
    if (row !== undefined) this.#turnTo(row - (row % PAGE_ROWS));
    this.#paint(true);
  }

  #rowOf({ target }: Event): number | undefined {
    const line = (target as Element).closest("tr");
    return line ? (this.#page?.start ?? 0) + line.sectionRowIndex : undefined;
  }

  #pointAt(row: number | undefined): void {
    this.#lit = row;
    this.#paint(false);
    this.onRow?.(row, false);
  }

  #choose(row: number | undefined): void {
    this.#chosen = row;
    this.light(row);
    this.onRow?.(row, true);
  }

  #turnTo(start: number): void {
    if (start === this.#wanted || start < 0 || start >= (this.#page?.length ?? 0)) return;
    this.#wanted = start;
    this.#load();
  }

  #fill(page: TablePart): void {
    const { header, numeric, rows, start, length } = page;
    this.#page = page;
    fillSection(this.#head, "th", [header], numeric);
    fillSection(this.#body, "td", rows, numeric);
    this.#pager.hidden = length <= PAGE_ROWS;
    setText(
      this.#position,
      `${count(start + 1)} to ${count(start + rows.length)} of ${count(length)}`,
    );
    this.#back.disabled = start === 0;
    this.#on.disabled = start + rows.length >= length;
  }

  #paint(scrolls: boolean): void {
    this.#body.querySelector(".lit")?.classList.remove("lit");
    const line = this.#body.rows[(this.#lit ?? -1) - (this.#page?.start ?? 0)];
    line?.classList.add("lit");
    if (!line || !scrolls) return;
    // scrollIntoView would move the notebook too.
    const { scrollTop, clientHeight } = this.#rows;
    const { offsetTop: top, offsetHeight: height } = line;
    this.#rows.scrollTop = clamp(
      scrollTop,
      top + height - clientHeight,
      top - this.#head.offsetHeight,
    );
  }
}
