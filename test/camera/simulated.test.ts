import { afterEach, expect, test } from "vitest";
import { PARTS } from "../../src/camera/sim/parts.js";
import {
  addOverlay,
  annulus,
  type Camera,
  calibrate,
  clearOverlay,
  copyOverlay,
  findCircularEdge,
  gaussian,
  histogram,
  type OpenCameraOptions,
  openCamera,
  rect,
  simpleCalibration,
} from "../../src/index.js";
import type { BracketTruth } from "../../src/simulate/index.js";
import { runProgram } from "../support/notebooks.js";
import { block } from "./busy.js";
import { catchNotices, collect } from "./needs.js";

const notices = catchNotices();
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

test("a loop that is too slow says that it misses frames", async () => {
  const camera = await open({ frameRate: 100 });
  for await (const { number } of camera.frames({ count: 3, buffer: 2 }))
    if (number === 0) block(200);
  expect(notices()).toMatch(
    /^sim:bracket: a loop over its frames missed some.*buffer from 2[^\n]*$/,
  );
});

test("a frame with something attached is still that frame", async () => {
  const [, frame] = await (await open()).sequence(2, { crop: rect(0, 0, 64, 48) });
  const { number, timestamp, deviceTimestamp, truth } = frame;
  expect([number, typeof deviceTimestamp]).toEqual([1, "number"]);
  const calibrated = calibrate(frame, simpleCalibration(frame, { pixelSize: 0.1 }));
  const marked = addOverlay(calibrated, rect(1, 1, 9, 9));
  for (const same of [calibrated, marked, clearOverlay(marked), copyOverlay(frame, marked)]) {
    expect([same.number, same.timestamp, same.deviceTimestamp]).toEqual([
      1,
      timestamp,
      deviceTimestamp,
    ]);
    expect(same.truth).toBe(truth);
  }
  expect([marked.calibration?.unit, marked.overlay.length, frame.overlay.length]).toEqual([
    "mm",
    1,
    0,
  ]);
  // Its type lets a variable go on to hold a plain image.
  let image = clearOverlay(frame);
  image = gaussian(image, { sigma: 1 });
  expect(image.number).toBeUndefined();
});

test("after a busy spell, the newest frame and a snap are not stale", async () => {
  const camera = await open({ frameRate: 20 });
  const { number } = await camera.grab();
  block(500);
  const asked = Date.now();
  // Its frames come due by the clock, so a busy computer only makes the number larger.
  expect((await camera.grab({ newest: true })).number).toBeGreaterThanOrEqual(
    number + 500 / 50 - 1,
  );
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
