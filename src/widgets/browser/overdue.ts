/** An answer that takes longer than this is seen to be late. A quicker one would only flicker. */
const PATIENCE_MS = 300;

/** Tells when the kernel has been awaited for long enough to say so, and when that is over. */
export class Overdue {
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly show: (isOverdue: boolean) => void) {}

  set isWaiting(isWaiting: boolean) {
    if (isWaiting) {
      this.#timer ??= setTimeout(() => this.show(true), PATIENCE_MS);
      return;
    }
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.show(false);
  }
}
