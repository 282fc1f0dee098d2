// A live view with nobody watching: what it counts, records and says.
import { readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { forgetNotices } from "../../src/host/notice.js";
import { createImage, live, openCamera, rect, writeImage } from "../../src/index.js";
import { workFolder } from "../support/folder.js";

const work = workFolder();
const parts = (loop = false) => openCamera(work.path("parts"), { loop });
let notices: string[];

beforeAll(async () => {
  for (const n of [1, 2, 3, 4]) {
    const image = createImage({ width: 2, height: 1, data: [n, 10 * n] });
    for (const folder of ["parts", "damaged"])
      await writeImage(work.path(folder, `${n}.png`), image);
  }
  work.write("damaged/2.png", "");
});
beforeEach(() => {
  notices = [];
  forgetNotices();
  vi.spyOn(console, "warn").mockImplementation((text) => void notices.push(text));
});
afterEach(() => void vi.restoreAllMocks());

/** A view of the four parts whose function gives these results in turn. */
async function judged(results: unknown[], options = {}) {
  const view = live(await parts(), ({ number }) => results[number], options);
  await view.finished;
  return view;
}

describe("verdicts", () => {
  test("a result's own pass needs no checks, and only true passes", async () => {
    const view = await judged([{ pass: true }, { pass: false }, { pass: undefined }, undefined]);
    expect(view.stats).toMatchObject({ processed: 4, passed: 1, failed: 3 });
    expect(view.failures.map(({ number }) => number)).toEqual([1, 2, 3]);
    expect(view.failures[1].reason).toContain("pass is undefined");
    expect((await judged([true, false, true, true])).stats).toMatchObject({ passed: 3, failed: 1 });
  });

  test("a function that only measures gives no verdict", async () => {
    const view = await judged([1, { area: 2 }, [], undefined]);
    expect(view.stats).toMatchObject({ unjudged: 4, passed: 0, failed: 0 });
    expect(view.verdict).toBeUndefined();
  });

  test("a forgotten await is an error, whatever judges it", async () => {
    const results = Array(4).fill({ n: 1, code: Promise.resolve("x") });
    for (const checks of [undefined, { n: 1 }, ({ code }) => code !== undefined]) {
      expect((await judged(results, { checks })).stats).toMatchObject({ errors: 4, passed: 0 });
    }
    expect(notices).toEqual([expect.stringContaining("code is a promise; add await")]);
  });

  test("a failure has its file and its reason", async () => {
    const results = [{ width: 12 }, { width: 12.4 }, { width: 12 }, { width: 12 }];
    const failure = { number: 1, path: work.path("parts", "2.png"), verdict: "fail" };
    expect((await judged(results, { checks: { width: [11.9, 12.1] } })).failures).toEqual([
      { ...failure, reason: "width 12.4 is above 12.1" },
    ]);
    expect((await judged(results, { checks: ({ width }) => width < 12.1 })).failures).toEqual([
      { ...failure, reason: "checks gave false for width 12.4" },
    ]);
    const misspelt = await judged(results, { checks: { Width: 12 } });
    expect(misspelt.failures[0].reason).toContain('did you mean "width"?');
  });

  test("a frame that throws is counted", async () => {
    const view = live(await parts(), ({ number }) => ({ pass: "x".repeat(1 - number) !== null }));
    await expect(view.finished).rejects.toThrow(RangeError);
    expect(view.stats).toMatchObject({ processed: 3, passed: 2, errors: 1 });
    expect(view.failures).toMatchObject([{ number: 2, verdict: "error" }]);
    expect(view.verdict).toBe("error");
  });

  test("a file that cannot be read is counted", async () => {
    const view = live(await openCamera(work.path("damaged")), () => true);
    expect(await view.finished).toMatchObject({ passed: 3, unreadable: 1 });
  });
});

test("the default limit is announced, and a chosen one is not", async () => {
  await live(await parts(true), undefined, { frames: 30 }).finished;
  await live(await parts()).finished;
  expect(notices).toEqual([]);
  await live(await parts(true)).finished;
  expect(notices).toEqual([expect.stringMatching(/stopped after 30 frames.*frames: Infinity/)]);
});

describe("recordings as cameras", () => {
  function levelsSeen(camera, options = {}, delay = 0) {
    const seen: number[] = [];
    const view = live(camera, ({ data }) => sleep(delay, seen.push(data[0])), options);
    return view.finished.then(() => seen);
  }

  test.each([{}, { frames: 4 }])(
    "one that has ended is played again, after %j",
    async (options) => {
      const camera = await parts();
      await camera.configure({ crop: rect(1, 0, 1, 1) });
      expect(await levelsSeen(camera, options)).toEqual([10, 20, 30, 40]);
      expect(await levelsSeen(camera)).toEqual([10, 20, 30, 40]);
      expect(await levelsSeen(camera)).toEqual([10, 20, 30, 40]);
    },
  );

  test("each of several views gets every frame", async () => {
    const camera = await parts();
    const all = await Promise.all([0, 30, 10].map((delay) => levelsSeen(camera, {}, delay)));
    expect(all).toEqual(Array(3).fill([1, 2, 3, 4]));
  });

  test("stopping the camera ends them all", async () => {
    const camera = await parts(true);
    const views = [0, 1].map(() => live(camera, () => sleep(1), { frames: Infinity }));
    await expect.poll(() => views.every(({ frame }) => frame), { timeout: 60_000 }).toBe(true);
    camera.stop();
    await Promise.all(views.map(({ finished }) => finished));
    expect(camera.state).toBe("ready");
  });

  test("a view that begins in the middle says so", async () => {
    const camera = await parts();
    await camera.snap();
    expect(await levelsSeen(camera)).toEqual([2, 3, 4]);
    expect(notices).toEqual([expect.stringContaining("began at frame 1")]);
  });

  test("frames that other code takes from a paused view are counted", async () => {
    const camera = await parts();
    const view = live(camera);
    await view.step();
    await camera.sequence(2);
    view.resume();
    expect(await view.finished).toMatchObject({ processed: 2, dropped: 2 });
  });
});

describe("recording", () => {
  test("a folder that cannot be written is known before any frame fails", async () => {
    const view = live(await parts(), () => true, { recordFailing: work.path("parts/1.png/x") });
    await expect(view.finished).rejects.toThrow("cannot write");
    expect(view.stats.processed).toBe(0);
  });

  test("recordFailing goes by a result's own pass, and refuses a result without a verdict", async () => {
    const recordFailing = work.path("own");
    await judged([undefined, { pass: true }, { pass: false }, true], { recordFailing });
    expect(readdirSync(recordFailing)).toHaveLength(2);
    await expect(judged([1, 2, 3, 4], { recordFailing })).rejects.toThrow(/needs checks/);
  });

  test("the frame in hand is recorded before a stop has finished", async () => {
    const recordFailing = work.path("last");
    const view = live(await parts(), () => void view.stop() ?? false, { recordFailing });
    expect(await view.finished).toMatchObject({ failed: 1, recorded: 1 });
  });

  test("frames of one time and number do not replace each other", async () => {
    vi.spyOn(Date, "now").mockReturnValue(0);
    const record = work.path("together");
    const cameras = [await parts(), await parts()];
    await Promise.all(cameras.map((camera) => live(camera, undefined, { record }).finished));
    expect(readdirSync(record)).toHaveLength(8);
  });
});
