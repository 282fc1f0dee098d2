import { basename } from "node:path";
import { decodePixels, type RawPixels } from "../pixel-formats.js";
import type { CameraSettings } from "../settings.js";
import type { Backend } from "../source.js";
import { atExit } from "../thread/thread.js";
import { isCutShort } from "./cut-short.js";
import { Decoder } from "./decoder.js";
import { type Incident, warningOf } from "./log.js";
import { requireFfmpeg } from "./program.js";

const REMEDY = "copy or record it again";

/** A video file. FFmpeg decodes only as far as it is read, so no frame is lost. */
export function videoBackend(path: string): Backend {
  return {
    noun: "a video file",
    options: ["loop", "frameRate", "pixelFormat"],
    isRecording: true,
    async open({ loop, pixelFormat }, signal, warn) {
      // With "file:" a name such as "-x" or "a:b" is no option or protocol.
      const input = { options: [], url: `file:${path}`, version: await requireFfmpeg() };
      signal.throwIfAborted();
      const incidents: Incident[] = [];
      let decoder = new Decoder(input, pixelFormat, (incident) => incidents.push(incident));
      const cancel = atExit(() => void decoder.kill());
      const close = (): Promise<void> => decoder.kill().finally(cancel);
      signal.addEventListener("abort", close);

      const firstFrame = async (): Promise<RawPixels> => {
        const frame = await decoder.next();
        if (frame) return frame;
        throw new Error("it holds no frame");
      };
      let ahead: RawPixels | undefined = await firstFrame().catch(({ message }) => {
        throw new Error(`it is not a video that FFmpeg can read (${message})`);
      });
      if (await isCutShort(path)) incidents.push({ type: "damage", text: "the file is cut short" });
      let settings: CameraSettings = { pixelFormat: ahead.format };
      let number = 0;

      async function nextFrame(): Promise<RawPixels | undefined> {
        const frame = ahead ?? (await decoder.next());
        ahead = undefined;
        if (frame || signal.aborted) return frame;
        if (!loop) return undefined;
        // The first pass has told of all that is wrong.
        decoder = new Decoder(input, settings.pixelFormat, () => undefined);
        return firstFrame();
      }

      return {
        name: basename(path),
        async configure(changes) {
          if ((changes.pixelFormat ?? settings.pixelFormat) !== settings.pixelFormat) {
            throw new Error(
              "a video's pixelFormat is fixed once it is open; pass it to openCamera",
            );
          }
          settings = { frameRate: decoder.log.frameRate ?? 25, ...settings, ...changes };
          return { settings };
        },
        async read() {
          const raw = await nextFrame();
          for (const incident of incidents.splice(0)) warn(warningOf(incident, REMEDY));
          const develop = () => decodePixels(raw as RawPixels);
          return raw && [{ number: number++, timestamp: Date.now(), develop }];
        },
        close,
      };
    },
  };
}
