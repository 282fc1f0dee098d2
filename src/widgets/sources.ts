// Who has read which tuner or region, so that what was computed from one can follow it or say that
// it is stale.
import { AsyncLocalStorage } from "node:async_hooks";
import { currentHost } from "../host/host.js";

/** A value that the user can change. */
export interface Source {
  /** What to call it in a sentence. */
  readonly label: string;
  /** Something that is another object after each change. */
  readonly stamp: unknown;
  /** Its cell has run again or is gone, so no widget changes it any more. */
  isEnded: boolean;
}

interface Sighting {
  readonly stamp: unknown;
  readonly isEnded: boolean;
}

let running = new AsyncLocalStorage<Reads>();
let stopsWithInterrupts = false;
const listeners = new Set<() => void>();

// Code that is stopped by force never leaves its context, which would then pass to every later cell.
function restartAtInterrupts(): void {
  const host = currentHost();
  if (stopsWithInterrupts || !host?.interactive) return;
  stopsWithInterrupts = true;
  host.onInterrupt(() => {
    running.disable();
    running = new AsyncLocalStorage();
  });
}

/** The sources that some code has read, each as it was then. */
export class Reads {
  readonly #seen = new Map<Source, Sighting>();
  /** What lies behind the results that it has read. An asynchronous one may still grow. */
  readonly #behind = new Map<Source, Reads>();

  /** Runs a function and notes what it reads, also after an `await`. */
  track<T>(action: () => T): T {
    restartAtInterrupts();
    return running.run(this, action);
  }

  add(source: Source, behind?: Reads): void {
    if (!this.#seen.has(source)) {
      this.#seen.set(source, { stamp: source.stamp, isEnded: source.isEnded });
    }
    if (behind && !this.#behind.has(source)) this.#behind.set(source, behind);
  }

  /** Takes its sources as they are now. */
  accept(): void {
    for (const source of [...this.#seen.keys()]) {
      this.#seen.delete(source);
      this.add(source);
    }
  }

  /** Every source, also those behind a result. */
  get sources(): Source[] {
    return [...new Set(this.#sightings().map(([source]) => source))];
  }

  /** The sources that have changed or ended since they were read. */
  get changed(): Source[] {
    const changed = this.#sightings().filter(
      ([source, { stamp, isEnded }]) => source.stamp !== stamp || source.isEnded !== isEnded,
    );
    return [...new Set(changed.map(([source]) => source))];
  }

  /** What has been read so far. */
  copy(): Reads {
    const copy = new Reads();
    for (const [source, sighting] of this.#sightings()) copy.#seen.set(source, sighting);
    return copy;
  }

  #sightings(visited = new Set<Reads>()): [Source, Sighting][] {
    if (visited.has(this)) return [];
    visited.add(this);
    const behind = [...this.#behind.values()].flatMap((reads) => reads.#sightings(visited));
    return [...this.#seen, ...behind];
  }
}

// By cell, because a live view of an earlier cell goes on reading while a later one runs.
const cells = { run: -1, reads: new Map<string | undefined, Reads>() };

function readsOfCell(): Reads | undefined {
  const host = currentHost();
  if (!host?.interactive) return undefined;
  if (cells.run !== host.runCount) cells.reads.clear();
  cells.run = host.runCount;
  const reads = cells.reads.get(host.cellId) ?? new Reads();
  cells.reads.set(host.cellId, reads);
  return reads;
}

/** Notes that the running code reads a source, or a result that was computed from `behind`. */
export function noteRead(source: Source, behind?: Reads): void {
  (running.getStore() ?? readsOfCell())?.add(source, behind);
}

/** What the running cell has read so far, outside any tuned function. */
export function readByCell(): Reads {
  return readsOfCell()?.copy() ?? new Reads();
}

/** Says that a widget was made from sources as they no longer are; nothing if there are none. */
export function staleNotices(sources: readonly Source[]): string[] {
  const labels = [...new Set(sources.map(({ label }) => label))].join(" and ");
  return labels ? [`Stale: this was made from ${labels} before a change. Run the cell again.`] : [];
}

/** Calls a listener after any source may have changed or ended. Returns its removal. */
export function onSourceChange(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Calls those listeners. */
export function tellSourceChange(): void {
  for (const listener of [...listeners]) listener();
}
