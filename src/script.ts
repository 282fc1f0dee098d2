// "graticule/script": what exported scripts import, to behave as their notebooks do.
import { setImmediate } from "node:timers/promises";
import { beEager, untilTunesFinish } from "./widgets/eager.js";

beEager();

/** Waits for what a kernel waits for between two cells: tuned functions, and callbacks that are due. */
export async function endOfCell(): Promise<void> {
  await untilTunesFinish();
  await setImmediate();
}
