import { safeParse } from "valibot";
import { check } from "../checks/check.js";
import { text } from "../checks/rules.js";
import { quote } from "../checks/wording.js";
import { aRegion } from "./rules.js";
import type { Region } from "./types.js";

const FORMAT = "graticule-region";
const VERSION = 1;

/** A region as JSON text that carries its format's version, to be kept in a file or a database. */
export function regionToJson(region: Region): string {
  check("regionToJson", "region", region, aRegion);
  return JSON.stringify({ format: FORMAT, version: VERSION, region });
}

function parse(json: string): Readonly<Record<string, unknown>> {
  try {
    // Trimming also takes off a byte-order mark.
    return Object(JSON.parse(json.trim()));
  } catch (error) {
    throw new SyntaxError(
      `regionFromJson: the text is not JSON (${(error as Error).message}); ` +
        "pass the contents of the file that was saved",
    );
  }
}

/** Reads and checks what {@link regionToJson}, or `JSON.stringify` of a region, wrote. */
export function regionFromJson(json: string): Region {
  check("regionFromJson", "json", json, text);
  const stored = parse(json);
  if (stored.format === FORMAT && stored.version !== VERSION) {
    throw new RangeError(
      `regionFromJson: the region has format version ${quote(stored.version)}, and this release ` +
        `reads version ${VERSION}; update Graticule`,
    );
  }
  const region = stored.format === FORMAT ? stored.region : stored;
  const { success, output } = safeParse(aRegion.schema, region, { abortEarly: true });
  if (success) return output;
  throw new TypeError(
    `regionFromJson: the text must hold ${aRegion.expected}, got ${quote(region)}`,
  );
}
