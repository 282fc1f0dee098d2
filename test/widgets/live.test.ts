// A live view in a real kernel, with the test in the browser's place.
import { randomUUID } from "node:crypto";
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeAll, expect, test } from "vitest";
import type { LiveUpdate } from "../../src/widgets/live/protocol.js";
import { unpack } from "../../src/widgets/packet.js";
import { eventually, sharedKernel, textOf } from "../support/kernel.js";

const kernel = sharedKernel({ interactive: true });

/** Runs a cell, and gives a line to the last widget that it made. */
async function cell(code: string, cellId = "view") {
  const { messages, outputs, status } = await kernel.run(code, { cellId });
  expect(status, textOf(outputs.at(-1))).toBe("ok");
  const comm_id = messages.findLast(({ header }) => header.msg_type === "comm_open")?.content
    .comm_id;
  function ask<T>(type: string, payload: unknown = null): Promise<T> {
    const content = { type, id: randomUUID(), json: JSON.stringify(payload) };
    return new Promise((resolve) => {
      const stop = kernel.client.onMessage((message) => {
        const packet = message.content.data?.content;
        if (packet?.id !== content.id) return;
        stop();
        resolve(unpack(packet.json, message.buffers) as T);
      });
      void kernel.client.request("comm_msg", { comm_id, data: { method: "custom", content } });
    });
  }
  const state = () => ask<LiveUpdate>("state");
  const set = (changes: object) => ask("set", { changes, isFinal: true, runs: true });
  return { ask, state, set, outputs };
}

const sliderCell = (initial: number, before = "") =>
  cell(
    `${before} const limits = g.tune({ min: g.slider(0, 255, ${initial}) }, () => 0);
    const judge = (frame: g.Image) => frame.data[0] >= limits.value.min;`,
    "slider",
  );

beforeAll(() =>
  kernel.value(`import * as g from "graticule";
    await g.writeImage("parts/a.png", g.createImage({ width: 1, height: 1, data: [100] }));
    const camera = await g.openCamera("parts", { loop: true, frameRate: 20 });`),
);
afterEach(() => kernel.run("", { cellId: "view" }));

test("a view that holds the function of a slider's earlier run is stale, and passes nothing", async () => {
  await sliderCell(50);
  const view = await cell("g.live(camera, judge)");
  await eventually(view.state).toMatchObject({ verdict: "PASS" });
  await sliderCell(200);
  const { verdict, notices, stats } = await view.state();
  expect([verdict, notices[0]]).toEqual([
    "STALE",
    expect.stringMatching(/judge has changed.*Run this cell/),
  ]);
  await eventually(async () => (await view.state()).stats.stale).toBeGreaterThan(stats.stale + 1);
  expect((await view.state()).stats.passed).toBe(stats.passed);
});

test("one that calls it by name follows, also through a cell that takes its time", async () => {
  await sliderCell(50);
  const view = await cell("g.live(camera, (frame) => judge(frame))");
  await eventually(view.state).toMatchObject({ verdict: "PASS" });
  await sliderCell(200, "await new Promise((go) => setTimeout(go, 300));");
  await eventually(view.state).toMatchObject({
    state: "running",
    verdict: "FAIL",
    frame: { name: expect.stringMatching(/\(parts.a\.png\)/) },
    stats: { errors: 0, stale: 0 },
  });
});

test("a slider that has ended is noticed in a view that started later", async () => {
  await sliderCell(50);
  await kernel.value("const earlier = judge;");
  await sliderCell(200);
  const view = await cell("g.live(camera, earlier)");
  await eventually(view.state).toMatchObject({ verdict: "STALE", stats: { passed: 0 } });
});

test("checks that were copied from a slider are stale once it moves", async () => {
  const slider = await sliderCell(50);
  const view = await cell(
    "g.live(camera, (f) => ({ n: f.data[0], min: limits.value.min }), { checks: { n: { min: limits.value.min } } })",
  );
  await eventually(view.state).toMatchObject({ verdict: "PASS" });
  await slider.set({ min: 200 });
  expect((await view.state()).verdict).toBe("STALE");
});

test("a paused view is stale after any change, until Retry", async () => {
  const slider = await sliderCell(50);
  await kernel.value("let isOpen = true;");
  const view = await cell(
    "const view = g.live(camera, (frame) => isOpen && judge(frame)); await view.step();",
  );
  const changes: [() => Promise<unknown>, string][] = [
    [() => slider.set({ min: 200 }), "FAIL"],
    [() => sliderCell(60), "PASS"],
    [() => kernel.value("isOpen = false"), "FAIL"],
  ];
  for (const [change, verdict] of changes) {
    await change();
    const notices = expect.arrayContaining([expect.stringContaining("Press Retry")]);
    expect(await view.state()).toMatchObject({ verdict: "STALE", notices });
    await view.ask("act", "retry");
    await eventually(view.state).toMatchObject({ verdict });
  }
});

test("a frame that cannot be recorded pauses the view at once, and is written on resuming", async () => {
  await kernel.value("let failures = 0;");
  const view = await cell('g.live(camera, () => failures-- <= 0, { recordFailing: "rejects" })');
  await eventually(view.state).toMatchObject({ verdict: "PASS" });
  const folder = join(kernel.folder, "rejects");
  rmSync(folder, { recursive: true });
  kernel.write("rejects", "a file in the folder's place");
  await kernel.value("failures = 1");
  await eventually(view.state).toMatchObject({
    state: "paused",
    errors: [expect.stringContaining("cannot write")],
    stats: { failed: 1, unrecorded: 1 },
  });
  rmSync(folder);
  await view.ask("act", "resume");
  await eventually(view.state).toMatchObject({ errors: [], stats: { recorded: 1, unrecorded: 0 } });
  expect(readdirSync(folder)).toHaveLength(1);
});

test("a recording that no page shows is named under the next cell", async () => {
  const view = await cell(
    'const unseen = g.live(camera, () => true, { recordFailing: "unseen" });',
  );
  await view.state();
  const { outputs } = await kernel.run("1");
  await eventually(() => textOf(outputs.at(-1))).toContain("still recording");
  await view.ask("removed");
  await eventually(() => kernel.value("unseen")).toContain("deleted or cleared");
});
