// Widgets in a real kernel, with the test in the browser's place.
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { unpack } from "../../src/widgets/packet.js";
import { eventually, sharedKernel, textOf } from "../support/kernel.js";

const VIEW = "application/vnd.jupyter.widget-view+json";
const kernel = sharedKernel({ interactive: true });

beforeAll(() =>
  kernel.value(`import * as g from "graticule";
    const ramp = g.createImage({ width: 256, height: 4, data: Array.from({ length: 1024 }, (_, i) => i % 256) });`),
);

async function open(code: string, cellId = randomUUID()) {
  const { messages, outputs, status } = await kernel.run(code, { cellId });
  expect(status, textOf(outputs.at(-1))).toBe("ok");
  const opening = messages.find(({ header }) => header.msg_type === "comm_open");
  const send = (data: unknown) =>
    kernel.client.request("comm_msg", { comm_id: opening.content.comm_id, data });
  function ask(type: string, payload: unknown = null) {
    const id = randomUUID();
    return new Promise((resolve, reject) => {
      const stop = kernel.client.onMessage(({ content, buffers }) => {
        const packet = content.data?.content;
        if (content.comm_id !== opening.content.comm_id) return;
        if (packet?.id !== id && packet?.type !== "interrupted") return;
        stop();
        if (packet.type === "reply") resolve(unpack(packet.json, buffers));
        else reject(new Error(`${packet.type} ${packet.json}`));
      });
      void send({ method: "custom", content: { type, id, json: JSON.stringify(payload) } });
    });
  }
  const set = (changes: object) => ask("set", { changes, isFinal: true, runs: true });
  /** The last message of each type that the kernel has sent unasked. */
  const heard = {};
  kernel.client.onMessage(({ content, buffers }) => {
    const packet = content.comm_id === opening.content.comm_id && content.data?.content;
    if (packet) heard[packet.type] = unpack(packet.json, buffers);
  });
  return { opening, outputs, send, ask, set, heard };
}

const recipe = (name: string) => JSON.parse(readFileSync(join(kernel.folder, name), "utf8"));
const screen = { part: 0, left: 0, top: 0, width: 800, height: 500, ratio: 1 };

test("a widget is one anywidget output that also holds a picture and its values", async () => {
  const { opening, outputs, ask, set } = await open(
    "g.tune({ min: g.slider(0, 255, 100) }, (p) => g.threshold(ramp, p))",
  );
  expect(opening.content.target_name).toBe("jupyter.widget");
  expect(opening.metadata.version).toBe("2.1.0");
  expect(opening.content.data.state._model_module).toBe("anywidget");
  expect(outputs).toHaveLength(1);
  const first = outputs[0].data;
  expect(first[VIEW].model_id).toBe(opening.content.comm_id);
  expect(first["text/plain"]).toBe("min = 100");
  await set({ min: 200 });
  await eventually(() => outputs[0].data["text/plain"]).toBe("min = 200");
  expect(outputs[0].data["image/png"]).not.toBe(first["image/png"]);
  await ask("needsView", false);
  await eventually(() => outputs[0].data[VIEW]).toBeUndefined();
});

test("the function's argument and a selection's value are typed", async () => {
  await kernel.value(`const typed = g.tune({ mode: g.choice(["low", "high"]), span: g.rangeSlider(0, 9) }, (p) => p.span[0]);
    const mode: "low" | "high" = typed.value.mode, low: number = typed.result;
    const ring: g.Annulus = g.selectRoi(ramp, { tools: ["annulus"] }).value;`);
  expect(await kernel.failure("g.tune({ on: g.toggle() }, (p) => p.on.length)")).toMatch(/boolean/);
  expect(await kernel.value("typed")).toBe('{ mode: "low", span: [0, 9] }');
});

test("bad messages are refused, and change nothing", async () => {
  const { ask, set, send } = await open(`const guarded = g.tune(
    { size: g.slider(3, 9, 5, { step: 2 }), area: g.regionInput(g.rect(0, 0, 2, 2)) }, () => ramp)`);
  for (const changes of [
    { size: 4 },
    { size: "7" },
    { size: 7, other: 1 },
    { area: { type: "point", x: 1, y: 1 } },
  ]) {
    await expect(set(changes)).rejects.toThrow(/refusal "tune: /);
  }
  await expect(ask("frame", { ...screen, scale: 0 })).rejects.toThrow(/bad scale/);
  await expect(ask("frame", { ...screen, scale: 1, width: 8000, height: 8000 })).rejects.toThrow(
    /too large/,
  );
  await expect(ask("toString")).rejects.toThrow(/no such message/);
  for (const data of [
    null,
    { method: "custom" },
    { method: "custom", content: { type: "set", json: "{" } },
  ]) {
    const { messages } = await send(data);
    expect(messages.filter(({ header }) => header.msg_type === "stream")).toEqual([]);
  }
  expect(await kernel.value("guarded")).toBe("{ size: 5, area: rect(0, 0, 2, 2) }");
});

test("a large image sends only what is on screen, exactly once pixels can be seen", async () => {
  const { ask } = await open(`const large = g.createImage({ width: 8000, height: 6250 });
    large.data[3000 * 8000 + 4001] = 77; g.view(large)`);
  const whole = await ask("frame", { ...screen, scale: 0.08 });
  expect([whole.bitmap.width, whole.bitmap.height]).toEqual([640, 500]);
  const { bitmap, box } = await ask("frame", { ...screen, left: 4000, top: 3000, scale: 20 });
  expect(box).toEqual({ x: 4000, y: 3000, width: 40, height: 25 });
  expect([...bitmap.bytes.subarray(0, 8)]).toEqual([0, 0, 0, 255, 77, 77, 77, 255]);
});

test("readings are the stored values, with world units", async () => {
  const { ask } = await open(`g.view([
    g.createImage({ width: 2, height: 1, depth: "f32", data: [0.1, NaN] }),
    g.calibrate(g.convert(ramp, { depth: "u16" }), g.simpleCalibration(ramp, { pixelSize: 0.5, unit: "mm" }))])`);
  const pixel = (part: number, x: number) => ask("pixel", { part, at: { x, y: 0.4 } });
  expect(await pixel(0, 0.4)).toBe("x 0, y 0 · value 0.1");
  expect(await pixel(0, 0.6)).toBe("x 1, y 0 · value NaN");
  expect(await pixel(0, 1.6)).toBe("");
  expect(await pixel(1, 200)).toBe("x 200, y 0 · value 200 · 100, 0 mm");
  const profile = await ask("profile", { part: 1, start: { x: 253, y: 1 }, end: { x: 257, y: 1 } });
  expect(profile).toEqual({
    channels: [[253, 254, 255, null, null]],
    length: "4 px, 2 mm",
    span: "from 253 to 255, partly off the image",
  });
});

test("a crowd of marks is drawn in the kernel until few are on screen, and its table has pages", async () => {
  const { ask } =
    await open(`const dots = g.createImage({ width: 200, height: 200, kind: "binary" });
    for (let y = 0; y < 200; y += 4) for (let x = 0; x < 200; x += 4) dots.data[y * 200 + x] = 1;
    g.view(g.findParticles(dots))`);
  expect((await ask("frame", { ...screen, scale: 2.5 })).marks).toEqual([]);
  const { marks } = await ask("frame", { ...screen, scale: 100 });
  expect(marks.map(({ row }) => row)).toEqual([0, 1, 2, 50, 51, 52]);
  const { rows, length } = await ask("rows", { part: 1, start: 2499 });
  expect([rows.length, rows[0][0], length]).toEqual([1, "2500", 2500]);
});

test("a region keeps its picture, whatever the function gives", async () => {
  const { ask, set } = await open(`g.tune(
    { finds: g.toggle(true), area: g.regionInput(g.rect(0, 0, 2, 2), { image: ramp }) },
    ({ finds }) => (finds ? { mask: g.threshold(ramp, { min: 9 }), same: g.clearOverlay(ramp) } : undefined))`);
  const layout = async () => {
    const { places, scene } = (await ask("state")).outcome;
    return [places.area, scene.parts.length];
  };
  expect(await layout()).toEqual([1, 2]);
  await set({ finds: false });
  expect(await layout()).toEqual([0, 1]);
});

test("a slow asynchronous function runs once more for any number of changes", async () => {
  const { set } = await open(`const seen: number[] = []; let release = () => {};
    const slow = g.tune({ n: g.slider(0, 200) }, async ({ n }) => {
      seen.push(n);
      if (n === 1) await new Promise<void>((resolve) => { release = resolve; });
    })`);
  const answers = Array.from({ length: 200 }, (_, n) => set({ n: n + 1 }));
  await eventually(() => kernel.value("slow.value.n")).toBe("200");
  await kernel.value("release()");
  await Promise.all(answers);
  expect(await kernel.value("seen")).toBe("[ 0, 1, 200 ]");
});

test("a function that never ends can be interrupted, and tuning goes on", async () => {
  const { ask, set } = await open(`g.tune({ n: g.slider(0, 9) }, ({ n }) => {
    if (n === 1) { console.log("spinning"); for (;;); }
    return n * 11; })`);
  const stop = kernel.client.onMessage(
    ({ content }) => content.text?.includes("spinning") && void kernel.client.interrupt(),
  );
  await expect(set({ n: 1 })).rejects.toThrow(/interrupted/);
  stop();
  expect((await ask("state")).outcome.error).toBe("Interrupted");
  await set({ n: 2 });
  expect((await ask("state")).outcome.scene.summary).toBe("22");
});

test("saving keeps what does not fit, until that very value is changed", async () => {
  const values = { a: { low: 900, gone: true }, b: { other: 1 } };
  kernel.write("stale.json", JSON.stringify({ format: "graticule-recipe", version: 1, values }));
  const { ask, set } = await open(`g.useRecipe("stale.json");
    g.tune({ low: g.slider(0, 9), high: g.slider(0, 9) }, () => 0, { name: "a" })`);
  expect((await ask("state")).status.notices).toHaveLength(2);
  await set({ high: 3 });
  await eventually(() => recipe("stale.json").values).toEqual({
    ...values,
    a: { ...values.a, high: 3 },
  });
  expect((await set({ low: 2 })).notices).toEqual([expect.stringContaining("gone")]);
  await eventually(() => recipe("stale.json").values.a).toEqual({ low: 2, high: 3, gone: true });
});

test.each([
  ["damaged.json", /damaged.json" is damaged/],
  // Permissions do not bind the superuser, but nobody can write below a file.
  ["damaged.json/recipe.json", /cannot write/],
])("with the recipe %s tuning works, and says that it cannot save", async (path, cause) => {
  kernel.write("damaged.json", "{ oops");
  const { ask, set } = await open(`g.useRecipe("${path}");
    const unsaved = g.tune({ n: g.slider(0, 9) }, () => 0, { name: "a" })`);
  const status = { line: "Not saved", notices: [expect.stringMatching(cause)] };
  expect((await ask("state")).status).toEqual(status);
  await set({ n: 4 });
  expect(await kernel.value("unsaved.value.n")).toBe("4");
  expect((await ask("state")).status).toEqual(status);
  expect(readFileSync(join(kernel.folder, "damaged.json"), "utf8")).toBe("{ oops");
});

const writeRecipe = (name: string, values: object, regions = {}) =>
  kernel.write(name, JSON.stringify({ format: "graticule-recipe", version: 1, values, regions }));

test("a control saves only itself, and the widget takes a hand edit", async () => {
  const { set, heard } = await open(`g.useRecipe("edited.json");
    const edited = g.tune({ a: g.slider(0, 9), b: g.slider(0, 9) }, (p) => 10 * p.a + p.b, { name: "edited" })`);
  await set({ a: 1 });
  writeRecipe("edited.json", { edited: { a: 7, b: 0 } });
  await set({ b: 2 });
  expect(recipe("edited.json").values.edited).toEqual({ a: 7, b: 2 });
  expect(heard.outcome.scene.summary).toBe("72");
  writeRecipe("edited.json", { edited: { a: 3, b: 4, note: "by hand" } });
  await eventually(() => heard.outcome.scene.summary).toBe("34");
  expect(await kernel.value("edited")).toBe("{ a: 3, b: 4 }");
});

test("Save puts initial values in the recipe, and leaves the others", async () => {
  writeRecipe("part.json", { part: { a: 5, b: 99 } });
  const { ask } = await open(`g.useRecipe("part.json");
    g.tune({ a: g.slider(0, 9), b: g.slider(0, 9, 1), c: g.toggle() }, () => 0, { name: "part" })`);
  expect((await ask("state")).status).toMatchObject({
    canSave: true,
    line: "Not yet saved in part.json",
  });
  expect(await ask("save")).toEqual({ line: "Saved in part.json", notices: [] });
  expect(recipe("part.json").values.part).toEqual({ a: 5, b: 1, c: false });
});

test("widgets follow useRecipe, and then save in the new file", async () => {
  const area = (width: number) => ({ area: { type: "rect", x: 0, y: 0, width, height: 1 } });
  writeRecipe("A.json", { product: { n: 1 } }, area(10));
  writeRecipe("B.json", { product: { n: 2 } }, area(20));
  const tuner = await open(`g.useRecipe("A.json", { strict: true });
    g.tune({ n: g.slider(0, 9) }, (p) => p.n, { name: "product" })`);
  const region = await open('g.selectRoi(ramp, { name: "area" })');
  await kernel.value('g.useRecipe("B.json")');
  await eventually(() => tuner.heard.outcome?.settings).toEqual({ n: 2 });
  await eventually(() => region.heard.region?.region.width).toBe(20);
  await tuner.set({ n: 3 });
  expect(["A.json", "B.json"].map((name) => recipe(name).values.product.n)).toEqual([1, 3]);
  const { outputs } = await kernel.run('g.useRecipe("C.json", { strict: false })');
  expect(outputs.map(textOf).join()).toMatch(
    /"product" in "C.json".*keeps what it had from B.json/,
  );
  expect((await tuner.ask("state")).status.notices).toEqual([expect.stringContaining("B.json")]);
});

test("a function follows the tuners that it reads, also when their cell is run again", async () => {
  const code = (n: number) => `await new Promise((done) => setTimeout(done, 300));
    const base = g.tune({ n: g.slider(0, 9, ${n}) }, (p) => p.n)`;
  const first = await open(code(1), "base");
  const { heard, ask } = await open(
    "const sum = g.tune({ m: g.slider(0, 99, 10) }, (p) => p.m + base.result)",
  );
  const shown = () => heard.outcome?.scene.summary;
  await first.set({ n: 2 });
  expect(await kernel.value("sum.result")).toBe("12");
  await eventually(shown).toBe("12");
  const second = await open(code(3), "base");
  await eventually(shown).toBe("13");
  await second.set({ n: 4 });
  await eventually(shown).toBe("14");
  expect((await ask("state")).status.notices).toEqual([]);
  await kernel.run("// The tuner is gone.", { cellId: "base" });
  await eventually(() => heard.status?.notices).toEqual([expect.stringMatching(/^Stale/)]);
});

test("what was made from a value, or from a variable, says when that has changed", async () => {
  const gain = await open(
    "const gain = g.tune({ min: g.slider(0, 9) }, (p) => g.threshold(ramp, p))",
  );
  await kernel.value("const offset = 1", { cellId: "offset" });
  const copying = await open("const { min } = gain.value; g.tune({}, () => min)");
  const viewer = await open("g.view(gain.result)");
  const region = await open("g.selectRoi(gain.result)");
  const reading = await open("g.tune({ n: g.slider(0, 9) }, (p) => p.n + offset)");
  const stale = [expect.stringMatching(/^Stale: this was made from/)];
  expect((await copying.ask("state")).status.notices).toEqual([]);
  await gain.set({ min: 5 });
  await eventually(() => copying.heard.status?.notices).toEqual(stale);
  await eventually(() => viewer.heard.notices).toEqual(stale);
  await eventually(() => region.heard.region?.status.notices).toEqual(stale);
  await kernel.value("const offset = 2", { cellId: "offset" });
  await eventually(() => reading.heard.status?.notices[0]).toMatch(/^Stale: offset changed/);
  expect((await reading.set({ n: 1 })).notices).toEqual([]);
});

test("a long text says that it is cut short", async () => {
  const { ask } = await open('g.tune({}, () => "a\\n".repeat(50))');
  expect((await ask("state")).outcome.scene.parts[0].lines.at(-1)).toBe("… and 20 more characters");
});

test("a dragged region that lies off its picture is named", async () => {
  const { ask } = await open("g.tune({ far: g.regionInput(g.rect(300, 0, 2, 2)) }, () => ramp)");
  expect((await ask("state")).status.notices).toEqual([
    expect.stringMatching(/far lies off this 256x4/),
  ]);
});
