// How far the kernel may run ahead of a view. Both sides use this file.

/** An update on its way. */
export interface Parcel<Update> {
  /** Counts a view's parcels from 1. */
  readonly serial: number;
  /** In milliseconds, by the kernel's clock. */
  readonly sentAt: number;
  /** Without one, `fault` says why. */
  readonly update?: Update;
  readonly fault?: string;
}

/** One update is drawn while the next is on its way. */
export const LEAST_AHEAD = 2;
/** Each acknowledgement costs about half as much as a frame, so a good link gets few. */
export const MOST_AHEAD = 8;

const QUEUEING_MS = 50;
/** The share of time by which the two clocks may drift apart. */
const DRIFT = 0.001;

/**
 * Decides when a view acknowledges, and how many more parcels it then allows. That number grows
 * while parcels come promptly, and shrinks as soon as they wait for each other.
 */
export class Pace {
  #ahead = LEAST_AHEAD;
  #dueAt = 1;
  /** The quickest trip so far, with the unknown difference between the clocks in it. */
  #quickest = Infinity;
  #lastAt = 0;

  /** Notes that a parcel is taken. Gives the last serial to allow, if it is time to say so. */
  take({ serial, sentAt }: Parcel<unknown>, now: number): number | undefined {
    const trip = now - sentAt;
    this.#quickest = Math.min(trip, this.#quickest + DRIFT * (now - this.#lastAt));
    this.#lastAt = now;
    if (serial < this.#dueAt) return undefined;
    this.#ahead =
      trip - this.#quickest > QUEUEING_MS
        ? Math.max(LEAST_AHEAD, this.#ahead >> 1)
        : Math.min(MOST_AHEAD, this.#ahead + 1);
    this.#dueAt = serial + (this.#ahead >> 1);
    return serial + this.#ahead;
  }
}
