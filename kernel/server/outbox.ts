import type { Header } from "../protocol/wire.js";
import { OutputBudget, type Text } from "./budget.js";
import type { Publication } from "./link.js";

type Publish = (parent: Header | undefined, publication: Publication) => void;

/** A place in the order of outputs. Without `send`, it is still being drawn. */
interface Entry {
  send?: () => void;
}

interface Reservation extends Entry {
  readonly timer: NodeJS.Timeout;
  giveUp(): void;
}

function display(type: string, displayId: string, data: string, metadata = "{}"): Publication {
  const transient = JSON.stringify({ display_id: displayId });
  return { type, content: `{"data":${data},"metadata":${metadata},"transient":${transient}}` };
}

const BATCH_MS = 50;
/** How long later output waits for a display that is still being drawn. */
const RESERVE_MS = 1000;
/** The text of a display that is slow to come, until it is updated. */
export const STILL_DRAWING = "Drawing...";
const PLACEHOLDER = JSON.stringify({ "text/plain": STILL_DRAWING });
const NOTHING = JSON.stringify({ "text/plain": "" });
const REMEMBERED_CELLS = 256;

/** Publishes outputs in the order they were made, with text batched and floods cut off. */
export class Outbox {
  readonly #publish: Publish;
  readonly #queue: Entry[] = [];
  readonly #reserved = new Map<string, Reservation>();
  readonly #budgets = new Map<string | undefined, OutputBudget>();
  #batch: (Text & { parent: Header | undefined }) | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(publish: Publish) {
    this.#publish = publish;
  }

  /** Text from a child process. The cells' own has passed a budget on their thread. */
  limitedText(parent: Header | undefined, text: Text): void {
    for (const piece of this.#budget(parent).admitText(text)) this.text(parent, piece);
  }

  output(parent: Header | undefined, output: Publication, limited = false): void {
    if (output.type === "clear_output") this.#budgets.delete(parent?.msg_id);
    if (limited && !this.#budget(parent).admitDisplay()) return;
    this.after(() => this.#publish(parent, output));
  }

  /** Keeps a place for a display. If it is slow to come, a placeholder lets later output pass. */
  reserve(parent: Header | undefined, displayId: string): void {
    if (!this.#budget(parent).admitDisplay()) return;
    this.#closeBatch();
    const giveUp = (): void => {
      entry.send = () => this.#publish(parent, display("display_data", displayId, PLACEHOLDER));
      this.#drain();
    };
    const entry: Reservation = { giveUp, timer: setTimeout(giveUp, RESERVE_MS) };
    this.#reserved.set(displayId, entry);
    this.#queue.push(entry);
  }

  /** Without `data`, the display could not be drawn. */
  fill(
    parent: Header | undefined,
    displayId: string,
    data: string | undefined,
    metadata?: string,
  ): void {
    const entry = this.#reserved.get(displayId);
    if (!entry) return;
    this.#reserved.delete(displayId);
    clearTimeout(entry.timer);
    if (entry.send) {
      this.output(parent, display("update_display_data", displayId, data ?? NOTHING, metadata));
      return;
    }
    entry.send = () =>
      data && this.#publish(parent, display("display_data", displayId, data, metadata));
    this.#drain();
  }

  /** Stops waiting for the displays that are still being drawn. */
  hurry(): void {
    for (const entry of this.#reserved.values()) entry.giveUp();
  }

  /** Says what was left out of a cell's output. */
  settle(parent: Header | undefined): void {
    const notices = this.#budgets.get(parent?.msg_id)?.settle() ?? [];
    for (const notice of notices) this.text(parent, notice);
  }

  /** Does something once all earlier output has gone out. */
  after(send: () => void): void {
    this.#closeBatch();
    this.#queue.push({ send });
    this.#drain();
  }

  #budget(parent: Header | undefined): OutputBudget {
    let budget = this.#budgets.get(parent?.msg_id);
    if (!budget) {
      budget = new OutputBudget();
      this.#budgets.set(parent?.msg_id, budget);
      const [oldest] = this.#budgets.keys();
      if (this.#budgets.size > REMEMBERED_CELLS) this.#budgets.delete(oldest);
    }
    return budget;
  }

  text(parent: Header | undefined, { name, text }: Text): void {
    if (text === "") return;
    const batch = this.#batch;
    if (batch && (batch.name !== name || batch.parent?.msg_id !== parent?.msg_id))
      this.#closeBatch();
    this.#batch = { parent, name, text: (this.#batch?.text ?? "") + text };
    this.#timer ??= setTimeout(() => this.#closeBatch(), BATCH_MS);
  }

  #closeBatch(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (!this.#batch) return;
    const { parent, name, text } = this.#batch;
    this.#batch = undefined;
    // Half a surrogate pair would stop Python from saving the notebook.
    const content = JSON.stringify({ name, text: Buffer.from(text).toString() });
    this.#queue.push({ send: () => this.#publish(parent, { type: "stream", content }) });
    this.#drain();
  }

  #drain(): void {
    while (this.#queue[0]?.send) this.#queue.shift()?.send?.();
  }
}
