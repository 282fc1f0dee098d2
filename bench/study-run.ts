// One timed batch, in a process of its own so that its peak memory is its own.
// Arguments: "study" or "plain", and a folder. Prints JSON.
import {
  findParticles,
  type Image,
  readImage,
  rejectBorder,
  study,
  threshold,
} from "../src/index.js";
import { listImages } from "../src/io/list.js";

/** What a batch took. */
export interface BatchCost {
  readonly seconds: number;
  /** Summed over all threads. */
  readonly busySeconds: number;
  readonly peakMegabytes: number;
  /** What is still on the heap at the end. */
  readonly keptMegabytes: number;
}

function inspect(image: Image) {
  const holes = findParticles(rejectBorder(threshold(image, { max: 110 })));
  return { holes, area: holes[0]?.area };
}

const [mode, folder = ""] = process.argv.slice(2);
const files = mode === "plain" ? await listImages("bench", folder) : [];
const [start, usedBefore] = [performance.now(), process.cpuUsage()];
const run =
  mode === "study" ? await study(folder, inspect, { checks: { "holes.length": 3 } }) : undefined;
for (const file of files) inspect(await readImage(file));
const seconds = (performance.now() - start) / 1000;
const used = process.cpuUsage(usedBefore);
globalThis.gc?.();
const cost: BatchCost = {
  seconds,
  busySeconds: (used.user + used.system) / 1e6,
  peakMegabytes: process.resourceUsage().maxRSS / 1024,
  keptMegabytes: process.memoryUsage().heapUsed / 2 ** 20,
};
if (run && run.passed !== run.rows.length)
  throw new Error(run.rows.find((row) => row.reason)?.reason);
console.log(JSON.stringify(cost));
