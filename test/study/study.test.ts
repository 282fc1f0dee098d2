import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { type Host, setHost } from "../../src/host/host.js";
import * as g from "../../src/index.js";
import { presentationOf } from "../../src/result/result.js";
import { stillOf } from "../support/render.js";
import { folderOf, pixel, pixelFile, readLevel } from "./support.js";

const checks = { level: { min: 100, max: 150 } };
const numbered = (count: number) =>
  folderOf(Object.fromEntries(Array.from({ length: count }, (_, i) => [`part${i}.pgm`, 95 + i])));
const withoutTimes = ({ rows }: g.Study) => rows.map(({ milliseconds, ...row }) => row);
const picturesOf = (run: g.Study) =>
  presentationOf(run)?.panels.filter((p) => p.type === "picture") ?? [];

afterEach(() => {
  setHost(undefined);
  vi.restoreAllMocks();
});

describe("a labelled folder", async () => {
  const folder = folderOf({
    "good/10.pgm": 150,
    "good/2.pgm": 100,
    "good/dim.pgm": 99,
    "good/torn.png": "not a picture",
    "good/notes.txt": "ignored",
    "NOK/day 1/bright.pgm": 151,
    "NOK/hidden.pgm": 120,
    "NOK/throws.pgm": 0,
  });
  const inspect = async (image: g.Image) => {
    if (image.data[0] === 0) throw new Error("too dark to locate");
    return readLevel(image);
  };
  const run = await g.study(folder, inspect, { checks, labels: "folders" });

  test("has a verdict for each image, in natural order", () => {
    expect(run.rows.map((row) => [row.file, row.verdict, row.mistake, row.reason])).toEqual([
      ["good/2.pgm", "pass", undefined, ""],
      ["good/10.pgm", "pass", undefined, ""],
      ["good/dim.pgm", "fail", "false reject", "level 99 is below 100"],
      ["good/torn.png", "error", "false reject", expect.stringContaining("torn.png")],
      ["NOK/day 1/bright.pgm", "fail", undefined, "level 151 is above 150"],
      ["NOK/hidden.pgm", "pass", "escape", ""],
      ["NOK/throws.pgm", "error", undefined, "too dark to locate"],
    ]);
    const totals = {
      passed: 3,
      failed: 2,
      errors: 2,
      good: 4,
      bad: 3,
      escapes: 1,
      falseRejects: 2,
    };
    expect(JSON.parse(JSON.stringify(run))).toMatchObject({ ...totals, missing: 0, notes: [] });
  });

  test("shows mistakes first, and bounds their rates", async () => {
    expect(
      picturesOf(run)
        .slice(0, 4)
        .map((panel) => panel.caption),
    ).toEqual([
      "escape: NOK/hidden.pgm",
      "false reject: good/dim.pgm",
      "error: NOK/throws.pgm",
      "fail: NOK/day 1/bright.pgm",
    ]);
    // (1 - p)^3 + 3 p (1 - p)^2 = 0.05 at p = 0.865.
    expect(JSON.stringify(presentationOf(run)?.panels[0])).toMatch(
      /1 escape among 3 .* at most 86%/,
    );
    expect((await stillOf(run)).length).toBeGreaterThan(1000);
  });

  test("saves as CSV", () => {
    const [header, first] = g.toCsv(run.rows).split("\r\n");
    expect(header).toBe("file,verdict,label,mistake,reason,values.level,milliseconds");
    expect(first).toMatch(/^good\/2.pgm,pass,good,,,100,/);
  });

  test("takes a glob or a list too", async () => {
    const files = async (set: g.ImageSet) =>
      (await g.study(set, readLevel)).rows.map((row) => row.file);
    expect(await files(join(folder, "*", "d*.pgm"))).toEqual(["good/dim.pgm"]);
    const list = [join(folder, "NOK/hidden.pgm"), pixel(3), join(folder, "good/2.pgm")];
    expect(await files(list)).toEqual(["NOK/hidden.pgm", "1", "good/2.pgm"]);
  });
});

test.each<[unknown, g.Checks, string]>([
  [true, {}, ""],
  [false, {}, "the inspection did not pass it"],
  [undefined, {}, "the inspection did not pass it"],
  [{ pass: false, a: 1 }, { a: 1 }, "the inspection did not pass it"],
  [undefined, { a: 1 }, "a is missing"],
  [4, { value: { max: 4 } }, ""],
  [[1, 2], { length: 3 }, "length is 2, not 3"],
  [{ a: { b: [0] }, code: "x" }, { "a.b.length": 1, code: "y" }, 'code is "x", not "y"'],
  [{ a: Number.NaN }, { a: { min: 0 } }, "a is NaN, not a number"],
  [{ a: 1.00000001 }, { a: { max: 1 } }, "a 1.00000001 is above 1"],
])("returning %j against %j", async (returned, checks, reason) => {
  const [row] = (await g.study([pixel(0)], () => returned, { checks })).rows;
  expect(row).toMatchObject({ verdict: reason ? "fail" : "pass", reason });
});

test("a misspelt check is pointed out", async () => {
  const { notes } = await g.study([pixel(0)], readLevel, { checks: { levels: 0 } });
  expect(notes).toEqual([expect.stringContaining('did you mean "level"?')]);
});

test("only a few small thumbnails are kept, with their marks to scale", async () => {
  const image = g.fill(g.createImage({ width: 1280, height: 640 }), 255, {
    roi: g.rect(400, 200, 80, 40),
  });
  const inspect = (frame: g.Image) => ({ centre: g.centroid(frame), frame });
  const run = await g.study(Array(20).fill(image), inspect);
  expect(run.rows[0]?.values).toMatchObject({ "centre.x": 439.5, "centre.y": 219.5 });
  const pictures = picturesOf(run);
  expect(pictures.map((panel) => panel.image.width)).toEqual(Array(8).fill(320));
  expect(JSON.stringify(pictures[0]?.marks)).toContain('"x":109.5,"y":54.5');
});

describe("shards", () => {
  const folder = numbered(11);
  const shard = (i: number, options: g.StudyOptions = {}) =>
    g.study(folder, readLevel, { checks, shard: [i, 3], ...options });

  test("merge into the whole, from results and from files", async () => {
    const saveTo = join(folder, "out", "shard 1.jsonl");
    await shard(1, { saveTo });
    const merged = await g.mergeStudies([await shard(2), saveTo, await shard(0)]);
    expect(withoutTimes(merged)).toEqual(
      withoutTimes(await g.study(folder, readLevel, { checks })),
    );
    expect(merged).toMatchObject({ failed: 5, missing: 0 });
    expect(picturesOf(merged).filter((panel) => panel.caption?.startsWith("fail"))).toHaveLength(5);
  });

  test("that are absent, doubled or unlike do not go unnoticed", async () => {
    const first = await shard(0);
    expect((await g.mergeStudies([first, await shard(1)])).missing).toBe(3);
    await expect(g.mergeStudies([first, first])).rejects.toThrow(/two parts hold "part0.pgm"/);
    await expect(g.mergeStudies([first, await shard(1, { checks: {} })])).rejects.toThrow(
      /checks differ/,
    );
    await expect(shard(3)).rejects.toThrow(/i from 0 to n - 1/);
  });
});

describe("a stopped study", () => {
  async function stopAfterFour() {
    const folder = numbered(9);
    const [saveTo, stopper] = [join(folder, "run.jsonl"), new AbortController()];
    const inspect = (image: g.Image, { file }: { file: string }) => {
      if (file === "part3.pgm") stopper.abort();
      return { ...readLevel(image), ratio: Number.NaN, far: -Infinity };
    };
    const partial = await g.study(folder, inspect, { checks, saveTo, signal: stopper.signal });
    return { folder, saveTo, partial };
  }

  test("keeps its rows, even if the last line was torn", async () => {
    const { saveTo, partial } = await stopAfterFour();
    expect(partial).toMatchObject({ failed: 4, missing: 5 });
    appendFileSync(saveTo, '{"index":4,"fi');
    expect(await g.readStudy(saveTo)).toEqual(partial);
  });

  test("resumes with new and changed files only, under new checks", async () => {
    const { folder, saveTo } = await stopAfterFour();
    writeFileSync(join(folder, "part1.pgm"), pixelFile(200));
    const inspect = vi.fn(readLevel);
    const run = await g.study(folder, inspect, {
      checks: { level: { max: 150 } },
      saveTo,
      resume: true,
    });
    expect(inspect.mock.results.map(({ value }) => value.level)).toEqual([
      200, 99, 100, 101, 102, 103,
    ]);
    expect(run).toMatchObject({ passed: 8, failed: 1, missing: 0 });
    expect(await g.readStudy(saveTo)).toEqual(run);
  });

  test("is replaced only on request, and another kind of file never", async () => {
    const { folder, saveTo } = await stopAfterFour();
    await expect(g.study(folder, readLevel, { saveTo })).rejects.toThrow(/4 rows.*resume: true/);
    await g.study(folder, readLevel, { saveTo, resume: false });
    expect((await g.study(folder, readLevel, { saveTo })).passed).toBe(9);
    const image = join(folder, "part0.pgm");
    await expect(g.study(folder, readLevel, { saveTo: image })).rejects.toThrow(
      /not a saved study/,
    );
    expect(readFileSync(image, "utf8")).toBe(pixelFile(95));
  });

  test("in a notebook shows how far it came, and resumes without a file", async () => {
    let [interrupt, clock] = [() => {}, 0];
    const shown: unknown[] = [];
    const display: Host["display"] = (bundle) => {
      shown.push(bundle);
      return { update: (next) => shown.push(next) };
    };
    const onInterrupt: Host["onInterrupt"] = (listener) => {
      interrupt = listener;
      return () => {};
    };
    setHost({ interactive: true, display, onInterrupt } as Host);
    vi.spyOn(performance, "now").mockImplementation(() => clock);
    const inspect = vi.fn((image: g.Image) => {
      clock += 1000;
      if (image.data[0] === 97) interrupt();
    });
    const folder = numbered(9);
    await expect(g.study(folder, inspect)).rejects.toThrow("Interrupted");
    expect(shown[0]).toMatchObject({
      "text/html": expect.stringMatching(/<progress.*about 8.0 s left/),
    });
    expect(shown.at(-1)).toEqual({ "text/plain": "3 of 9 images in 3.0 s" });
    expect((await g.study(folder, inspect, { resume: true })).rows).toHaveLength(9);
    expect(inspect).toHaveBeenCalledTimes(9);
  });
});

test("an interrupt inside a native call is not a row", async () => {
  const inspect = () =>
    Promise.reject(Object.assign(new Error("Interrupted"), { code: "GRATICULE_INTERRUPTED" }));
  await expect(g.study([pixel(0)], inspect)).rejects.toThrow("Interrupted");
});

test("a version 1 file opens, and a newer or damaged one is named", async () => {
  const head =
    '{"format":"graticule-study","version":1,"root":"/gone","checks":{"a":{"max":1}},"setSize":2,"shard":[0,1],"notes":[]}\n';
  const row =
    '{"index":0,"file":"a.png","label":"good","milliseconds":1,"values":{"a":{"number":"Infinity"}}}\n';
  const folder = folderOf({
    old: head + row,
    newer: head.replace(":1,", ":2,"),
    torn: `${head}{\n${row}`,
  });
  expect(await g.readStudy(join(folder, "old"))).toMatchObject({ falseRejects: 1, missing: 1 });
  await expect(g.readStudy(join(folder, "newer"))).rejects.toThrow(/newer version 2/);
  await expect(g.readStudy(join(folder, "torn"))).rejects.toThrow(/damaged in line 2/);
});

test("bad arguments are explained", async () => {
  const run = (checks: unknown) => g.study([pixel(0)], readLevel, { checks: checks as g.Checks });
  await expect(run({ level: [1, 2, 3] })).rejects.toThrow(
    /checks.level must be limits as { min, max }/,
  );
  await expect(run({ level: { min: 2, max: 1 } })).rejects.toThrow(/swap them/);
  await expect(run({ level: { minimum: 2 } })).rejects.toThrow(/no option "minimum"/);
  await expect(g.study(folderOf({ "a.txt": "" }), readLevel)).rejects.toThrow(/no image file/);
});

test("only values that vary are charted", async () => {
  const inspect = (image: g.Image) => ({ ...readLevel(image), width: image.width });
  const run = await g.study([pixel(110), pixel(120)], inspect, { checks: { ...checks, width: 1 } });
  const charts = presentationOf(run)?.panels.filter((panel) => panel.type === "chart");
  expect(charts?.map(({ yLabel }) => yLabel)).toEqual(["level"]);
});
