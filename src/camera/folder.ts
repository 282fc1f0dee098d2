import { counted } from "../checks/wording.js";
import { listImages } from "../io/list.js";
import { readPage } from "../io/read.js";
import type { Backend, Capture } from "./source.js";
import { messageOf } from "./waiting.js";

/** The image files of a folder or a glob, in natural order. */
export function folderBackend(place: string): Backend {
  return {
    noun: "a folder",
    options: ["loop", "frameRate"],
    isRecording: true,
    async open({ loop }, _signal, warn) {
      const files = await listImages("", place).catch((error) => {
        throw new Error(messageOf(error).slice(": ".length));
      });
      let [at, number, frameRate] = [0, 0, 2];

      async function read(): Promise<Capture[] | undefined> {
        for (;;) {
          if (loop && at === files.length) at = 0;
          const path = files[at];
          if (path === undefined && number > 0) return undefined;
          if (path === undefined) throw new Error("none of its files can be read");
          try {
            const { image, pages } = await readPage(path, {});
            if (pages > 1) {
              const text = `"${path}" has ${pages} pages, and only the first of each file is a frame; readImage takes a page`;
              warn({ text, kind: "pages" });
            }
            at++;
            return [{ number: number++, timestamp: Date.now(), path, develop: () => image }];
          } catch (error) {
            const text = `Skipped a file. ${messageOf(error).replace(/^readImage: /, "")}`;
            warn({ text, kind: path, loss: "unreadable" });
            files.splice(at, 1);
          }
        }
      }

      return {
        name: counted(files.length, "image file"),
        async configure(changes) {
          frameRate = changes.frameRate ?? frameRate;
          return { settings: { frameRate } };
        },
        read,
        close: async () => undefined,
      };
    },
  };
}
