import type { Header } from "../protocol/wire.js";
import { OutputBudget, type Text } from "./budget.js";
import type { Publication } from "./link.js";

type Publish = (parent: Header | undefined, publication: Publication) => void;

/** A place in the order of outputs. Without `send`, it is still being drawn. */
interface Entry {
  send?: () => void;
}

const BATCH_MS = 50;
const REMEMBERED_CELLS = 256;

/** Publishes outputs in the order they were made, with text batched and floods cut off. */
export class Outbox {
  readonly #publish: Publish;
  readonly #queue: Entry[] = [];
  readonly #reserved = new Map<number, Entry>();
  readonly #budgets = new Map<string | undefined, OutputBudget>();
  #batch: (Text & { parent: Header | undefined }) | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(publish: Publish) {
    this.#publish = publish;
  }

  text(parent: Header | undefined, text: Text): void {
    for (const piece of this.#budget(parent).admitText(text)) this.#addText(parent, piece);
  }

  output(parent: Header | undefined, output: Publication): void {
    if (output.type === "clear_output") this.#budgets.delete(parent?.msg_id);
    if (output.type === "display_data" && !this.#budget(parent).admitDisplay()) return;
    this.after(() => this.#publish(parent, output));
  }

  /** Keeps a place for an output. Everything later waits for it. */
  reserve(parent: Header | undefined, slot: number): void {
    if (!this.#budget(parent).admitDisplay()) return;
    this.#closeBatch();
    const entry = {};
    this.#reserved.set(slot, entry);
    this.#queue.push(entry);
  }

  fill(parent: Header | undefined, slot: number, output: Publication | undefined): void {
    const entry = this.#reserved.get(slot);
    if (!entry) return;
    this.#reserved.delete(slot);
    entry.send = () => output && this.#publish(parent, output);
    this.#drain();
  }

  /** Gives up on the outputs that are still being drawn. */
  abandonReserved(): void {
    for (const entry of this.#reserved.values()) entry.send = () => {};
    this.#reserved.clear();
    this.#drain();
  }

  /** Says what was left out of a cell's output. */
  settle(parent: Header | undefined): void {
    const notices = this.#budgets.get(parent?.msg_id)?.settle() ?? [];
    for (const notice of notices) this.#addText(parent, notice);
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

  #addText(parent: Header | undefined, { name, text }: Text): void {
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
