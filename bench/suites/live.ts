// Live video in real JupyterLab and Chromium, and the decoding of sensor formats.

import { randomFillSync } from "node:crypto";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Locator } from "playwright-core";
import { decodePixels } from "../../src/camera/pixel-formats.js";
import { createImage } from "../../src/index.js";
import { type Lab, type LabNotebook, lacksLab, startLab } from "../../test/support/lab.js";
import { python } from "../../test/support/oracle.js";
import { launchUnrecorded } from "../browser.js";
import { heading, ours, peer, race, summarize, timingText } from "../harness.js";

declare const scheduler: { yield(): Promise<void> };

/** Long enough to take in one redrawing of the still that a saved notebook keeps. */
const WATCH_MS = 15_000;
const SOAK_FRAMES = 10_000;
/** By default a small picture is played quickly. `LIVE_SOAK=full` takes the fuse box, for six minutes. */
const SOAK_CAMERA =
  process.env.LIVE_SOAK === "full"
    ? "camera"
    : 'await openCamera("small.bmp", { loop: true, frameRate: 2000 })';
const SOAK_PATIENCE_MS = process.env.LIVE_SOAK === "full" ? 900_000 : 120_000;

const CELLS = [
  `import { extract, learnColorPattern, live, matchColorPattern, openCamera, rect, simulate, writeImage } from "graticule";
import { writeFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
const fuse = learnColorPattern(extract(simulate.fuseBox().image, rect(226, 276, 128, 56)), { ignore: "black" });
const camera = await openCamera("sim:fusebox");`,
  "const run = live(camera, (frame) => matchColorPattern(frame, fuse, { angles: [[-15, 15]] })); run",
  "1 + 1",
  `await run.stop(); await writeImage("small.bmp", await camera.snap({ crop: rect(200, 250, 200, 120) }));
const soak = live(${SOAK_CAMERA}, (frame) => frame.data[0]);
setFlagsFromString("--expose-gc");
let due = 1000;
setInterval(() => {
  if (soak.stats.processed < due) return;
  due += 1000;
  runInNewContext("gc")();
  writeFileSync("status.json", JSON.stringify({ ...soak.stats, ...process.memoryUsage() }));
}, 250); soak`,
];

const row = (name: string, figure: string): void => console.log(`| ${name} | ${figure} |`);

/** For each frame that is painted in some time, how old it is by then, in milliseconds. */
function watch(view: Locator): Promise<number[]> {
  return view.evaluate(async (root: HTMLElement, milliseconds) => {
    const ages = new Map<number, number>();
    const observer = new MutationObserver(async () => {
      // A frame that is drawn over before this does not count.
      await new Promise(requestAnimationFrame);
      const taken = Number(root.dataset.timestamp);
      // The page is painted before the next task.
      await scheduler.yield();
      ages.set(taken, ages.get(taken) ?? Date.now() - taken);
    });
    observer.observe(root, { attributeFilter: ["data-timestamp"] });
    await new Promise((resolve) => setTimeout(resolve, milliseconds));
    observer.disconnect();
    return [...ages.values()];
  }, WATCH_MS);
}

/** The milliseconds from Ctrl+Enter in a cell until the page is painted with its new result. */
async function answerTime(notebook: LabNotebook, cell: number): Promise<number> {
  await notebook.cell(cell).locator(".cm-content").focus();
  const clock = await notebook.output(cell).evaluateHandle((area) => ({
    elapsed: new Promise<number>((resolve) => {
      let start = 0;
      const old = area.querySelector("pre");
      addEventListener("keydown", (event) => (start ||= event.timeStamp), {
        capture: true,
        once: true,
      });
      const changes = new MutationObserver(async () => {
        const result = area.querySelector("pre");
        if (result === old || !result?.textContent) return;
        changes.disconnect();
        await new Promise(requestAnimationFrame);
        await scheduler.yield();
        resolve(performance.now() - start);
      });
      changes.observe(area, { childList: true, subtree: true });
    }),
  }));
  await notebook.page.keyboard.press("Control+Enter");
  const elapsed = await clock.evaluate((started) => started.elapsed);
  await sleep(300);
  return elapsed;
}

async function speed(notebook: LabNotebook): Promise<void> {
  await notebook.run(0);
  await notebook.run(1);
  const view = notebook.output(1).locator(".live[data-frame]:not([data-frame=undefined])");
  await view.scrollIntoViewIfNeeded();
  await sleep(3000);
  const ages = (await watch(view)).sort((a, b) => a - b);
  row("Frames on screen", `${((ages.length * 1000) / WATCH_MS).toFixed(1)} a second`);
  const worst = ages[Math.floor(0.95 * ages.length)]?.toFixed(0);
  row("From frame to screen", `${timingText(summarize(ages))}; 95% within ${worst} ms`);
  row("The view's own line", await view.locator(".stats").innerText());
  const answers: number[] = [];
  for (let i = 0; i < 9; i++) answers.push(await answerTime(notebook, 2));
  row("Another cell answers in", timingText(summarize(answers)));
}

/** The memory of a page's heap after a collection, and of all the browser's processes. */
async function browserMemory({ page }: LabNotebook): Promise<string> {
  const tab = await page.context().newCDPSession(page);
  await tab.send("HeapProfiler.collectGarbage");
  const { usedSize } = await tab.send("Runtime.getHeapUsage");
  const heap = `page's heap ${(usedSize / 1e6).toFixed(0)} MB`;
  const browser = await page.context().browser()?.newBrowserCDPSession();
  if (!browser || process.platform !== "linux") return heap;
  const { processInfo } = await browser.send("SystemInfo.getProcessInfo");
  const own = (id: number) =>
    Number(/RssAnon:\s+(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))?.[1]);
  return `${heap}, browser ${(processInfo.reduce((sum, { id }) => sum + own(id), 0) / 1e3).toFixed(0)} MB`;
}

async function memory(lab: Lab, notebook: LabNotebook): Promise<void> {
  const kernelAfter = async (frames: number): Promise<string> => {
    for (const end = Date.now() + SOAK_PATIENCE_MS; Date.now() < end; await sleep(250)) {
      try {
        const { processed, heapUsed, rss } = JSON.parse(
          readFileSync(`${lab.folder}/status.json`, "utf8"),
        );
        if (processed >= frames)
          return `kernel's heap ${(heapUsed / 1e6).toFixed(0)} MB, kernel ${(rss / 1e6).toFixed(0)} MB`;
      } catch {
        // It is being written.
      }
    }
    throw new Error(`The live view did not reach ${frames} frames in time`);
  };
  await notebook.run(3);
  await notebook.output(3).locator(".live").scrollIntoViewIfNeeded();
  for (const frames of [SOAK_FRAMES / 5, 0.6 * SOAK_FRAMES, SOAK_FRAMES]) {
    row(`After ${frames} frames`, `${await kernelAfter(frames)}, ${await browserMemory(notebook)}`);
  }
  await notebook.page.close();
  row("After 3000 more with the tab closed", await kernelAfter(SOAK_FRAMES + 3000));
}

async function decoding(): Promise<void> {
  heading("Sensor formats, 2448x2048");
  for (const [depth, format] of [
    ["u8", "BayerRG8"],
    ["u16", "BayerRG16"],
  ] as const) {
    const mosaic = createImage({ width: 2448, height: 2048, depth });
    randomFillSync(mosaic.data);
    const raw = { width: 2448, height: 2048, format, bytes: new Uint8Array(mosaic.data.buffer) };
    await python("0", { mosaic });
    await race(
      `${format} to RGB`,
      ours(() => decodePixels(raw)),
      peer("cv2.cvtColor(mosaic, cv2.COLOR_BayerBG2RGB)"),
    );
  }
}

export default async function live(): Promise<void> {
  await decoding();
  if (lacksLab()) return;
  console.log(
    "\n### Live colour matching at 1280x960 in JupyterLab\n\n| Measure | Figure |\n|---|---|",
  );
  const lab = await startLab({ launch: launchUnrecorded });
  try {
    const notebook = await lab.open("live.ipynb", CELLS);
    await speed(notebook);
    await memory(lab, notebook);
  } finally {
    await lab.stop();
  }
}
