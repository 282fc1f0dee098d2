// Whether a live view still inspects with what the notebook shows.
import { setTimeout as sleep } from "node:timers/promises";
import { types } from "node:util";
import type { OutdatedVariable, VariableWatch } from "../../host/host.js";
import type { Inputs } from "../../runtime/live/run.js";
import { Reads, readByCell, type Source } from "../sources.js";

const UNSET_POLL_MS = 20;

const labelsOf = (sources: readonly Source[]): string =>
  [...new Set(sources.map(({ label }) => label.replace(/^another/, "a")))].join(" and ");

function sentenceOn({ name, through }: OutdatedVariable): string {
  return through === undefined
    ? `Stale: ${name} has changed, and this view still uses the earlier one. Run this cell again.`
    : `Stale: ${name} has changed, and ${through} still uses the earlier one. ` +
        `Run the cell of ${through} again.`;
}

/** The variables, tuners and regions behind a view's verdicts. */
export class NotebookInputs implements Inputs {
  /** A variable that a running cell has yet to set, while the view waits for it. */
  awaited: string | undefined;
  readonly #readByCell = readByCell();
  /** The call took data from variables, so a tuner's value may have been copied into `checks`. */
  readonly #hasCopiedData: boolean;
  #readByFrame: Reads | undefined;
  #valuesAtFrame: ReadonlyMap<string, unknown> = new Map();
  #isEnded = false;

  constructor(private readonly variables: VariableWatch) {
    const isData = (value: unknown) =>
      typeof value !== "function" && !types.isModuleNamespaceObject(value);
    this.#hasCopiedData = variables.survey().copied.some(isData);
  }

  async use<T>(work: () => Promise<T>): Promise<T> {
    // A cell that is run again takes its variables away until it has set them.
    this.awaited = this.variables.survey().unset;
    while (this.awaited !== undefined && !this.#isEnded) {
      await sleep(UNSET_POLL_MS);
      this.awaited = this.variables.survey().unset;
    }
    const reads = new Reads();
    const done = await reads.track(work);
    this.#readByFrame = reads;
    this.#valuesAtFrame = this.variables.survey().followed;
    return done;
  }

  get areOutdated(): boolean {
    return this.outdated.length > 0;
  }

  /** What has been replaced while the view goes on using it, in sentences. Retry would not help. */
  get outdated(): string[] {
    const variables = this.variables.survey().outdated;
    if (variables.length > 0) return variables.map(sentenceOn);
    const followed = this.#readByFrame?.sources ?? [];
    const changed = this.#readByFrame?.changed ?? [];
    // One that has ended since the frame may have a successor, which only another frame can show.
    const ended = followed.filter((source) => source.isEnded && !changed.includes(source));
    if (ended.length > 0) {
      return [
        `Stale: this view reads ${labelsOf(ended)} of a cell that has since been run again or ` +
          "deleted. Run the cells that use it again.",
      ];
    }
    const copied = this.#readByCell.changed.filter(
      (source) => this.#hasCopiedData || !followed.includes(source),
    );
    if (copied.length === 0) return [];
    return [`Stale: this cell read ${labelsOf(copied)} once, before a change. Run it again.`];
  }

  /** What the view follows, and has changed since the last frame was processed. */
  get changedSinceFrame(): string {
    const before = this.#valuesAtFrame;
    const names = [...this.variables.survey().followed]
      .filter(([name, value]) => before.has(name) && !Object.is(before.get(name), value))
      .map(([name]) => name);
    return names.join(" and ") || labelsOf(this.#readByFrame?.changed ?? []);
  }

  end(): void {
    this.#isEnded = true;
    this.variables.end();
  }
}
