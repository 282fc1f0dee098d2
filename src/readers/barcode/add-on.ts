// The two or five further digits that may follow an EAN or UPC: an issue's number, or a price.
import { at } from "../../checks/at.js";
import type { Image } from "../../image/image.js";
import type { Point } from "../../roi/types.js";
import { type Bars, drawTraces, type Trace, traceLines } from "./bars.js";
import type { BarcodeContent, BarcodeType } from "./symbologies.js";
import { decodeAddOns } from "./zxing.js";

const CARRIERS: readonly BarcodeType[] = ["ean8", "ean13", "upcA", "upcE"];
// In modules. The gap before an add-on is 7 to 12, and five digits take 47.
const TRACED_BEYOND = 68;
const WIDEST_SPACE = 4.5;
// After its second digit, a five-digit add-on goes on with a space of 1.
const LEAST_MARGIN = 2;
const EDGES = { two: 14, five: 32 };
const TRACED_LINES = 6;
const LEAST_LINES = 2;

/** The line up to the end of the add-on, if the bars after the code are a whole add-on's. */
function upToAddOn(trace: Trace, { box, module }: Bars): Trace | undefined {
  const { edges, to } = trace;
  const first = edges.findIndex((x, i) => i % 2 === 0 && x > box.width / 2 + 3 * module);
  if (first < 0) return undefined;
  let last = first + 1;
  while (last + 2 < edges.length && at(edges, last + 1) - at(edges, last) < WIDEST_SPACE * module)
    last += 2;
  const count = last + 1 - first;
  const isWhole =
    last < edges.length &&
    (count === EDGES.five || (count === EDGES.two && to - at(edges, last) > LEAST_MARGIN * module));
  return isWhole ? { ...trace, edges: edges.slice(0, last + 1) } : undefined;
}

/** The add-on after a code, if all of it is in view and the lines that read it agree. */
export async function readAddOn(
  gray: Image,
  isSeen: (point: Point) => boolean,
  { type }: BarcodeContent,
  bars: Bars,
): Promise<string | undefined> {
  if (!CARRIERS.includes(type)) return undefined;
  const lines = traceLines(gray, isSeen, bars, TRACED_BEYOND, TRACED_LINES).flatMap(
    (trace) => upToAddOn(trace, bars) ?? [],
  );
  if (lines.length < LEAST_LINES) return undefined;
  const [best, ...others] = await decodeAddOns(drawTraces(lines, bars));
  const isAgreed = best && best.lines >= Math.max(LEAST_LINES, lines.length / 2);
  return isAgreed && others.every(({ digits }) => digits === best.digits) ? best.digits : undefined;
}
