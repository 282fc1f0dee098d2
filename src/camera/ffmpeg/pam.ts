// FFmpeg sends frames as PAM pictures, so that each says its own size and depth.
import { endianness } from "node:os";
import type { RawPixels } from "../pixel-formats.js";

const END = "ENDHDR\n";
const LONGEST_HEADER = 200;

function emptyFrame(header: string): RawPixels {
  const field = (name: string) => Number(new RegExp(`^${name} (\\d+)$`, "m").exec(header)?.[1]);
  const [width, height, channels] = [field("WIDTH"), field("HEIGHT"), field("DEPTH")];
  const sampleBytes = field("MAXVAL") > 255 ? 2 : 1;
  const size = width * height * channels * sampleBytes;
  if (!(size > 0)) throw new Error("FFmpeg sent something that is not a frame");
  const format = `${channels === 1 ? "Mono" : "RGB"}${8 * sampleBytes}`;
  return { width, height, format, bytes: Buffer.allocUnsafeSlow(size) };
}

/** The frames in a stream of bytes. One that is cut short at the end is left out. */
export async function* pamFrames(chunks: AsyncIterable<Buffer>): AsyncGenerator<RawPixels, void> {
  let [header, filled] = ["", 0];
  let frame: RawPixels | undefined;
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; ) {
      if (!frame) {
        header += String.fromCharCode(chunk[at++] ?? 0);
        if (header.endsWith(END) || header.length > LONGEST_HEADER) frame = emptyFrame(header);
        continue;
      }
      const copied = chunk.copy(frame.bytes, filled, at);
      [at, filled] = [at + copied, filled + copied];
      if (filled < frame.bytes.length) continue;
      if (frame.format.endsWith("16") && endianness() === "LE") (frame.bytes as Buffer).swap16();
      yield frame;
      [header, filled, frame] = ["", 0, undefined];
    }
  }
}
