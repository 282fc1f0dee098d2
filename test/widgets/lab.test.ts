// One server and one notebook serve all of these, in order, because each page takes seconds to load.
import { mkdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { packageRoot } from "../../kernel/setup/package.js";
import { eventually } from "../support/kernel.js";
import { type Lab, type LabNotebook, lacksLab, startLab } from "../support/lab.js";
import { graticule, runProgram } from "../support/notebooks.js";
import { BOARD, drawWithEveryTool } from "./drawing.js";
import { printed, widgetOf } from "./driver.js";

const NAME = "<i>spots</i> & $1 or $2";
const CELLS = {
  setUp: `import * as g from "graticule";
const board = g.resize(g.createImage({ width: 1, height: 1, kind: "rgb", data: [200, 120, 16] }), ${JSON.stringify(BOARD)});
const spots = g.createImage({ width: 400, height: 300 });
for (const [x, value] of [[60, 100], [190, 150], [320, 200]])
  for (let y = 140; y < 160; y++) spots.data.fill(value, y * 400 + x, y * 400 + x + 20);`,
  select: `const area = g.selectRoi(board, { name: "area" });`,
  selected: "console.log(JSON.stringify(area.value ?? null))",
  tune: `const search = g.tune({ min: g.slider(1, 255, 50), roi: g.regionInput(g.rect(30, 100, 220, 100)), fails: g.toggle() },
  ({ min, roi, fails }) => { if (fails) throw new Error("<b>no</b>"); return g.findParticles(g.threshold(spots, { min }), { roi }); },
  { name: "${NAME}" });`,
  tuned:
    "console.log(JSON.stringify({ ...search.value, area: area.value, found: search.result.map((p) => p.x) }))",
  view: `const deep = g.createImage({ width: 64, height: 48, depth: "u16", data: Array.from({ length: 3072 }, (_, i) => i * 20) });
g.view({ deep, flipped: g.convert(deep, { depth: "f32" }) })`,
  slow: `const runs: number[] = [];
const slow = g.tune({ n: g.slider(0, 200) }, ({ n }) => {
  runs.push(n);
  if (n > 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
  return { deep, n };
}, { name: "slow" });`,
  ran: "console.error(JSON.stringify({ runs, n: slow.value.n }))",
  again: "g.tune({ n: g.slider(0, 9) }, () => g.createImage({ width: 1000, height: 1000 }));",
  memory: `import v8 from "node:v8"; import vm from "node:vm";
v8.setFlagsFromString("--expose-gc");
for (const round of [1, 2]) { vm.runInNewContext("gc")(); await new Promise((done) => setTimeout(done, 20)); }
console.error(JSON.stringify(process.memoryUsage()))`,
};
const cell = Object.fromEntries(Object.keys(CELLS).map((name, index) => [name, index]));

describe.skipIf(lacksLab())("widgets in JupyterLab", { timeout: 600_000 }, () => {
  let lab: Lab;
  let notebook: LabNotebook;
  const faults: string[] = [];
  const stillOf = (index: number) => {
    const { cells } = JSON.parse(readFileSync(join(lab.folder, "widgets.ipynb"), "utf8"));
    return cells[index].outputs[0]?.data;
  };
  const untilStillSays = (text: string) =>
    notebook
      .output(cell.tune)
      .locator(".graticule-widget", { hasText: text })
      .waitFor({ state: "attached" });

  beforeAll(async () => {
    lab = await startLab({ viewport: { width: 1300, height: 1100 } });
    notebook = await lab.open("widgets.ipynb", Object.values(CELLS));
    const { page } = notebook;
    page.on("pageerror", (error) => faults.push(error.message));
    page.on(
      "request",
      (request) => /^http(?!:\/\/127\.0\.0\.1)/.test(request.url()) && faults.push(request.url()),
    );
    await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    // The page stalls while the first widget starts, for longer than anywidget will wait.
    await page.evaluate(() => {
      const { createObjectURL } = URL;
      URL.createObjectURL = (blob) => {
        URL.createObjectURL = createObjectURL;
        for (const end = Date.now() + 2200; Date.now() < end; );
        return createObjectURL(blob);
      };
    });
    await notebook.runAll();
  });
  afterEach(async ({ task }) => {
    if (task.result?.state === "fail") await notebook.screenshot(`widgets-failure-${task.id}`);
  });
  afterAll(() => lab?.stop());

  test("every tool draws to within half a screen pixel, at two zooms", () =>
    drawWithEveryTool(notebook, cell.select, 1));

  test("a photograph that is scaled down keeps its colours", async () => {
    const { picture, press } = await widgetOf(notebook, cell.select);
    await press("Fit");
    await picture.settled();
    const color = await picture.colorAt({ x: -200, y: 150 });
    expect(
      Math.max(...[200, 120, 16].map((level, at) => Math.abs(color[at] - level))),
    ).toBeLessThan(3);
  });

  test("handles, Shift, Ctrl, keys, undo and copying", async () => {
    const { picture, press, shows } = await widgetOf(notebook, cell.select);
    const value = () => printed(notebook, cell.selected);
    const key = (name: string) => picture.canvas.press(name);
    await press("1:1");
    await press("Rotated rectangle");
    await picture.drag(
      [
        { x: -40, y: -40 },
        { x: 40, y: 10 },
      ],
      "Shift",
    );
    const square = { type: "rotatedRect", x: 799.5, y: 599.5, width: 80, height: 80, angle: 0 };
    expect(await value()).toEqual(square);
    await picture.drag([
      { x: 40, y: 0 },
      { x: 60, y: 9 },
    ]);
    await picture.drag(
      [
        { x: 0, y: 0 },
        { x: -10, y: 3 },
      ],
      "Shift",
    );
    await picture.drag(
      [
        { x: 72, y: 0 },
        { x: 100, y: -62 },
      ],
      "Shift",
    );
    const turned = { ...square, width: 100, angle: 30 };
    expect(await value()).toEqual(turned);
    await shows("100 × 80 px about 799.5, 599.5 at 30°");
    for (const name of ["ArrowRight", "Shift+ArrowDown", "ArrowUp", "Control+z"]) await key(name);
    const moved = { ...turned, x: 800.5, y: 609.5 };
    await press("Rectangle");
    await picture.drag(
      [
        { x: 100, y: 100 },
        { x: 130, y: 120 },
      ],
      "Control",
    );
    const added = { type: "rect", x: 900, y: 700, width: 30, height: 20 };
    expect(await value()).toEqual({ type: "group", contours: [moved, added] });
    await key("Delete");
    expect(await value()).toEqual(moved);
    await press("Copy as code");
    await eventually(() => notebook.page.evaluate(() => navigator.clipboard.readText())).toBe(
      "rotatedRect({ x: 800.5, y: 609.5, width: 100, height: 80, angle: 30 })",
    );
    await picture.canvas.press("Control+s");
    await eventually(() => stillOf(cell.select)?.["text/plain"]).toBeDefined();
    await press("Oval");
    await key("Enter");
    await key("Alt+Shift+ArrowRight");
    const { width, height } = await value();
    expect(width - height).toBeCloseTo(10, 2);
  });

  test("the handles of an annulus and of a polygon", async () => {
    const { picture, press } = await widgetOf(notebook, cell.select);
    const value = () => printed(notebook, cell.selected);
    const at = (x: number, y: number) => ({ x: x + 0.5, y: y + 0.5 });
    await press("1:1");
    await press("Annulus");
    await picture.drag([at(0, 0), at(100, 0)]);
    await picture.drag([at(-100, 0), at(-120, 0)]);
    await picture.drag([at(-50, 0), at(0, 40)]);
    await picture.drag([at(80, 0), at(50, -50)]);
    await picture.drag([at(142, 0), at(0, 70)]);
    const sector = { inner: 40, outer: 120, start: 45, end: 270 };
    expect(await value()).toEqual({ type: "annulus", x: 800, y: 600, ...sector });
    await press("Polygon");
    await picture.clickAlong([at(-60, -40), at(60, -40), at(0, 20)]);
    await picture.drag([at(0, 20), at(0, 40)]);
    await picture.drag([at(82, 0), at(0, -90)], "Shift");
    const turned = [
      [760, 660],
      [760, 540],
      [840, 600],
    ];
    expect((await value()).points.map(({ x, y }) => [x, y])).toEqual(turned);
  });

  test("view zooms about the pointer, reads true values, and adjusts its look", async () => {
    const { root, picture, second, press, shows } = await widgetOf(notebook, cell.view);
    const scale = (await picture.box()).width / 64;
    const spot = { x: 10.5 * scale, y: -3.5 * scale };
    const reading = `x 42, y 20 · value ${(20 * 64 + 42) * 20}`;
    await picture.hover(spot);
    await shows(reading);
    await notebook.page.mouse.wheel(0, -300);
    await eventually(() => root.getByText(`${Math.round(200 * scale)}%`).count()).toBe(2);
    await second.settled();
    const level = Math.round((255 * (20 * 64 + 42)) / 3071);
    expect(await second.colorAt(spot)).toEqual([level, level, level]);
    await picture.drag([spot, { x: spot.x + 2 * scale, y: spot.y + 4 * scale }]);
    await picture.hover(spot);
    await shows(`x 41, y 18 · value ${(18 * 64 + 41) * 20}`);
    await press("Fit");
    await press("Levels");
    await root.getByLabel("Palette").first().selectOption("rainbow");
    const window = root.getByRole("spinbutton", { name: "Window" });
    await window.fill("100");
    await window.press("Enter");
    await eventually(() => picture.colorAt(spot)).toEqual([0, 0, 255]);
    expect(await picture.colorAt({ x: 0, y: 5 * scale })).toEqual([255, 0, 0]);
    await press("Profile");
    await shows("Profile over 32 px");
    await picture.canvas.press("ArrowDown");
    await shows(`from ${(25 * 64 + 16) * 20} to ${(25 * 64 + 48) * 20}`);
    await notebook.screenshot("widgets-view");
  });

  test("tune follows a slider and a dragged region, and shows an error in place", async () => {
    const { root, picture, press, shows } = await widgetOf(notebook, cell.tune);
    const { width, height } = await picture.box();
    const scale = Math.min(width / 400, height / 300);
    const found = async () => (await printed(notebook, cell.tuned)).found;
    expect(await found()).toEqual([69.5, 199.5]);
    await picture.hover({ x: 0, y: 0 });
    await eventually(() => root.locator("tr.lit").allInnerTexts()).toEqual([
      expect.stringContaining("199.5"),
    ]);
    await root.locator("tbody tr").first().hover();
    await eventually(() => picture.colorAt({ x: -140 * scale, y: 0 })).toEqual([0, 229, 255]);
    await root.getByRole("slider", { name: "min" }).press("End");
    await shows(/^(No|0) particles/);
    await press("Reset");
    await picture.drag([
      { x: -60, y: 20 },
      { x: 0, y: 20 },
      { x: 120 * scale - 60, y: 20 },
    ]);
    await shows("329.5");
    await root.getByRole("checkbox", { name: "fails" }).press("Space");
    await shows("Error: <b>no</b>");
    await root.getByRole("checkbox", { name: "fails" }).press("Space");
    await root.getByRole("spinbutton", { name: "min" }).fill("170");
    await notebook.page.keyboard.press("Enter");
    expect(await found()).toEqual([329.5]);
    await root.getByRole("alert").waitFor({ state: "hidden" });
    await shows(NAME);
    await shows(/^[\d.]+ m?s$/);
    await notebook.screenshot("widgets-tune");
  });

  test("a burst of 200 moves on a slow function builds no queue, and ends on the last", async () => {
    const { root } = await widgetOf(notebook, cell.slow);
    const slider = root.getByRole("slider");
    await slider.scrollIntoViewIfNeeded();
    const { x, y, width, height } = await slider.boundingBox();
    const { mouse } = notebook.page;
    await mouse.move(x + 8, y + height / 2);
    await mouse.down();
    await mouse.move(x + width, y + height / 2, { steps: 200 });
    await mouse.up();
    const released = await printed(notebook, cell.ran);
    expect(released.n).toBe(200);
    await root.getByRole("cell", { name: "200" }).waitFor();
    const { runs } = await printed(notebook, cell.ran);
    expect(runs.at(-1)).toBe(200);
    expect(runs.length - released.runs.length).toBeLessThanOrEqual(1);
    expect(Math.max(...runs.slice(1).map((n, at) => n - runs[at]))).toBeGreaterThan(2);
  });

  test("rerunning a widget's cell 200 times leaks neither comms nor memory", async () => {
    const { page } = notebook;
    const debug = await page.context().newCDPSession(page);
    async function usage() {
      await widgetOf(notebook, cell.again);
      const { heapUsed, arrayBuffers } = await printed(notebook, cell.memory);
      await debug.send("HeapProfiler.collectGarbage");
      const comms = await page.evaluate(async () => {
        const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
        return Object.keys((await kernel.requestCommInfo({})).content.comms).length;
      });
      const { usedSize } = await debug.send("Runtime.getHeapUsage");
      return { comms, kernel: heapUsed + arrayBuffers, page: usedSize };
    }
    const before = await usage();
    // A small window is quicker to paint.
    const size = page.viewportSize();
    await page.setViewportSize({ width: 600, height: 300 });
    for (let run = 0; run < 200; run++) await notebook.run(cell.again);
    await page.setViewportSize(size);
    const after = await usage();
    expect([before.comms, after.comms]).toEqual([5, 5]);
    // Each run makes an image of 1 MB, and sends the page 50 kB of code.
    expect(after.kernel - before.kernel).toBeLessThan(10e6);
    expect(after.page - before.page).toBeLessThan(5e6);
  });

  test("after a restart the values are the same", async () => {
    const before = await printed(notebook, cell.tuned);
    await notebook.page.evaluate(() =>
      jupyterapp.shell.currentWidget.sessionContext.restartKernel(),
    );
    await notebook.output(cell.tune).locator(".graticule-widget img").waitFor();
    await notebook.untilIdle();
    await notebook.runAll();
    expect(await printed(notebook, cell.tuned)).toEqual(before);
    await (await widgetOf(notebook, cell.tune)).shows("Restored from graticule.recipe.json");
    // anywidget complains of the stall at the start, which the widgets have outlived.
    expect(faults.filter((fault) => !fault.includes("Failed to initialize model"))).toEqual([]);
  });

  test("after a reload the widgets work, and the saved notebook has their latest state", async () => {
    await notebook.command("docmanager:save");
    await notebook.page.reload();
    const { root } = await widgetOf(notebook, cell.tune);
    await root.getByRole("slider", { name: "min" }).press("ArrowRight");
    await untilStillSays("min = 171");
    expect((await printed(notebook, cell.tuned)).min).toBe(171);
    await notebook.command("docmanager:save");
    const still = stillOf(cell.tune);
    expect(Object.keys(still).sort()).toEqual(["image/png", "text/html", "text/plain"]);
    expect(String(still["text/plain"])).toContain(
      `${NAME}: min = 171, roi = rect(150, 100, 220, 100)`,
    );
  });

  test("graticule run and an exported script use what was tuned", async () => {
    const tuned = await printed(notebook, cell.tuned);
    const [path, script] = [
      join(lab.folder, "widgets.ipynb"),
      join(lab.folder, "line #3", "job.mjs"),
    ];
    const run = await graticule(["run", path, "-o", join(lab.folder, "run.html")]);
    expect(run.status, run.stderr).toBe(0);
    expect(readFileSync(join(lab.folder, "run.html"), "utf8")).toContain("min = 171");
    mkdirSync(join(lab.folder, "node_modules"));
    symlinkSync(packageRoot, join(lab.folder, "node_modules", "graticule"), "junction");
    await graticule(["export", path, "--to", "script", "-o", script]);
    const { status, stdout, stderr } = await runProgram(process.execPath, [script], { cwd: "/" });
    expect(status, stderr).toBe(0);
    expect(JSON.parse(stdout.trim().split("\n")[1])).toEqual(tuned);
    const recipe = join(lab.folder, "graticule.recipe.json");
    renameSync(recipe, `${recipe}.away`);
    expect((await runProgram(process.execPath, [script])).stderr).toContain(
      `"${recipe}" is missing`,
    );
  });

  test("a copy that is opened elsewhere shows stills, and draws as exactly at pixel ratio 2", async () => {
    await notebook.page.close();
    renameSync(join(lab.folder, "widgets.ipynb"), join(lab.folder, "copy.ipynb"));
    notebook = await lab.open("copy.ipynb", undefined, await lab.newWindow(2));
    const still = notebook.output(cell.tune);
    await still.getByText(`${NAME}: min = 171`).waitFor();
    await eventually(() => still.locator("img").evaluate((image) => image.naturalWidth)).toBe(400);
    expect(await notebook.page.getByText(/model not found|Loading widget/).count()).toBe(0);
    for (const index of [cell.setUp, cell.select]) await notebook.run(index);
    await drawWithEveryTool(notebook, cell.select, 2);
  });

  test("a JupyterLab without anywidget shows the still", async () => {
    const { page } = notebook;
    await notebook.command("docmanager:save");
    await page.route("**/extensions/anywidget/**", (route) => route.abort());
    await page.reload();
    await notebook.untilIdle();
    await notebook.run(cell.tune);
    await notebook.output(cell.tune).getByText("min = 50").waitFor();
    await eventually(() => notebook.output(cell.tune).locator("img").isVisible()).toBe(true);
    expect(await notebook.output(cell.tune).innerText()).not.toMatch(/error|loading/i);
  });
});
