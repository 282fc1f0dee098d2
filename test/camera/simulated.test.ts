import { afterEach, expect, test } from "vitest";
import { PARTS } from "../../src/camera/sim/parts.js";
import {
  annulus,
  type Camera,
  findCircularEdge,
  histogram,
  type OpenCameraOptions,
  openCamera,
  rect,
} from "../../src/index.js";
import type { BracketTruth } from "../../src/simulate/index.js";
import { runProgram } from "../support/notebooks.js";
import { block, collect } from "./needs.js";

const cameras: Camera[] = [];
afterEach(() => Promise.all(cameras.splice(0).map((camera) => camera.close())));

async function open(options: OpenCameraOptions = {}, address = "sim:bracket") {
  const camera = await openCamera(address, { timeout: 60, ...options });
  cameras.push(camera);
  return camera;
}

test.each(Object.keys(PARTS))("sim:%s gives a frame with its truth", async (key) => {
  const frame = await (await open({}, `sim:${key}`)).snap();
  expect(frame.truth).toMatchObject({ part: 0, faulty: false, inPosition: true });
  expect(histogram(frame).deviation).toBeGreaterThan(5);
});

test("parts move past, and the truth says where they are, also in a crop", async () => {
  const camera = await open({ crop: rect(10, 20, 780, 560), faultRate: 0 });
  const frames = await camera.sequence(3, { skip: 19 });
  expect(frames.map(({ number }) => number)).toEqual([0, 20, 40]);
  expect(frames[2].timestamp - frames[0].timestamp).toBeCloseTo(40_000 / 30, 1);
  expect(new Set(frames.map(({ truth }) => truth?.offset.x)).size).toBe(3);
  for (const frame of frames) {
    const { offset, scene } = frame.truth ?? expect.fail();
    const [hole] = (scene as BracketTruth).holes;
    const [x, y] = [hole.x + offset.x, hole.y + offset.y];
    const found = findCircularEdge(frame, annulus({ x, y, inner: 20, outer: 55 })) ?? expect.fail();
    // Under perspective, the centre of a hole's outline is not quite the image of its centre.
    expect(Math.hypot(found.x - x, found.y - y)).toBeLessThan(1.5);
  }
});

test("each snap is a new part, taken after the call, and exposure brightens it", async () => {
  const camera = await open({ faultRate: 1 });
  const first = await camera.snap();
  const kept = first.data.slice();
  await camera.configure({ exposure: 5000 });
  const asked = Date.now();
  const second = await camera.snap();
  expect(second.truth).toMatchObject({ part: 1, faulty: true });
  expect(second.timestamp).toBeGreaterThanOrEqual(asked);
  expect(histogram(second).mean / histogram(first).mean).toBeCloseTo(0.5, 1);
  expect(Buffer.compare(first.data as Uint8Array, kept as Uint8Array)).toBe(0);
  expect(camera.state).toBe("ready");
});

test("a ring counts the frames that it lost while this thread was busy", async () => {
  const camera = await open({ frameRate: 50 });
  const ring = await camera.ring(4);
  const numbers = [(await ring.next())?.number ?? NaN];
  block(400);
  for await (const { number } of ring) if (numbers.push(number) === 8) break;
  expect(ring.lost).toBeGreaterThanOrEqual(400 / 20 - 5);
  expect(numbers[7] + 1 - numbers.length).toBe(ring.lost);
  expect(camera.state).toBe("ready");
});

test("after a busy spell, the newest frame and a snap are not stale", async () => {
  const camera = await open({ frameRate: 20 });
  await camera.grab();
  block(500);
  const asked = Date.now();
  expect((await camera.grab({ newest: true })).timestamp).toBeGreaterThan(asked - 200);
  expect((await camera.snap()).timestamp).toBeGreaterThanOrEqual(asked);
});

test("triggers give one frame a part, and a silent camera times out with the reason", async () => {
  const camera = await open({ trigger: "software" });
  await expect(camera.trigger()).rejects.toThrow("nothing would receive");
  await expect(camera.grab({ timeout: 0.2 })).rejects.toThrow(/within 0.2 s.*waiting for trigger/);
  camera.stop();
  expect((await camera.snap()).truth?.part).toBe(0);
  await camera.configure({ trigger: "Line1" });
  const frames = await collect(camera.frames({ count: 2 }));
  expect(frames.map(({ truth }) => [truth?.part, truth?.inPosition])).toEqual([
    [1, true],
    [2, true],
  ]);
});

test("closing ends a wait at once", async () => {
  const camera = await open({ trigger: "software" });
  const waiting = expect(camera.grab({ timeout: Infinity })).rejects.toThrow("it is closed");
  await camera.close();
  await waiting;
});

test("a script ends by itself though its camera is open and running", async () => {
  const script = `import { openCamera } from "graticule";
    const camera = await openCamera("sim:bracket", { timeout: 60 });
    console.log((await camera.grab()).width > 0, camera.state);`;
  const outcome = await runProgram(process.execPath, ["--input-type=module", "-e", script]);
  expect(outcome).toEqual({ status: 0, stdout: "true streaming\n", stderr: "" });
});
