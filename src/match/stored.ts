import * as v from "valibot";
import type { IgnoredColor } from "../color/spectrum-bins.js";
import type { Image } from "../image/image.js";
import { type ColorPattern, learnColorPattern, learnPattern, type Pattern } from "./pattern.js";

const VERSION = 1;

/**
 * What a pattern holds beside its template. Nothing derived is stored, so a later matcher learns
 * its own model from the same pixels.
 */
export type StoredPattern = { readonly version: number } & (
  | { readonly kind: "gray" }
  | {
      readonly kind: "color";
      readonly ignore: readonly IgnoredColor[];
      readonly saturationThreshold: number;
    }
);

const header = v.looseObject({ version: v.number(), kind: v.string() });

/** A pattern's settings as JSON data. Its `template` is stored as an image. */
export function patternToJson(pattern: Pattern | ColorPattern): StoredPattern {
  if (pattern.kind === "gray") return { version: VERSION, kind: "gray" };
  const { ignore, saturationThreshold } = pattern;
  return { version: VERSION, kind: "color", ignore, saturationThreshold };
}

/** The pattern again. Throws if the settings are damaged or from a later version. */
export function patternFromJson(template: Image, json: unknown): Pattern | ColorPattern {
  if (v.is(header, json) && json.version > VERSION) {
    throw new RangeError(
      `its pattern has version ${json.version}, and this Graticule reads up to ${VERSION}; update Graticule`,
    );
  }
  if (!v.is(header, json) || json.version !== VERSION || !["gray", "color"].includes(json.kind)) {
    throw new TypeError("its pattern settings are damaged; learn the pattern again");
  }
  const stored = json as StoredPattern;
  if (stored.kind === "gray") return learnPattern(template);
  return learnColorPattern(template, {
    ignore: stored.ignore,
    saturationThreshold: stored.saturationThreshold,
  });
}
