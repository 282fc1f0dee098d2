import { decodePixels } from "../pixel-formats.js";
import type { CameraSettings } from "../settings.js";
import type { Source, Status } from "../source.js";
import type { RawFrame } from "./backlog.js";
import type { Thread } from "./thread.js";

/** What every device's thread serves. */
export interface DeviceMethods {
  configure(changes: CameraSettings): Status | Promise<Status>;
  start(depth: number): void;
  read(): Promise<RawFrame[]>;
  stop(): void;
  close(): unknown;
}

/** Opens a device on a thread, which ends if that fails or is aborted. `open` gives its name. */
export async function threadedSource(
  thread: Thread<DeviceMethods>,
  signal: AbortSignal,
  open: () => Promise<string>,
): Promise<Source> {
  signal.addEventListener("abort", () => void thread.close());
  const name = await open().catch(async (error) => {
    await thread.close();
    throw error;
  });
  return {
    name,
    configure: (changes) => thread.call("configure", changes),
    start: (depth) => thread.call("start", depth),
    async read() {
      const frames = await thread.call("read");
      return frames.map((raw) => {
        const { number, timestamp, origin } = raw;
        return { number, timestamp, origin, develop: () => decodePixels(raw) };
      });
    },
    stop: () => thread.call("stop"),
    close: () => thread.close(),
  };
}
