// What a study leaves out, or takes from elsewhere, it has to say.
import * as fs from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { forgetNotices } from "../../src/host/notice.js";
import * as g from "../../src/index.js";
import { presentationOf } from "../../src/result/result.js";
import { folderOf, pixel, pixelFile, readLevel } from "./support.js";

// Permissions stop neither an administrator nor Windows, so one folder's name does.
vi.mock("node:fs", async (original) => {
  const real = await original<typeof fs>();
  const readdir = (path: string, options: never, done: (error: unknown) => void) =>
    path.includes("locked")
      ? done(Object.assign(new Error("denied"), { code: "EACCES" }))
      : real.readdir(path, options, done);
  return { ...real, readdir };
});

const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
beforeEach(() => {
  warn.mockClear();
  forgetNotices();
});

const checks = { level: { max: 100 } };
const textOf = (run: object) => JSON.stringify(presentationOf(run)?.panels[0]);
const filesOf = (names: string[]) => folderOf(Object.fromEntries(names.map((name) => [name, 1])));

describe("labels by folders", () => {
  test.each<[string, Record<string, g.Quality>, string[] | undefined, RegExp]>([
    ["", { "bad/normal/x": "bad", "good/normal/x": "good" }, undefined, /both good and bad/],
    ["", { "good/rejected/x": "bad" }, undefined, /both good and bad/],
    ["bad", { "normal/x": "bad" }, undefined, /both good and bad/],
    ["bad/normal", { x: "good" }, undefined, /below the folder "bad"/],
    ["defects", { "good/x": "good", "bad/x": "bad" }, undefined, /^$/],
    ["", { "bad/normal/x": "bad", "normal/x": "good" }, ["normal"], /both good and bad/],
    ["01", { "0/x": "bad", "1/x": "good" }, ["1"], /^$/],
    ["1", { "0/x": "bad", "1/x": "good", x: "bad" }, ["1"], /in no subfolder/],
    ["", { "01/0/x": "bad", "01/1/x": "good", "02/1/x": "good" }, ["1"], /^$/],
    ["", { "0/1/x": "bad", "1/2/x": "good" }, ["1"], /both good and bad/],
    ["", { "00/x": "bad", "01/x": "good" }, ["1"], /^$/],
    ["", { "A/x": "good", "day 2/A/x": "good", "day 2/B/x": "bad" }, ["A"], /lies deeper/],
    ["", { "A/x": "good", "ok/x": "bad" }, ["A"], /sounds good/],
    ["A", { "monday/x": "good" }, ["A"], /in subfolders of "A"/],
  ])("in %j are %j", async (root, labels, good, note) => {
    const folder = filesOf(Object.keys(labels).map((name) => `./${root}/${name}.pgm`));
    const { rows, notes } = await g.study(join(folder, root), readLevel, {
      labels: "folders",
      good,
    });
    expect(Object.fromEntries(rows.map((row) => [row.file.slice(0, -4), row.label]))).toEqual(
      labels,
    );
    expect(notes.join()).toMatch(note);
  });

  test("take no lot number for a label, and no image for a file", async () => {
    const options = { labels: "folders", good: ["1"] };
    const lot = join(filesOf(["01/0/x.pgm"]), "01");
    await expect(g.study(lot, readLevel, options)).rejects.toThrow(/no image is in a folder "1"/);
    await expect(g.study([pixel(0)], readLevel, options)).rejects.toThrow(/in no folder/);
  });
});

describe("what is left out of a folder", () => {
  const folder = filesOf([
    "a.pgm",
    "B.PGM",
    "locked/b.pgm",
    "c.heic",
    "scan",
    ".d.pgm",
    "._a.pgm",
    "x.txt",
  ]);

  test("is named in the result, its file, its summary and one notice", async () => {
    const saveTo = join(folder, "run.jsonl");
    const run = await g.study(folder, readLevel, { checks, saveTo });
    expect(run.skipped).toEqual(["locked", "c.heic", "scan", ".d.pgm"]);
    expect(run.notes[0]).toBe('Left out 1 folder that cannot be read: "locked".');
    expect(presentationOf(run)?.summary).toMatch(/2 passed.*4 files or folders left out/);
    expect(warn).toHaveBeenCalledOnce();
    expect((await g.mergeStudies([saveTo])).skipped).toEqual(run.skipped);
    expect((await g.sweep(folder, { a: [1] }, readLevel)).notes.join()).toContain("c.heic");
  });

  test("is an error if strict", async () => {
    await expect(g.study(folder, readLevel, { strict: true })).rejects.toThrow(/"locked"/);
  });

  test("by a glob is only what it may have meant", async () => {
    expect((await g.study(join(folder, "*.pgm"), readLevel)).skipped).toEqual(["B.PGM"]);
  });

  test.skipIf(process.platform === "win32")("includes links to nowhere (POSIX)", async () => {
    const linked = filesOf(["a.pgm"]);
    fs.symlinkSync(join(linked, "unmounted"), join(linked, "bad"));
    expect((await g.study(linked, readLevel)).skipped).toEqual(["bad"]);
  });
});

describe("a file of three pages", async () => {
  const bytes = await g.encodeImage([1, 200, 3].map(pixel), { format: "tiff" });
  const folder = folderOf({ "good/stack.tif": bytes, "good/z.pgm": 1 });

  test("is said to be inspected in part, also when resumed", async () => {
    const saveTo = `${folder}.jsonl`;
    for (const resume of [false, true]) {
      const run = await g.study(folder, readLevel, { checks, saveTo, resume });
      expect(run.rows.map((row) => row.unreadPages)).toEqual([2, undefined]);
      expect(run.notes).toEqual([expect.stringMatching(/2 further pages.*"good\/stack.tif"/)]);
    }
    expect((await g.sweep(folder, { a: [1] }, readLevel)).notes.join()).toContain(
      "2 further pages",
    );
    expect((await g.study(folder, readLevel, { pages: "first" })).notes).toEqual([]);
  });

  test.each([{ pages: "all" }, { strict: true }] as const)(
    "gives three rows with %j",
    async (more) => {
      const options = { checks, labels: "folders", ...more };
      const { rows } = await g.study(folder, readLevel, options);
      expect(rows.map(({ page, values, label }) => [page, values.level, label])).toEqual([
        [0, 1, "good"],
        [1, 200, "good"],
        [2, 3, "good"],
        [undefined, 1, "good"],
      ]);
      expect((await g.sweep(folder, { a: [1] }, readLevel, options)).rows[0].falseRejects).toBe(1);
    },
  );
});

describe("an escape rate", () => {
  const badFiles = (content: number | string) =>
    Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`bad/${i}.pgm`, content]));
  const shown = async (files: Record<string, number | string>) =>
    textOf(await g.study(folderOf(files), readLevel, { checks, labels: "folders" }));

  test("is not proven by empty files", async () => {
    expect(await shown(badFiles(""))).not.toMatch(/at most \d/);
    // One trial without an escape: 1 - p = 0.05.
    expect(await shown({ ...badFiles(""), "bad/real.pgm": 200 })).toMatch(
      /leaves out 30 bad images.*among 1 bad image: .* at most 95%/,
    );
  });

  test("nor by an inspection that is broken", async () => {
    const broken = () => ({ pass: Promise.resolve(false) });
    const run = await g.study(folderOf(badFiles(200)), broken, { labels: "folders" });
    expect(textOf(run)).not.toMatch(/at most \d/);
    expect(run.notes.join()).toContain("leaves out 30 bad images");
  });

  test("nor by copies of one image, nor by rejecting everything", async () => {
    expect(await shown(badFiles(200))).toMatch(/1 image and a bound of 95%.*rejecting everything/);
  });

  test("a sweep does not count a bad file that it could not read", async () => {
    const folder = folderOf({ "bad/1.pgm": "", "good/1.pgm": 1 });
    const run = (strict: boolean) =>
      g.sweep(folder, { a: [1] }, readLevel, { checks, labels: "folders", strict });
    expect((await run(false)).notes.join()).toContain("No image is labelled bad");
    await expect(run(true)).rejects.toThrow(/it is empty/);
  });
});

describe("two lots whose files agree in name, size and time", () => {
  function lot(level: number, names = ["1.pgm", "2.pgm"]) {
    const folder = folderOf(Object.fromEntries(names.map((name) => [name, level])));
    for (const name of names) fs.utimesSync(join(folder, name), 1e9, 1e9);
    return folder;
  }
  const run = (folder: string, options: g.StudyOptions, inspect = readLevel) =>
    g.study(folder, inspect, { checks, ...options });

  /** Takes out of a study's file what the first release did not write. */
  function asReleased(path: string) {
    const later = ["names", "inspection", "skipped", "pixels", "changed"];
    const lines = fs.readFileSync(path, "utf8").trim().split("\n");
    const strip = (line: string) =>
      JSON.stringify(JSON.parse(line), (key, value) => (later.includes(key) ? undefined : value));
    fs.writeFileSync(path, `${lines.map(strip).join("\n")}\n`);
  }

  test.each([false, true])("share no rows on resuming (released file: %s)", async (isOld) => {
    const [first, second] = [lot(100), lot(200)];
    const saveTo = `${first}.jsonl`;
    await run(first, { saveTo });
    if (isOld) asReleased(saveTo);
    await expect(run(second, { saveTo, resume: true, strict: true })).rejects.toThrow(
      /another folder/,
    );
    expect(await run(second, { saveTo, resume: true })).toMatchObject({
      failed: 2,
      notes: [expect.stringContaining("another folder"), expect.stringContaining(".jsonl.1")],
    });
    expect((await g.readStudy(`${saveTo}.1`)).passed).toBe(2);
  });

  test("nor if one takes the other's place", async () => {
    const [first, second] = [lot(100), lot(200)];
    const saveTo = `${first}.jsonl`;
    await run(first, { saveTo });
    fs.writeFileSync(join(first, "1.pgm"), pixelFile(200));
    fs.utimesSync(join(first, "1.pgm"), 1e9, 1e9);
    expect((await run(first, { saveTo, resume: true })).failed).toBe(1);
    fs.rmSync(first, { recursive: true });
    expect((await run(second, { saveTo, resume: true })).failed).toBe(2);
  });

  test.each([false, true])(
    "but a lot resumes, also once moved (released file: %s)",
    async (isOld) => {
      const folder = lot(100);
      const saveTo = `${folder}.jsonl`;
      await run(folder, { saveTo });
      if (isOld) asReleased(saveTo);
      const inspect = vi.fn(readLevel);
      expect((await run(folder, { saveTo, resume: true }, inspect)).notes).toEqual([]);
      expect(warn.mock.calls.join().includes("code was different")).toBe(!isOld);
      fs.renameSync(folder, `${folder} moved`);
      const moved = await run(`${folder} moved`, { saveTo, resume: true }, inspect);
      expect([moved.passed, moved.notes.length, inspect.mock.calls.length]).toEqual([
        2,
        Number(isOld),
        0,
      ]);
    },
  );

  test.each([false, true])("are not merged, but copies are (released files: %s)", async (isOld) => {
    async function shard(folder: string, i: number) {
      const saveTo = `${folder}.jsonl`;
      await run(folder, { saveTo, shard: [i, 2] });
      if (isOld) asReleased(saveTo);
      return saveTo;
    }
    const [one, copy] = [lot(100), lot(100)];
    const parts = [await shard(one, 0), await shard(copy, 1)];
    expect(await g.mergeStudies(parts)).toMatchObject({ passed: 2, notes: [] });
    for (const other of [lot(200), lot(100, ["1.pgm", "3.pgm"])]) {
      await expect(g.mergeStudies([parts[0], await shard(other, 1)])).rejects.toThrow(
        /of different (folders|sets)/,
      );
    }
    for (const folder of [one, copy]) fs.rmSync(folder, { recursive: true });
    expect((await g.mergeStudies(parts)).notes.join()).toContain("cannot be compared");
  });

  test("shards of two lists of images are not merged", async () => {
    const shard = (level: number, i: number) =>
      g.study([pixel(level), pixel(level)], readLevel, { shard: [i, 2] });
    expect((await g.mergeStudies([await shard(1, 0), await shard(1, 1)])).passed).toBe(2);
    await expect(g.mergeStudies([await shard(1, 0), await shard(2, 1)])).rejects.toThrow(
      /different sets/,
    );
  });
});

test("an inspection that writes into its image does not spoil the next", async () => {
  const inspect = (image: g.Image) => ({ level: g.add(image, 10, { into: image }).data[0] });
  const { safe } = await g.sweep([pixel(90)], { a: [1, 2, 3] }, inspect, { checks });
  expect(safe).toEqual({ a: [1, 3] });
  const { rows } = await g.stress(pixel(90), inspect, {
    checks,
    noise: [],
    blur: [],
    rotation: [],
    light: [0.5],
  });
  expect(rows[0].values.level).toBe(55);
});

test("a gauge whose values are too coarse to vary is not called perfect without a word", () => {
  const tolerance = 4;
  expect(g.repeatability(Array(30).fill(12), { tolerance }).notes).toEqual([
    expect.stringContaining("All values are equal"),
  ]);
  expect(g.repeatability([13, ...Array(99).fill(12)], { tolerance }).notes).toEqual([
    expect.stringContaining("steps of 1,"),
  ]);
  const readings = [1, 1, 2, 2].map((part) => ({ part, value: part }));
  expect(textOf(g.gaugeRR(readings, { tolerance }))).toMatch(
    /No trial differs.*rough.*one operator/,
  );
  expect(warn).toHaveBeenCalledTimes(3);
});

test("a thumbnail is stretched as its image is, without the hot pixel", async () => {
  const data = Array.from({ length: 640 * 20 }, (_, i) => (i === 700 ? 65535 : i % 200));
  const run = await g.study(
    [g.createImage({ width: 640, height: 20, depth: "u16", data })],
    readLevel,
  );
  expect(presentationOf(run)?.panels[1]).toMatchObject({ range: [0, 199] });
});
