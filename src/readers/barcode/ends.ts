// Whether a linear reading is all of its code. ITF and MSI have start and stop patterns that also
// occur among their digits, half an EAN-13 can be a UPC-E, and the middle of a UPC-A an EAN-8. Only
// the quiet zone marks their ends, and a decoder takes the border of its picture for one.
import { at } from "../../checks/at.js";
import { medianOf } from "../../geometry/vectors.js";
import type { Image } from "../../image/image.js";
import { offsetPoint } from "../../roi/angles.js";
import type { Point } from "../../roi/types.js";
import { type Bars, type Trace, traceLines } from "./bars.js";
import { type BarcodeContent, type BarcodeType, passesOptionalCheck } from "./symbologies.js";

/**
 * - `whole`: it cannot be part of a longer code.
 * - `cropped`: it could be, but the picture looks cropped to it.
 * - `doubtful`: it could be, and nothing speaks against that.
 * - `cut`: its bars go on, or it ends out of view.
 */
export type Wholeness = "whole" | "cropped" | "doubtful" | "cut";

const NEED_QUIET_ZONES: readonly BarcodeType[] = ["itf", "msi", "upcE", "ean8"];
// Their stop characters are unmistakable if seen, but nothing checks a guess at one.
const UNCHECKED: readonly BarcodeType[] = ["codabar", "code39"];

// All in modules. No space in EAN or UPC is wider than 4, and no decoder takes less for a quiet zone.
const QUIET_ZONE = 4.5;
// A cut leaves out a character or more, which is at least 12. Perspective moves an end by less.
const END_TOLERANCE = 5;
// A bar that ends further beyond the reading than this is one more bar.
const LAST_BAR_TOLERANCE = 1.7;
const TRACED_BEYOND = 16;
// Paper up to the border is a quiet zone if it is so many times the widest space in the code.
const WIDER_THAN_SPACES = 1.2;

/** What one line shows at the reading's end. `margin` is the pixels from there to the border. */
interface Ending {
  readonly kind: "quiet" | "border" | "bars";
  readonly margin: number;
}

function mirrored({ edges, from, to }: Trace): Trace {
  return {
    edges: edges
      .slice(0, edges.length & ~1)
      .map((x) => -x)
      .reverse(),
    from: -to,
    to: -from,
  };
}

function endingOf({ edges, to }: Trace, bars: Bars, leastMargin: number): Ending | undefined {
  const { box, module } = bars;
  const end = box.width / 2;
  const quietZone = Math.max(QUIET_ZONE * module, leastMargin);
  for (let i = 1; i < edges.length; i += 2) {
    const beyond = (at(edges, i) - end) / module;
    if (beyond < -END_TOLERANCE) continue;
    const margin = to - at(edges, i);
    if (beyond > END_TOLERANCE) return { kind: "bars", margin };
    const next = edges[i + 1];
    if (next === undefined ? margin > leastMargin : next - at(edges, i) > quietZone)
      return { kind: "quiet", margin };
    if (next !== undefined) continue;
    if (beyond < -LAST_BAR_TOLERANCE) return undefined;
    return { kind: beyond > LAST_BAR_TOLERANCE ? "bars" : "border", margin };
  }
  return undefined;
}

// Print beside a code may close its quiet zone on most lines, while a cut code has none on any.
const QUIET_LINES = 0.15;

function judgeEnd(traces: readonly Trace[], bars: Bars, leastMargin: number): Ending {
  const endings = traces.flatMap((trace) => endingOf(trace, bars, leastMargin) ?? []);
  const count = (kind: Ending["kind"]): number => endings.filter((one) => one.kind === kind).length;
  const margin = medianOf(endings.map((one) => one.margin));
  if (endings.length === 0) {
    // The bars are too blurred to be followed, so it only matters whether there is room.
    const room = Math.max(...traces.map(({ to }) => to - bars.box.width / 2));
    return { kind: room > leastMargin ? "quiet" : "bars", margin: room };
  }
  if (count("quiet") >= QUIET_LINES * endings.length) return { kind: "quiet", margin };
  return { kind: count("border") > count("bars") ? "border" : "bars", margin };
}

function hasEndsInView(isSeen: (point: Point) => boolean, { box, module }: Bars): boolean {
  const along = box.width / 2 - LAST_BAR_TOLERANCE * module;
  return [-0.45, -0.3, -0.15, 0, 0.15, 0.3, 0.45].some((share) =>
    [-along, along].every((x) => isSeen(offsetPoint(box, box.angle, x, share * box.height))),
  );
}

/** Looks past both ends of a linear reading. */
export function wholenessOf(
  gray: Image,
  isSeen: (point: Point) => boolean,
  content: BarcodeContent,
  bars: Bars,
): Wholeness {
  const { type, text } = content;
  if (UNCHECKED.includes(type)) return hasEndsInView(isSeen, bars) ? "whole" : "cut";
  if (!NEED_QUIET_ZONES.includes(type)) return "whole";
  const isRetail = type === "upcE" || type === "ean8";
  const leastMargin = isRetail ? QUIET_ZONE * bars.module : WIDER_THAN_SPACES * bars.widestSpace;
  const traces = traceLines(gray, isSeen, bars, TRACED_BEYOND);
  const start = judgeEnd(traces.map(mirrored), bars, leastMargin);
  const stop = judgeEnd(traces, bars, leastMargin);
  // An EAN-8 lies only in the middle of a longer code, so one quiet zone is proof enough.
  if (type === "ean8" && (start.kind === "quiet" || stop.kind === "quiet"))
    return hasEndsInView(isSeen, bars) ? "whole" : "cut";
  if (start.kind === "bars" || stop.kind === "bars") return "cut";
  if (start.kind === "quiet" && stop.kind === "quiet") return "whole";
  // No EAN-13 starts as a UPC-E of number system 0 does.
  if (type === "upcE") return text.startsWith("0") || stop.kind === "quiet" ? "whole" : "doubtful";
  const hasEqualMargins = Math.abs(start.margin - stop.margin) <= bars.module;
  const isItf14 = type === "itf" && text.length === 14 && passesOptionalCheck(content);
  return type === "ean8" || hasEqualMargins || isItf14 ? "cropped" : "doubtful";
}
