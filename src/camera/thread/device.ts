import { factsOf } from "../frame.js";
import { decodePixels } from "../pixel-formats.js";
import type { CameraSettings } from "../settings.js";
import type { Source, Spoiled, Status } from "../source.js";
import type { RawFrame } from "./backlog.js";
import type { Thread } from "./thread.js";

/** What every device's thread serves. */
export interface DeviceMethods {
  configure(changes: CameraSettings): Status | Promise<Status>;
  start(depth: number): void;
  read(): Promise<(RawFrame | Spoiled)[]>;
  stop(): void;
  close(): unknown;
}

/** Opens a device on a thread, which ends if that fails or is aborted. */
export async function threadedSource(
  thread: Thread<DeviceMethods>,
  signal: AbortSignal,
  open: () => Promise<Pick<Source, "name" | "serialNumber">>,
): Promise<Source> {
  signal.addEventListener("abort", () => void thread.close());
  if (signal.aborted) await thread.close();
  const identity = await open().catch(async (error) => {
    await thread.close();
    throw error;
  });
  return {
    ...identity,
    configure: (changes) => thread.call("configure", changes),
    start: (depth) => thread.call("start", depth),
    async read() {
      const frames = await thread.call("read");
      return frames.map((raw) => {
        if ("fault" in raw) return raw;
        return { ...factsOf(raw), origin: raw.origin, develop: () => decodePixels(raw) };
      });
    },
    stop: () => thread.call("stop"),
    close: () => thread.close(),
  };
}
