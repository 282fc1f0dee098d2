// What it costs not to pass `into`.
import { add, createImage, threshold } from "../../src/index.js";
import type { Suite } from "../harness.js";

const CALLS = 10_000;

/** The mean time of a call, which unlike the median includes collections and page faults. */
function loop(calls: number, work: () => unknown): { mean: number; peak: number } {
  let peak = 0;
  const start = performance.now();
  for (let call = 0; call < calls; call++) {
    work();
    if (call % 16 === 0) peak = Math.max(peak, process.memoryUsage.rss());
  }
  return { mean: (performance.now() - start) / calls, peak };
}

const suite: Suite = async () => {
  const data = Uint8Array.from({ length: 2448 * 2048 }, (_, i) => i);
  const image = createImage({ width: 2448, height: 2048, data });
  const into = createImage({ width: 2448, height: 2048 });
  const copy = loop(1000, () => into.data.set(image.data)).mean;
  const before = process.memoryUsage.rss();
  const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;
  console.log(
    `\n### New outputs at 2448x2048\n\nMeans over ${CALLS} calls in one synchronous loop. A copy of ` +
      `the image takes ${copy.toFixed(3)} ms, and ${megabytes(before)} were resident before.\n\n` +
      "| Case | With `into` | New output | Extra, in copies | Peak resident |\n|---|--:|--:|--:|--:|",
  );
  for (const [name, work] of [
    ["Threshold", (options: object) => threshold(image, options)],
    ["Add", (options: object) => add(image, image, options)],
  ] as const) {
    const reused = loop(CALLS / 5, () => work({ into })).mean;
    const { mean, peak } = loop(CALLS, () => work({}));
    const copies = ((mean - reused) / copy).toFixed(1);
    console.log(
      `| ${name} | ${reused.toFixed(3)} ms | ${mean.toFixed(3)} ms | ${copies} | ${megabytes(peak)} |`,
    );
  }
};

export default suite;
