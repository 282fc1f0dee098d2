const TICK_MS = 50;

/**
 * Waits for `work`, keeping the process alive meanwhile. Time is counted in ticks, so that a cell
 * that blocks the thread does not make a healthy camera seem late. `late` gives the error, or
 * nothing to wait on.
 */
export async function within<T>(
  work: Promise<T>,
  seconds: number,
  late: () => Error | undefined,
): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<never>((_, reject) => {
    let left = seconds * 1000;
    timer = setInterval(() => {
      left -= TICK_MS;
      const error = left <= 0 && late();
      if (error) reject(error);
    }, TICK_MS);
  });
  try {
    return await Promise.race([work, expiry]);
  } finally {
    clearInterval(timer);
  }
}

/** Waits for work that does not keep the process alive by itself. */
export const keepingAlive = <T>(work: Promise<T>): Promise<T> =>
  within(work, Infinity, () => undefined);

/** Wakes whoever waits for a change. Each of them then looks for itself. */
export class Bell {
  #next: Promise<void> | undefined;
  #wake: (() => void) | undefined;

  /** Resolves at the next `ring`. */
  next(): Promise<void> {
    this.#next ??= new Promise((resolve) => {
      this.#wake = resolve;
    });
    return this.#next;
  }

  /** Resolves at the next `ring`, or after a time that does not keep the process alive. */
  async nextOrAfter(milliseconds: number): Promise<void> {
    const timer = setTimeout(() => this.ring(), milliseconds).unref();
    await this.next();
    clearTimeout(timer);
  }

  ring(): void {
    this.#wake?.();
    this.#next = this.#wake = undefined;
  }
}

/** The message of anything thrown. */
export const messageOf = (error: unknown): string =>
  String((error as Error | undefined)?.message ?? error);
