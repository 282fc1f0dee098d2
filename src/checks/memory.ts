import { getHeapStatistics } from "node:v8";
import { counted } from "./wording.js";

// Below this the question is not worth asking.
const SURELY_FITS = 2 ** 24;

/** Throws if so many objects would fill half of the JavaScript heap. Filling it ends the process. */
export function checkRoomFor(
  caller: string,
  count: number,
  noun: string,
  bytesEach: number,
  remedy: string,
): void {
  const bytes = count * bytesEach;
  if (bytes < SURELY_FITS || bytes <= getHeapStatistics().heap_size_limit / 2) return;
  throw new RangeError(
    `${caller}: ${counted(count, noun)} would take ${(bytes / 1e9).toFixed(1)} GB, more than half ` +
      `of what Node allows; ${remedy}`,
  );
}
