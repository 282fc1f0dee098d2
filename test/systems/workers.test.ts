import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { packageRoot } from "../../kernel/setup/package.js";
import { CANVASES } from "../support/canvases.js";
import { workFolder } from "../support/folder.js";
import { runProgram } from "../support/notebooks.js";

const work = workFolder();
const library = pathToFileURL(join(packageRoot, "dist", "src", "index.js")).href;

// The main thread loads nothing, so each worker is the only user of the native libraries.
work.write(
  "workers.mjs",
  `import { once } from "node:events";
  import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
  if (isMainThread) {
    for (const ending of ["returns", "is terminated", "returns"]) {
      const worker = new Worker(new URL(import.meta.url), { workerData: ending });
      const ended = once(worker, "exit");
      console.log(...(await once(worker, "message")));
      if (ending === "is terminated") worker.terminate();
      await ended;
    }
  } else {
    const g = await import(${JSON.stringify(library)});
    const page = g.median(g.createImage({ width: 900, height: 700 }));
    const text = { type: "text", x: 2, y: 30, text: "PASS", size: 20, color: "white" };
    const read = await g.readImage(await g.encodeImage(g.mergeOverlay(g.addOverlay(page, text))));
    parentPort.postMessage(read.data.includes(255) ? "drawn" : "blank");
    if (workerData === "is terminated") setInterval(() => {}, 1000);
  }`,
);

test.each(CANVASES)("workers that draw text with %s end, and the process lives", async (name) => {
  const env = { ...process.env, GRATICULE_CANVAS: name, GRATICULE_THREADS: "3" };
  const outcome = await runProgram(process.execPath, [work.path("workers.mjs")], { env });
  expect(outcome).toMatchObject({ status: 0, stdout: "drawn\ndrawn\ndrawn\n" });
});
