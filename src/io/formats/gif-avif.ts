// Two formats that are only read.
import { ioKernels } from "../../native/io.js";
import { splitAlpha } from "../samples.js";
import { FileFault, type Source } from "../source.js";
import { decodeSamples, plainSpace, readHeader } from "./codec.js";
import { checkPage, type Page, type Request } from "./format.js";

async function openWithCodec(source: Source, page: number): Promise<Page> {
  const bytes = await source.whole();
  const { pages = 1 } = await readHeader(bytes);
  checkPage(page, pages);
  const { width, height, hasAlpha, bitsPerSample = 8 } = await readHeader(bytes, page);
  const bits = Math.max(bitsPerSample, 8);
  const depth = bits > 8 ? "u16" : "u8";
  return {
    ...{ width, height, hasAlpha, pages, depth, bits },
    kind: "rgb",
    async decode() {
      const space = plainSpace(depth, 3, hasAlpha);
      const stored = await decodeSamples(bytes, { depth, space, failOn: "warning", page });
      const image = splitAlpha(stored, 3, hasAlpha);
      // The decoder moves 10 or 12 bits to the top of each sample.
      if (bits > 8) ioKernels.shiftAndFlip(image, 16 - bits, 0);
      return image;
    },
  };
}

/** Reads a GIF's header. The frames of an animation are its pages, each as it is seen. */
export async function openGif(source: Source, { page, raw }: Request): Promise<Page> {
  const opened = await openWithCodec(source, page).catch((error: Error) => {
    const isDamage = error instanceof FileFault && error.message.startsWith("it is damaged");
    throw isDamage ? new FileFault(error.message.replace("it is", "it is a GIF that is")) : error;
  });
  return raw ? { ...opened, caveat: "is a GIF, which gives colours even with raw: true" } : opened;
}

/** Reads an AVIF's header. */
export async function openAvif(source: Source, { page }: Request): Promise<Page> {
  const opened = await openWithCodec(source, page);
  const isSequence = source.read(8, 4).toString("latin1") === "avis";
  return isSequence
    ? { ...opened, caveat: "is an animated AVIF, of which only the still was read" }
    : opened;
}
