// A widget in JupyterLab follows the kernel, or shows that it does not.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { eventually } from "../support/kernel.js";
import { type Lab, type LabNotebook, lacksLab, startLab } from "../support/lab.js";
import { printed, widgetOf } from "./driver.js";

const CELLS = {
  setUp: `import * as g from "graticule"; import { existsSync } from "node:fs";
const spots = g.createImage({ width: 400, height: 200 });
for (const [x, value] of [[60, 100], [190, 150], [320, 200]])
  for (let y = 90; y < 110; y++) spots.data.fill(value, y * 400 + x, y * 400 + x + 20);`,
  select: `const area = g.selectRoi(spots, { name: "area", initial: g.rect(10, 10, 380, 180) });`,
  tune: `const search = g.tune({ min: g.slider(1, 255, 50), gain: g.slider(0, 10, 4, { step: 2 }),
  zones: g.regionInput(g.group([g.rect(20, 20, 30, 30), g.rect(300, 20, 30, 30)])) },
  ({ min }) => g.findParticles(g.threshold(spots, { min }), { roi: area.value }), { name: "search" });`,
  values: "console.log(JSON.stringify({ ...search.value, area: area.value }))",
  busy: `console.log("computing");
while (!existsSync("release")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);`,
  view: `g.view(g.createImage({ width: 4, height: 1, depth: "u16", data: [0, 62, 1000, 65535] }))`,
};
const cell = Object.fromEntries(Object.keys(CELLS).map((name, index) => [name, index]));

describe.skipIf(lacksLab())("what widgets in JupyterLab show", { timeout: 600_000 }, () => {
  let lab: Lab;
  let notebook: LabNotebook;
  const recipePath = () => join(lab.folder, "graticule.recipe.json");
  const recipe = () => JSON.parse(readFileSync(recipePath(), "utf8"));
  const values = () => printed(notebook, cell.values);

  async function tuner() {
    const widget = await widgetOf(notebook, cell.tune);
    const box = (name: string) => widget.root.getByRole("spinbutton", { name });
    async function type(name: string, value: number) {
      await box(name).fill(String(value));
      await box(name).press("Enter");
    }
    return { ...widget, box, type };
  }

  beforeAll(async () => {
    lab = await startLab({ viewport: { width: 1200, height: 900 } });
    notebook = await lab.open("trust.ipynb", Object.values(CELLS));
    for (const index of [cell.setUp, cell.select, cell.tune, cell.view]) await notebook.run(index);
  });
  afterEach(async ({ task }) => {
    if (task.result?.state === "fail") await notebook.screenshot(`trust-failure-${task.id}`);
  });
  afterAll(() => lab?.stop());

  test("Save keeps initial values, a hand edit shows, and Reset can be undone", async () => {
    const { press, shows, box, type } = await tuner();
    await press("Save");
    await shows("Saved in graticule.recipe.json");
    const edited = recipe();
    expect(edited.values.search.min).toBe(50);
    edited.values.search.min = 120;
    writeFileSync(recipePath(), JSON.stringify(edited));
    await shows(/^2 particles/);
    expect(await box("min").inputValue()).toBe("120");
    await type("gain", 7);
    await shows("7 is not on a step of 2, so 8 is used");
    await notebook.screenshot("trust-typed");
    await press("Reset");
    await shows(/^3 particles/);
    await press("Undo");
    await shows(/^2 particles/);
    expect(recipe().values.search).toMatchObject({ min: 120, gain: 8 });
  });

  test("a group stays one when a contour is deleted", async () => {
    await (await tuner()).picture.canvas.press("Delete");
    expect((await values()).zones).toMatchObject({ type: "group", contours: [{ x: 300 }] });
  });

  test("while a cell computes, a moved control is not called saved", async () => {
    const { root, shows, type } = await tuner();
    const running = notebook.run(cell.busy);
    await notebook.output(cell.busy).getByText("computing").waitFor();
    await type("min", 170);
    await shows("Waiting for the kernel");
    expect(await root.innerText()).not.toContain("Saved");
    await notebook.screenshot("trust-busy");
    writeFileSync(join(lab.folder, "release"), "");
    await running;
    await shows(/^1 particle/);
    await shows("Saved in graticule.recipe.json");
  });

  test("an unfinished polygon says so, and ends when the user leaves", async () => {
    const { picture, press, shows } = await widgetOf(notebook, cell.select);
    await press("Polygon");
    for (const [x, y] of [
      [-200, -80],
      [0, -80],
      [-100, 80],
    ])
      await picture.drag([{ x, y }]);
    await shows("Unfinished, so not the value yet");
    await notebook.screenshot("trust-polygon");
    await notebook.cell(cell.values).locator(".cm-content").click();
    expect((await values()).area).toMatchObject({ type: "polygon", points: { length: 3 } });
    await (await tuner()).shows(/^(No|0) particles/);
    await press("Undo");
    await (await tuner()).shows(/^1 particle/);
  });

  test("Levels takes numbers as they are typed", async () => {
    const { root, picture, press, shows } = await widgetOf(notebook, cell.view);
    const box = (name: string) => root.getByRole("spinbutton", { name });
    await press("Levels");
    for (const [name, value] of [
      ["Level", "62"],
      ["Window", "51"],
    ]) {
      await box(name).fill(value);
      await box(name).press("Enter");
    }
    await shows("87.5");
    const second = { x: -(await picture.box()).width / 16, y: 0 };
    expect(Math.abs((await picture.colorAt(second))[0] - 127.5)).toBeLessThan(1);
    expect([await box("Level").inputValue(), await box("Window").inputValue()]).toEqual([
      "62",
      "51",
    ]);
    await notebook.screenshot("trust-levels");
  });

  test("a reload without saving shows the kernel's widgets, not the saved ones", async () => {
    await notebook.command("docmanager:save");
    await notebook.run(cell.tune);
    await (await tuner()).type("min", 130);
    await (await tuner()).shows(/^2 particles/);
    const region = await widgetOf(notebook, cell.select);
    await region.picture.canvas.press("ArrowRight");
    await eventually(() => recipe().regions.area.x).toBe(11);
    await notebook.page.reload();
    expect(await (await tuner()).box("min").inputValue()).toBe("130");
    for (const [index, text] of [
      [cell.tune, "min = 130"],
      [cell.select, "rect(11, 10"],
    ]) {
      const stills = notebook.output(index).locator(".graticule-widget");
      await eventually(() => stills.allTextContents()).toEqual([expect.stringContaining(text)]);
    }
  });
});
