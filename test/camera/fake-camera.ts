// Aravis's fake GigE camera, for the files that aravis.test.ts runs in a network namespace.
import assert from "node:assert/strict";
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { networkInterfaces } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { type Camera, type OpenCameraOptions, openCamera, rect } from "../../src/index.js";

assert.deepEqual(Object.keys(networkInterfaces()), ["lo"], "this may run only on loopback");
process.env.GRATICULE_DISCOVERY = "1";

export const ADDRESS = "gige:127.0.0.1";
// Frames this small fit any socket's buffer, so that a busy machine loses none.
export const SMALL = { crop: rect(0, 0, 96, 64), timeout: 60 };
let fake: ChildProcess | undefined;

export const open = (options: OpenCameraOptions = {}) =>
  openCamera(ADDRESS, { ...SMALL, ...options });

export function plugIn(...args: string[]): void {
  const all = ["-i", "127.0.0.1", "-s", "S1", ...args];
  fake = spawn("arv-fake-gv-camera-0.8", all, { stdio: "ignore" });
}

export async function unplug(): Promise<void> {
  if (fake?.kill("SIGKILL")) await once(fake, "exit");
}

export async function until(condition: () => unknown): Promise<void> {
  for (const deadline = Date.now() + 90_000; !(await condition()); await sleep(50)) {
    assert.ok(Date.now() < deadline, `never true: ${condition}`);
  }
}

/** Puts a new camera in the old one's place, and waits until it answers. */
export async function replace(...args: string[]): Promise<void> {
  await unplug();
  plugIn(...args);
  await until(() =>
    open().then(
      (camera) => camera.close().then(() => true),
      () => false,
    ),
  );
}

/** Runs a test on a camera, and gives it the notices so far. */
export async function using(
  opening: Promise<Camera>,
  body: (camera: Camera, notices: () => string) => Promise<void>,
): Promise<void> {
  const { warn } = console;
  const notices: string[] = [];
  console.warn = (text: string) => notices.push(text);
  try {
    const camera = await opening;
    await body(camera, () => notices.join("\n")).finally(() => camera.close());
  } finally {
    console.warn = warn;
  }
}
