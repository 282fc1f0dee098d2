import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Lab, type LabNotebook, lacksLab, startLab } from "../support/lab.js";

const PATIENCE = { timeout: 100_000, interval: 100 };

describe.skipIf(lacksLab())("in JupyterLab", () => {
  let lab: Lab;
  let notebook: LabNotebook;
  const view = (cell: number) => notebook.output(cell).locator(".live");
  const press = (cell: number, name: string) => view(cell).getByRole("button", { name }).click();
  const stateOf = (cell: number) =>
    expect.poll(() => view(cell).getAttribute("data-state"), PATIENCE);
  const frameOf = async (cell: number) => Number(await view(cell).getAttribute("data-frame"));

  async function printed(cell: number): Promise<string> {
    await notebook.run(cell);
    return (await notebook.output(cell).innerText()).replace(/^\[\d+\]:/, "").trim();
  }

  async function untilMoving(cell: number, cause?: () => Promise<void>): Promise<void> {
    const before = await frameOf(cell);
    await cause?.();
    await expect.poll(() => frameOf(cell), PATIENCE).toBeGreaterThan(before || 0);
  }

  // The last picture may reach the page after the news that the view has paused.
  async function untilPaused(cell: number): Promise<void> {
    await stateOf(cell).toBe("paused");
    await expect.poll(() => frameOf(cell), PATIENCE).toBe(Number(await printed(6)));
  }

  beforeAll(async () => {
    const browserArgs = ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"];
    lab = await startLab({ browserArgs });
    notebook = await lab.open("live.ipynb", [
      `import { findParticles, live, openCamera, slider, threshold, tune } from "graticule";
const camera = await openCamera("sim:bracket", { frameRate: 5, timeout: 100 }); let broken = false;
const limits = tune({ min: slider(0, 255, 120) }, ({ min }) => min, { name: "limits" });`,
      `let used = 0; const run = live(camera, (frame) => {
  if (broken) throw new Error("<b>lens cap</b>");
  return findParticles(threshold(frame, { min: used = limits.value.min }));
}, { checks: { length: 1 }, chart: { area: (found) => found[0]?.area } }); run`,
      "console.log(used, run.state, camera.state)",
      "console.log(kept1.number, kept1.width)",
      "broken = !broken;",
      `const webcam = await openCamera("browser:", { size: [320, 240], frameRate: 10, timeout: 100 });
const [a, b] = await webcam.sequence(2);
console.log(String(a), b.number > a.number, a.data.some((value, i) => value !== b.data[i]));`,
      "console.log(run.frame?.number)",
    ]);
  });
  afterAll(() => lab?.stop());

  test("video moves while other cells run, and follows a slider", async () => {
    await notebook.run(0);
    await notebook.run(1);
    await untilMoving(1);
    expect(await printed(2)).toBe("120 running streaming");
    const field = notebook.output(0).locator("input[type=number]");
    await field.fill("130");
    await field.press("Enter");
    await expect.poll(() => printed(2), PATIENCE).toBe("130 running streaming");
    await expect
      .poll(() => view(1).innerText(), PATIENCE)
      .toMatch(/frames\/s.*ms each.*dropped.*area: \d+/s);
    await view(1).scrollIntoViewIfNeeded();
    await notebook.screenshot("live");
  });

  test("it pauses, steps, and keeps a frame as a typed variable", async () => {
    await press(1, "Pause");
    await untilPaused(1);
    await untilMoving(1, () => press(1, "Step"));
    await press(1, "Keep frame");
    await view(1).getByText("variable kept1").waitFor();
    await expect
      .poll(async () => (await printed(3)) === `${await frameOf(1)} 800`, PATIENCE)
      .toBe(true);
  });

  test("an error pauses on its frame and stays text, and Retry tries that frame again", async () => {
    await notebook.run(4);
    await press(1, "Resume");
    await view(1).getByText("Error: <b>lens cap</b>").waitFor();
    await untilPaused(1);
    const frame = await frameOf(1);
    await notebook.run(4);
    await press(1, "Retry");
    await view(1).getByRole("alert").waitFor({ state: "hidden" });
    expect(await frameOf(1)).toBe(frame);
  });

  test("running the cell again replaces it, an interrupt stops it, and one still is saved", async () => {
    await notebook.run(1);
    await stateOf(1).toBe("running");
    await untilMoving(1);
    await notebook.command("kernelmenu:interrupt");
    await stateOf(1).toBe("stopped");
    await expect.poll(() => printed(2), PATIENCE).toBe("130 stopped ready");
    const savedOutputs = async () => {
      await notebook.command("docmanager:save");
      return JSON.stringify(
        JSON.parse(readFileSync(join(lab.folder, "live.ipynb"), "utf8")).cells[1].outputs,
      );
    };
    await expect.poll(savedOutputs, PATIENCE).toContain("It was interrupted");
    expect((await savedOutputs()).match(/"image\/(png|jpeg)"/g)).toHaveLength(1);
  });

  test("a reload brings back an unsaved view, and removing its output stops it", async () => {
    const cells = [
      `import { live, openCamera, slider, tune, type Image } from "graticule";
const camera = await openCamera("sim:bracket", { frameRate: 5, timeout: 100 });`,
      "const limits = tune({ min: slider(0, 255, 0) }, () => 0); const judge = (frame: Image) => limits.value.min < 9;",
      'const run = live(camera, judge, { record: "frames" });',
      'import { existsSync } from "node:fs"; while (!existsSync("enough"));',
      "console.log(run.state)",
    ];
    const other = await lab.open("removed.ipynb", cells);
    const badge = () =>
      expect.poll(() => other.output(2).locator(".verdict").innerText(), PATIENCE);
    const state = async (cell: number) => {
      await other.run(cell);
      return other.output(cell).innerText();
    };
    for (const cell of [0, 1, 2]) await other.run(cell);
    await badge().toBe("PASS");
    const computing = other.run(3);
    await badge().toBe("STALE");
    writeFileSync(join(lab.folder, "enough"), "");
    await computing;
    await badge().toBe("PASS");
    await other.run(1);
    await badge().toBe("STALE");

    other.page.on("dialog", (dialog) => dialog.accept());
    await other.page.reload();
    await other.untilIdle();
    await badge().toBe("STALE");
    await other.command("notebook:clear-all-cell-outputs");
    await expect.poll(() => state(4), PATIENCE).toContain("stopped");

    await other.run(2);
    await badge().toBe("PASS");
    await other.command("notebook:delete-cell");
    // No cell may run meanwhile, as JupyterLab would then tell the kernel of the deletion.
    const comms = () =>
      other.page.evaluate(async () => {
        const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
        return Object.keys((await kernel.requestCommInfo({})).content.comms).length;
      });
    await expect.poll(comms, PATIENCE).toBe(1);
    expect(await state(3)).toContain("stopped");
    await other.page.close();
  });

  test("the browser's webcam reaches the kernel", async () => {
    expect(await printed(5)).toContain("320x240 rgb u8 image true true");
  });
});
