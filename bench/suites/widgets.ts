// Widgets as a user feels them: real key presses in JupyterLab, timed inside the page until the
// new picture is painted.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Locator } from "playwright-core";
import { ensureEnvironment } from "../../kernel/python/environment.js";
import { LAB_PACKAGES } from "../../kernel/python/jupyter.js";
import { type Lab, type LabNotebook, lacksLab, startLab } from "../../test/support/lab.js";
import { notebookOf } from "../../test/support/notebooks.js";
import { launchUnrecorded } from "../browser.js";
import { type Contender, heading, interleave, race, timingText } from "../harness.js";

declare const scheduler: { yield(): Promise<void> };

const PLOTTING_PACKAGES = ["ipykernel", "ipywidgets", "matplotlib", "opencv-python-headless"];

const OUR_CELLS = [
  `import * as g from "graticule";
const scene = g.convert(g.simulate.fuseBox({ seed: 1 }).image, { kind: "gray" });
const image = g.resize(scene, { width: 2448, height: 2048 });
await g.writeImage("scene.bmp", image);
g.tune({ min: g.slider(0, 255, 60) }, (p) => g.threshold(image, p));`,
  "g.view(g.resize(scene, { width: 8192, height: 6144 }))",
];

const PYTHON_CELL = `import cv2, ipywidgets, matplotlib.pyplot as plt
image = cv2.imread("scene.bmp", cv2.IMREAD_GRAYSCALE)
@ipywidgets.interact(level=ipywidgets.IntSlider(60, 0, 255))
def show(level):
    plt.imshow(cv2.threshold(image, level, 255, cv2.THRESH_BINARY)[1], cmap="gray")
    plt.show()`;

/** Presses keys in turn, and times each until `picture` has new pixels and the page is painted. */
function keyPress(control: Locator, picture: Locator, keys: readonly string[]): Contender {
  let presses = 0;
  return async () => {
    await control.page().bringToFront();
    await control.focus();
    const clock = await picture.evaluateHandle((watched) => ({
      elapsed: new Promise<number>((resolve) => {
        let start = 0;
        addEventListener("keydown", (event) => (start ||= event.timeStamp), {
          capture: true,
          once: true,
        });
        const changes = new MutationObserver(async (records) => {
          const isDrawn = records.some(({ attributeName }) => attributeName === "data-frame");
          const added = watched.querySelector<HTMLImageElement>("img:not([data-seen])");
          if (!start || !(isDrawn || added)) return;
          changes.disconnect();
          await added?.decode();
          await new Promise(requestAnimationFrame);
          // The page is painted before the next task.
          await scheduler.yield();
          resolve(performance.now() - start);
        });
        for (const image of watched.querySelectorAll("img")) image.dataset.seen = "";
        changes.observe(watched, { attributes: true, childList: true, subtree: true });
      }),
    }));
    await control.page().keyboard.press(keys[presses++ % keys.length] ?? "");
    const elapsed = await clock.evaluate((started) => started.elapsed);
    // Whatever follows a change, such as saving, is over before the other side is timed.
    await control.page().waitForTimeout(450);
    return elapsed;
  };
}

async function openPython(lab: Lab, python: string): Promise<LabNotebook> {
  const kernelspec = { name: "plotting", display_name: "Python", language: "python" };
  const argv = [python, "-m", "ipykernel_launcher", "-f", "{connection_file}"];
  const folder = join(lab.folder, "..", "data", "kernels", kernelspec.name);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "kernel.json"), JSON.stringify({ ...kernelspec, argv }));
  const notebook = { ...notebookOf([PYTHON_CELL]), metadata: { kernelspec } };
  writeFileSync(join(lab.folder, "python.ipynb"), JSON.stringify(notebook));
  return lab.open("python.ipynb");
}

/** The share of the screen's refreshes that come in time while the picture is dragged about. */
async function smoothness(canvas: Locator): Promise<number> {
  const { mouse } = canvas.page();
  const { x = 0, y = 0 } = (await canvas.boundingBox()) ?? {};
  const gaps = await canvas.evaluateHandle((): number[] => []);
  await gaps.evaluate(async (list) => {
    void (async () => {
      for (let last = await new Promise(requestAnimationFrame); list.length < 1000; ) {
        const now = await new Promise(requestAnimationFrame);
        list.push(now - last);
        last = now;
      }
    })();
  });
  await mouse.move(x + 700, y + 400);
  await mouse.down();
  await mouse.move(x + 50, y + 50, { steps: 60 });
  await mouse.move(x + 700, y + 400, { steps: 60 });
  await mouse.up();
  const all = await gaps.jsonValue();
  return all.filter((gap) => gap < 25).length / all.length;
}

export default async function widgets(): Promise<void> {
  ensureEnvironment("lab", LAB_PACKAGES);
  const plotting = ensureEnvironment("plotting", PLOTTING_PACKAGES);
  if (!plotting || lacksLab()) return;
  const lab = await startLab({ launch: launchUnrecorded });
  try {
    const ours = await lab.open("ours.ipynb", OUR_CELLS);
    await ours.runAll();
    const [tuned, viewed] = [ours.output(0).locator("canvas"), ours.output(1).locator("canvas")];
    await viewed.and(ours.page.locator("[data-frame]")).waitFor();
    const python = await openPython(lab, plotting.python);
    await python.runAll();
    await python.output(0).locator("img").waitFor();

    heading("Slider to new picture, in JupyterLab", "ipywidgets with Matplotlib");
    await race(
      "Threshold, 2448x2048",
      keyPress(ours.output(0).getByRole("slider"), tuned, ["ArrowRight"]),
      keyPress(python.output(0).getByRole("slider"), python.output(0), ["ArrowRight"]),
      15,
    );

    console.log("\n### Viewing 50 megapixels\n\n| Case | Graticule |\n|---|--:|");
    const cases = {
      "Zoom, until sharp": ["+", "0"],
      "Pan, until sharp": ["ArrowRight", "ArrowLeft"],
    };
    for (const [name, keys] of Object.entries(cases)) {
      const [timing] = await interleave([keyPress(viewed, viewed, keys)]);
      if (timing) console.log(`| ${name} | ${timingText(timing)} |`);
      await viewed.press("+");
      await ours.page.waitForTimeout(450);
    }
    console.log(
      `| Refreshes on time while dragging | ${Math.round(100 * (await smoothness(viewed)))}% |`,
    );
  } finally {
    await lab.stop();
  }
}
