// An exported script calls tuned functions when its notebook's kernel would: at once, and again
// when another recipe changes their values.
import type { Computation } from "./computation.js";
import { onChangeover } from "./recipe/location.js";

let unfinished: Promise<void>[] | undefined;

/** Has the functions of later calls of `tune` run at once. */
export function beEager(): void {
  unfinished ??= [];
}

/** Starts a function outside a kernel, if that has been asked for. */
export function startIfEager(computation: Computation<unknown>): void {
  if (!unfinished) return;
  const start = () => {
    if (computation.isRunning || computation.current) return;
    unfinished?.push(computation.attemptUnwatched());
  };
  start();
  onChangeover(start);
}

/** Resolves when all those functions have finished, for which a kernel waits at the end of a cell. */
export async function tunesFinished(): Promise<void> {
  while (unfinished?.length) await Promise.all(unfinished.splice(0));
}
