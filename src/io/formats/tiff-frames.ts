// ImageJ, MetaMorph and tifffile can save a stack as one directory, with its frames end to end.
import { FileFault, type Source } from "../source.js";
import { type Directory, METHODS } from "./tiff-directory.js";

/** The frames that one directory stands for. */
export interface Frames {
  /** How many it says there are. */
  readonly stated: number;
  /** How many of them the file has room for. */
  readonly count: number;
  /** From one to the next, in bytes. */
  readonly step: number;
}

const ONE: Frames = { stated: 1, count: 1, step: 0 };

function statedCount(tags: Directory, isAlone: boolean): number {
  if (isAlone && tags.has("metaMorphPlanes")) return tags.count("metaMorphPlanes");
  if (!tags.has("description")) return 1;
  const text = tags.content("description")?.bytes.toString("latin1") ?? "";
  if (text.startsWith("ImageJ="))
    return isAlone ? Number(/^images=(\d+)/m.exec(text)?.[1] ?? 1) : 1;
  const shape = /"truncated": ?true/.test(text) && /"shape": ?\[([\d, ]+)\]/.exec(text)?.[1];
  if (!shape) return 1;
  const samples = shape.split(",").reduce((product, side) => product * Number(side), 1);
  return Math.floor(
    samples / (tags.number("width") * tags.number("height") * tags.number("samples", 1)),
  );
}

/** @param isAlone Whether it is the file's only directory. */
export function framesOf(source: Source, tags: Directory, isAlone: boolean): Frames {
  try {
    const stated = statedCount(tags, isAlone);
    if (!(stated > 1 && Number.isFinite(stated))) return ONE;
    const kind = tags.has("tileOffsets") ? "tile" : "strip";
    const start = tags.number(`${kind}Offsets`);
    const step = tags.numbers(`${kind}Bytes`).reduce((sum, length) => sum + length, 0);
    if (step === 0 || tags.number("compression", 1) !== METHODS.none) return { ...ONE, stated };
    // Another program may have saved one frame with the stack's description.
    const end = tags.offset > start ? tags.offset : source.size;
    return { stated, step, count: Math.max(1, Math.min(stated, Math.floor((end - start) / step))) };
  } catch (error) {
    // A broken description does no harm to the pixels.
    if (error instanceof FileFault) return ONE;
    throw error;
  }
}
