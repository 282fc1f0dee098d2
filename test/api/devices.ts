// Cameras, rings and live views hold threads and may wait for ever, so bad calls treat them apart.
import { setTimeout as delay } from "node:timers/promises";
import { type Camera, live, openCamera } from "../../src/index.js";

const PATIENCE_MS = 300;

let camera: Camera | undefined;

async function freshCamera(): Promise<Camera> {
  await camera?.close();
  camera = await openCamera("dots.png", { loop: true });
  return camera;
}

/** Makes one of each type, on a file, and closes the one before. */
export const DEVICES: Readonly<Record<string, () => Promise<object>>> = {
  Camera: freshCamera,
  Ring: async () => (await freshCamera()).ring(3),
  async Live() {
    const view = live(await freshCamera(), undefined, { frames: 1000 });
    // Closing its camera ends it with an error.
    view.finished.catch(() => {});
    return view;
  },
};

/** A device's answer. Waiting for a millionth frame is no fault, as long as `stop` ends it. */
export async function answerOrStop(answer: Promise<unknown>): Promise<unknown> {
  const first = await Promise.race([answer.then(() => "answered"), delay(PATIENCE_MS)]);
  if (first === "answered") return stopped(await answer);
  camera?.stop();
  return answer.catch(() => undefined);
}

/** Ends whatever a call has started. */
export async function stopped(result: unknown): Promise<unknown> {
  const { close, stop, finished } = Object(result);
  finished?.catch?.(() => {});
  const end = close ?? stop;
  if (typeof end === "function") await Promise.resolve(end.call(result)).catch(() => {});
  return result;
}
