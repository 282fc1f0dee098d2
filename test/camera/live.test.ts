import { readdirSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { startKernel } from "../../kernel/client/index.js";
import { createImage, live, openCamera, readImage, writeImage } from "../../src/index.js";
import { workFolder } from "../support/folder.js";

const work = workFolder();
const parts = (loop = false) => openCamera(work.path("parts"), { loop });

beforeAll(async () => {
  for (const n of [1, 2, 3, 4]) {
    await writeImage(
      work.path("parts", `${n}.png`),
      createImage({ width: 1, height: 1, data: [n] }),
    );
  }
});

async function recordedLevels(folder: string): Promise<number[]> {
  const names = readdirSync(work.path(folder)).sort();
  return Promise.all(names.map(async (name) => (await readImage(work.path(folder, name))).data[0]));
}

describe("outside a notebook", () => {
  test("it returns at once, handles 30 frames and ends", async () => {
    const view = live(await parts(true), (frame) => frame.data[0]);
    expect([view.state, view.stats.processed]).toEqual(["running", 0]);
    expect(await view.finished).toMatchObject({ processed: 30, dropped: 0 });
    expect([view.state, view.frame?.number, view.result]).toEqual(["stopped", 29, 2]);
  });

  test("it records all frames, and apart from them the failing ones", async () => {
    const view = live(await parts(), async (frame) => frame.data[0], {
      checks: (level) => (level === 1 ? undefined : level === 3),
      record: work.path("all"),
      recordFailing: work.path("failing"),
    });
    expect(await view.finished).toMatchObject({ processed: 4, passed: 1, failed: 2, recorded: 6 });
    expect(await recordedLevels("all")).toEqual([1, 2, 3, 4]);
    expect(await recordedLevels("failing")).toEqual([2, 4]);
  });

  test("pause, step, retry and resume lose no frame of a folder", async () => {
    const seen: number[] = [];
    const view = live(await parts(), ({ data: [level] }) => {
      if (seen.push(level) === 1) view.pause();
    });
    await view.retry().then(() => view.step());
    await view.step();
    await view.retry();
    view.resume();
    expect((await view.finished).processed).toBe(4);
    expect(seen).toEqual([1, 2, 2, 3, 4]);
  });

  test("a slow function gets the newest frames, and the others are counted", async () => {
    const camera = await openCamera("sim:grid", { frameRate: 100, timeout: 60 });
    const view = live(camera, () => new Promise((done) => setTimeout(done, 50)), { frames: 4 });
    const { dropped, milliseconds } = await view.finished;
    expect(dropped).toBeGreaterThan(3);
    expect(dropped + 4).toBe((view.frame?.number ?? NaN) + 1);
    expect(milliseconds).toBeGreaterThan(45);
    await camera.close();
  });

  test("an error, or a folder that cannot be written, ends it and keeps the frame", async () => {
    const view = live(await parts(), ({ data }) => "x".repeat(data[0] === 3 ? -1 : 1));
    await expect(view.finished).rejects.toThrow(RangeError);
    expect(view.frame?.data[0]).toBe(3);
    const blocked = live(await parts(), undefined, { record: work.path("parts", "1.png") });
    await expect(blocked.finished).rejects.toThrow("cannot write");
  });
});

test("under graticule run the cell waits, leaves one still, and fails on an error", async () => {
  const cells = [
    'import { live, openCamera } from "graticule";\nconst camera = await openCamera("parts", { loop: true });',
    "const view = live(camera, (frame) => frame.data[0], { frames: 7 }); view",
    "console.log(view.state, view.result)",
    'live(camera, () => { throw new Error("out of focus") })',
  ];
  work.notebook("live.ipynb", cells);
  const { status, stdout, stderr } = await work.graticule("run", "live.ipynb", "-o", "out.ipynb");
  for (const line of [/^Frame 6: 3$/m, / 7 processed /, /^stopped 3$/m])
    expect(stdout).toMatch(line);
  expect(stderr).toContain("cell 4 failed: Error: out of focus");
  expect(stderr.split("Error: out of focus")).toHaveLength(3);
  expect(status).toBe(1);
  const { outputs } = JSON.parse(work.read("out.ipynb")).cells[1];
  expect(JSON.stringify(outputs).match(/"image\/(png|jpeg)"/g)).toHaveLength(1);

  const exported = await work.graticule("export", "live.ipynb", "--to=script");
  expect(exported.stderr.match(/cell \d will stop after 30/g)).toEqual([
    "cell 4 will stop after 30",
  ]);
  expect(work.read("live.mjs")).toMatch(/await view\.finished;.*await live\(.*\)\.finished;/s);
});

test("with no browser asking nothing is sent, and an interrupt ends a function that hangs", async () => {
  const kernel = await startKernel({ cwd: work.root, interactive: true });
  const printed = async (code: string) => (await kernel.execute(code)).outputs;
  try {
    const { messages } = await kernel.execute(`import { live, openCamera } from "graticule";
      const camera = await openCamera("parts", { loop: true, frameRate: 200 }); let hangs = false;
      const view = live(camera, () => { if (hangs) console.log("hanging"); while (hangs); });`);
    // As after a tab was closed: its page has loaded the widget, and asks for nothing more.
    const { comm_id } = messages.find(({ header }) => header.msg_type === "comm_open").content;
    const content = { type: "needsView", json: "true" };
    await kernel.request("comm_msg", { comm_id, data: { method: "custom", content } });
    const heard: string[] = [];
    kernel.onMessage(({ header }) => heard.push(header.msg_type));
    await kernel.execute(
      "while (view.stats.processed < 40) await new Promise((go) => setTimeout(go, 20));",
    );
    expect(heard.filter((type) => /comm|display/.test(type))).toEqual([]);

    await kernel.execute("void setTimeout(() => { hangs = true; }, 50)");
    await expect.poll(() => heard, { timeout: 60_000 }).toContain("stream");
    await kernel.interrupt();
    expect(await printed("console.log(view.state, (await camera.snap()).width)")).toMatchObject([
      { name: "stderr", text: expect.stringContaining("starts from its beginning") },
      { text: "stopped 1\n" },
    ]);
  } finally {
    await kernel.shutdown();
  }
});
