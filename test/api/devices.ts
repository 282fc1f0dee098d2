// Cameras, rings and live views hold threads and may wait for ever, so bad calls treat them apart.
import { setTimeout as delay } from "node:timers/promises";
import { Camera } from "../../src/camera/camera.js";
import type { Backend } from "../../src/camera/source.js";
import { type CameraSettings, live } from "../../src/index.js";
import { FIRST_IMAGE } from "./arguments.js";

const PATIENCE_MS = 100;

/** A device in memory, with every setting, features and a trigger. */
const DEVICE: Backend = {
  noun: "a test camera",
  options: ["exposure", "gain", "frameRate", "pixelFormat", "trigger"],
  async open({ trigger }) {
    let [number, settings] = [0, { trigger } as CameraSettings];
    return {
      name: "Dots",
      features: {
        list: async () => [{ name: "Gain", writable: true, accepts: "0 to 1" }],
        read: async () => 1,
        write: async () => ({ settings }),
      },
      async configure(changes) {
        settings = { ...settings, ...changes };
        return { settings };
      },
      async read() {
        await delay(1);
        return [{ number: number++, timestamp: Date.now(), develop: () => FIRST_IMAGE }];
      },
      close: async () => {},
    };
  },
};

let camera: Camera | undefined;

/** Closes the camera that is open, so that it does not run on beside other calls. */
export async function closeDevices(): Promise<void> {
  await camera?.close();
}

async function freshCamera(options: CameraSettings = {}): Promise<Camera> {
  await closeDevices();
  camera = new Camera("test:dots", DEVICE, options);
  await camera.start();
  return camera;
}

/** Makes one of each type for a method to be called on, and closes the one before. */
export const DEVICES: Readonly<Record<string, (method: string) => Promise<object>>> = {
  Camera: (method) => freshCamera(method === "trigger" ? { trigger: "software" } : {}),
  Ring: async () => (await freshCamera()).ring(3),
  Frame: async () => (await freshCamera()).snap(),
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
