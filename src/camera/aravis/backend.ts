import type { Warn } from "../losses.js";
import type { Backend } from "../source.js";
import { threadedSource } from "../thread/device.js";
import { Thread } from "../thread/thread.js";
import { keepingAlive } from "../waiting.js";
import type { AravisTarget } from "./connect.js";
import type { AravisMethods } from "./worker.js";

const startThread = (warn?: Warn): Thread<AravisMethods> => new Thread("aravis/worker", warn);

/** Asks Aravis something that needs no open camera. Throws, with the remedy, if it is missing. */
export async function askAravis<Name extends "version" | "discover">(question: Name) {
  const thread = startThread();
  try {
    const answer = thread.call<"version" | "discover">(question);
    return (await keepingAlive(answer)) as ReturnType<AravisMethods[Name]>;
  } finally {
    await keepingAlive(thread.close());
  }
}

/** A GigE Vision or USB3 Vision camera. */
export function aravisBackend(target: AravisTarget): Backend {
  return {
    noun: "a GenICam camera",
    options: ["exposure", "gain", "frameRate", "pixelFormat", "trigger"],
    isExclusive: true,
    async open({ timeout }, signal, warn) {
      const thread = startThread(warn);
      const source = await threadedSource(thread, signal, () =>
        thread.call("open", target, timeout),
      );
      return {
        ...source,
        trigger: () => thread.call("trigger"),
        features: {
          list: () => thread.call("listFeatures"),
          read: (name) => thread.call("readFeature", name),
          write: (name, value) => thread.call("writeFeature", name, value),
        },
      };
    },
  };
}
