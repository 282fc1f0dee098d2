import { describe, expect, test } from "vitest";
import * as g from "../../src/index.js";
import { presentationOf } from "../../src/result/result.js";
import { verdictOf } from "../../src/runtime/verdict.js";
import { folderOf, pixel, readLevel } from "../study/support.js";

class Report {
  width = 3;
  get pass() {
    return false;
  }
}

const none = { noise: [], blur: [], light: [], rotation: [] };

describe.each<[string, () => unknown, g.Checks | undefined, g.Verdict, RegExp]>([
  ["pass: undefined", () => ({ pass: undefined, a: 1 }), undefined, "fail", /pass is undefined/],
  ["pass: null beside a check", () => ({ pass: null, a: 1 }), { a: 1 }, "fail", /pass is null/],
  ["pass: NaN", () => ({ pass: NaN }), undefined, "fail", /pass is NaN/],
  ["pass: text", () => ({ pass: "false" }), undefined, "fail", /pass is "false"/],
  ["pass: a score", () => ({ pass: 0.2 }), undefined, "fail", /pass is 0.2/],
  ["pass: a list", () => ({ pass: [false] }), undefined, "fail", /pass is \[ false \]/],
  ["pass: a record", () => ({ pass: { area: 1 } }), undefined, "fail", /pass is { area/],
  ["pass: a function", () => ({ pass: () => true }), undefined, "fail", /pass is \[Function/],
  ["pass: a promise", () => ({ pass: Promise.resolve(true) }), undefined, "error", /add await/],
  [
    "a rejected promise",
    () => ({ a: 1, b: { c: Promise.reject(1) } }),
    { a: 1 },
    "error",
    /b.c is a promise/,
  ],
  ["a list of promises", () => [Promise.resolve(1)], { length: 1 }, "error", /add await/],
  ["a getter", () => new Report(), { width: 3 }, "fail", /did not pass it/],
  [
    "a part's verdict",
    () => ({ top: { pass: true }, side: { pass: null } }),
    undefined,
    "fail",
    /side.pass/,
  ],
  ["empty checks", () => ({ a: 1 }), {}, "fail", /no pass, and there is no check/],
  ["empty limits", () => ({ a: 1 }), { a: { min: undefined } }, "fail", /neither min nor max/],
  ["the least of nothing", () => Math.min(), { value: { min: 5 } }, "fail", /Infinity/],
  ["NaN", () => NaN, undefined, "fail", /value is NaN/],
  ["an empty record", () => ({ hole: undefined }), undefined, "fail", /gave no number/],
  ["an error", () => new Error("no part"), undefined, "error", /no part/],
  ["a function", () => readLevel, undefined, "error", /call it/],
])("%s", (_, inspect, checks, verdict, reason) => {
  test("is no pass in a study, nor in its file", async () => {
    const folder = folderOf({ "1.pgm": 1 });
    const saveTo = `${folder}.jsonl`;
    const run = await g.study(folder, inspect, { checks, saveTo });
    expect(run.rows).toMatchObject([{ verdict, reason: expect.stringMatching(reason) }]);
    expect((await g.readStudy(saveTo)).rows).toEqual(run.rows);
  });

  test("is not safe in a sweep or under stress", async () => {
    const { suggestion, rows } = await g.sweep([pixel(0)], { a: [1] }, inspect, { checks });
    expect([suggestion, rows[0].falseRejects]).toEqual([undefined, 1]);
    await expect(g.stress(pixel(0), inspect, { checks })).rejects.toThrow(reason);
  });
});

test("a promise among the checks is refused", async () => {
  for (const checks of [Promise.resolve({ a: 1 }), { a: Promise.resolve(1) }]) {
    await expect(g.study([pixel(0)], readLevel, { checks: checks as never })).rejects.toThrow(
      /add await/,
    );
  }
});

test("a sweep says why an unclear verdict was a reject", async () => {
  const { notes } = await g.sweep([pixel(0)], { a: [1] }, () => ({ pass: "yes" }));
  expect(notes.join()).toContain('pass is "yes"');
});

test("an inspection that gives verdicts has not passed an image on which it gives none", async () => {
  const inspect = ({ data }: g.Image) => (data[0] > 100 ? { found: false } : { pass: true });
  const images = [pixel(200), pixel(100)];
  const run = await g.study(images, inspect);
  expect(run.rows.map((row) => row.verdict)).toEqual(["fail", "pass"]);
  expect(presentationOf(run)?.panels[1]).toMatchObject({ caption: "fail: 0" });
  expect((await g.sweep(images, { a: [1] }, inspect)).rows[0].falseRejects).toBe(1);
  const { safe } = await g.stress(pixel(100), inspect, { ...none, light: [0.5, 2] });
  expect(safe.light).toEqual([0.5, 1]);
});

test("an inspection that only measures works, and is not shown as passed", async () => {
  const run = await g.study([pixel(1), pixel(2)], (image) => ({ ...readLevel(image), a: NaN }));
  expect(run).toMatchObject({ passed: 2, unjudged: 2, failed: 0 });
  expect(presentationOf(run)?.summary).toBe("2 images: 2 measured but not judged, 0 failed");
  const swept = await g.sweep([pixel(1)], { a: [1] }, readLevel);
  const stressed = await g.stress(pixel(1), readLevel, { ...none, light: [2] });
  for (const { notes } of [swept, stressed]) expect(notes[0]).toMatch(/Nothing was judged/);
});

test("a view has a verdict only if there is something to go by", () => {
  for (const returned of [undefined, 3, [], { a: 1 }, pixel(0)]) {
    expect(verdictOf(returned, undefined)).toBeUndefined();
  }
  expect(verdictOf({ pass: false }, undefined)?.verdict).toBe("fail");
  expect(verdictOf({ pass: 1 }, undefined)?.verdict).toBe("pass");
  expect(verdictOf({ pass: "OK" }, { pass: "OK" })?.verdict).toBe("pass");
  expect(verdictOf(undefined, { a: 1 })?.reason).toBe("a is missing");
});
