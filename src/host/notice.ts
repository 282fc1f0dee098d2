import { currentHost } from "./host.js";

// A loop whose notices all differ must not fill the memory or the log.
const MOST_NOTICES = 1000;

const given = new Set<string>();
let run: number | undefined;

/**
 * Says what was doubtful in a call that still gave a result: in the cell, or on a script's stderr.
 * A notice is given once for each run of a cell, and once in a script.
 *
 * @param kind What makes two notices the same, when the text holds figures that vary.
 */
export function notice(text: string, kind: string = text): void {
  const runCount = currentHost()?.runCount;
  if (runCount !== run) given.clear();
  run = runCount;
  if (given.has(kind) || given.size > MOST_NOTICES) return;
  given.add(kind);
  console.warn(given.size > MOST_NOTICES ? "Further notices are left out." : text);
}

/** Lets every notice be given again. */
export function forgetNotices(): void {
  given.clear();
}
