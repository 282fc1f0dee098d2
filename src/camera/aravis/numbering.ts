/** GigE Vision 1 counts frames from 1 to this, and starts again. */
const LAST_SHORT_ID = 65_535;

/** How many frames a camera took from one frame id to the next that arrived. */
export function framesBetween(earlier: number | undefined, id: number): number {
  if (earlier === undefined) return 1;
  if (id > earlier) return id - earlier;
  const wrapped = id + LAST_SHORT_ID - earlier;
  return wrapped > 0 && wrapped < LAST_SHORT_ID / 2 ? wrapped : 1;
}

/** Numbers a camera's frames, so that each lost one leaves a gap. */
export class Numbering {
  #last = -1;
  #lastId: number | undefined;
  #incompleteSince = 0;

  /** A camera may count from anywhere when it starts again. */
  restart(): void {
    this.#lastId = undefined;
    this.#incompleteSince = 0;
  }

  /** The number of an incomplete frame, whose id may be among what was lost. */
  incomplete(): number {
    this.#incompleteSince++;
    return ++this.#last;
  }

  /** The number of a whole frame, and how many before it never showed at all. */
  whole(id: number): { number: number; missing: number } {
    const missing = Math.max(0, framesBetween(this.#lastId, id) - 1 - this.#incompleteSince);
    this.#lastId = id;
    this.#incompleteSince = 0;
    this.#last += missing + 1;
    return { number: this.#last, missing };
  }
}
