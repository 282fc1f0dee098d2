// What an image is beyond its pixels, as a PNG chunk or a TIFF tag holds it: a signature, a
// version byte, and deflated JSON.
import { deflateSync, inflateSync } from "node:zlib";
import * as v from "valibot";
import { Calibration } from "../../calibration/calibration.js";
import { restoreCalibration } from "../../calibration/stored.js";
import { DEPTHS, type Depth, KINDS, type Kind } from "../../image/formats.js";
import type { Attachments, Image } from "../../image/image.js";
import { aPoint } from "../../roi/rules.js";
import { damaged, FileFault } from "../source.js";
import { storedMark, storeMark } from "./marks.js";

const SIGNATURE = Buffer.from("Graticule\0");
const VERSION = 1;
const MAX_JSON_BYTES = 2 ** 27;

/** The checked content of a vision chunk. */
export interface VisionInfo extends Omit<Attachments, "alpha"> {
  readonly kind?: Kind;
  readonly depth?: Depth;
  readonly calibration?: Calibration;
  /** Unchecked: only `readPattern` needs it. */
  readonly pattern?: unknown;
}

const schema = v.object({
  kind: v.optional(v.picklist(KINDS)),
  depth: v.optional(v.picklist(DEPTHS)),
  overlay: v.optional(v.array(storedMark)),
  offset: v.optional(
    v.pipe(
      aPoint.schema,
      v.check(({ x, y }) => [x, y].every(Number.isInteger)),
    ),
  ),
  layout: v.optional(v.picklist(["standard", "optical"])),
  calibration: v.optional(v.unknown()),
  pattern: v.optional(v.unknown()),
});

/** Wraps JSON as a vision chunk's content. */
export function sealDocument(json: string): Buffer {
  if (Buffer.byteLength(json) > MAX_JSON_BYTES) {
    throw new FileFault("its overlay is past the limit of 128 MB; merge it into the pixels");
  }
  return Buffer.concat([SIGNATURE, Buffer.of(VERSION), deflateSync(json)]);
}

/** The chunk for an image, or nothing if its pixels say it all. */
export function encodeVisionInfo(
  image: Image,
  { pattern, notesSign }: { readonly pattern?: unknown; readonly notesSign?: boolean } = {},
): Buffer | undefined {
  const { kind, depth, overlay, offset, layout, calibration } = image;
  const json = JSON.stringify({
    kind: kind === "gray" || kind === "rgb" ? undefined : kind,
    depth: notesSign && depth === "i16" ? depth : undefined,
    overlay: overlay.length > 0 ? overlay.map(storeMark) : undefined,
    offset,
    layout,
    calibration: calibration instanceof Calibration ? calibration : undefined,
    pattern,
  });
  return json === "{}" ? undefined : sealDocument(json);
}

function parseJson(deflated: Buffer): unknown {
  try {
    return JSON.parse(inflateSync(deflated, { maxOutputLength: MAX_JSON_BYTES }).toString());
  } catch {
    throw damaged("its vision data is unreadable");
  }
}

/** Checks a stored calibration, and words its faults as those of a file. */
export function calibrationFrom(json: unknown): Calibration {
  try {
    return restoreCalibration("", json);
  } catch (error) {
    const { message } = error as Error;
    throw message.startsWith(": ") ? new FileFault(message.slice(2)) : error;
  }
}

/** Reads and checks a chunk. Another program may have used the same private TIFF tag. */
export function decodeVisionInfo(
  content: Buffer,
  { mayBeForeign = false } = {},
): VisionInfo | undefined {
  if (!content.subarray(0, SIGNATURE.length).equals(SIGNATURE)) {
    if (mayBeForeign) return undefined;
    throw damaged("its vision data has no signature");
  }
  const version = content[SIGNATURE.length];
  if (version !== VERSION) {
    throw new FileFault(
      `its vision data has version ${version}, and this release knows version ${VERSION}; ` +
        "update Graticule, or read the pixels alone with raw: true",
    );
  }
  const json = parseJson(content.subarray(SIGNATURE.length + 1));
  const { success, output, issues } = v.safeParse(schema, json, { abortEarly: true });
  if (!success) throw damaged(`its vision data has a bad ${v.getDotPath(issues[0]) ?? "form"}`);
  const calibration =
    output.calibration === undefined ? undefined : calibrationFrom(output.calibration);
  return { ...output, calibration };
}
