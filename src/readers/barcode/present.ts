// How barcodes show themselves.
import { at } from "../../checks/at.js";
import { counted } from "../../checks/wording.js";
import type { Image } from "../../image/image.js";
import type { Mark } from "../../result/marks.js";
import type { Presentation } from "../../result/presentation.js";
import type { Point, Region } from "../../roi/types.js";

/** Something like a code that is not among the results, and why. */
export interface LeftOut {
  readonly reason: string;
  readonly corners: readonly Point[];
}

interface Shown extends Point {
  readonly text: string;
  readonly type: string;
  readonly confidence: number;
  readonly angle: number;
  readonly corners: readonly Point[];
  readonly addOn?: string;
  readonly atEdge?: boolean;
  readonly part?: { readonly index: number; readonly count?: number };
}

const LONGEST_LABEL = 40;
const SUMMARIZED = 3;

/** Control characters as their printed symbols, so that a label cannot break a line or hide text. */
function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}]/gu, (c) =>
    c < " " ? String.fromCharCode(0x2400 + c.charCodeAt(0)) : "\ufffd",
  );
}

function noteOn({ addOn, atEdge, part }: Shown): string {
  const notes = [
    addOn && `add-on ${addOn}`,
    atEdge && "ends at the edge",
    part && `part ${part.index + 1}${part.count ? ` of ${part.count}` : ""}`,
  ];
  return notes.filter(Boolean).join(", ");
}

function labelOf(code: Shown): string {
  const { text } = code;
  const brief = text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL - 1)}…` : text;
  const note = noteOn(code);
  return printable(brief) + (note && ` (${note})`);
}

function summaryOf(codes: readonly Shown[], leftOut: readonly LeftOut[]): string {
  const labels = codes.slice(0, SUMMARIZED).map(labelOf).join(", ");
  const more = codes.length > SUMMARIZED ? "…" : "";
  const read = codes.length ? `${counted(codes.length, "code")}: ${labels}${more}` : "No codes";
  const reasons = [...new Set(leftOut.map(({ reason }) => reason))].join(", ");
  return leftOut.length ? `${read}; ${leftOut.length} left out (${reasons})` : read;
}

/** The picture with each code's outline, and their table. */
export function presentCodes(
  image: Image,
  codes: readonly Shown[],
  leftOut: readonly LeftOut[],
  region?: Region,
): Presentation {
  const outline = (points: readonly Point[]) =>
    ({ type: "shape", shape: { type: "polygon", points } }) as const;
  const marks: Mark[] = [
    ...leftOut.map(
      ({ corners, reason }): Mark => ({ ...outline(corners), role: "rejected", label: reason }),
    ),
    ...codes.map((code, row) => ({ ...outline(code.corners), label: labelOf(code), row })),
  ];
  if (region) marks.unshift({ type: "shape", shape: region, role: "area" });
  const picture = { type: "picture", image, marks } as const;
  const summary = summaryOf(codes, leftOut);
  if (codes.length === 0) return { summary, panels: [picture] };
  const hasNotes = codes.some(noteOn);
  const columns = [
    { name: "text" },
    { name: "type" },
    { name: "confidence" },
    ...["x", "y"].map((name) => ({ name, unit: "px", digits: 0 })),
    { name: "angle", unit: "°", digits: 0 },
    ...(hasNotes ? [{ name: "note" }] : []),
  ];
  const row = (i: number) => {
    const code = at(codes, i);
    const { text, type, confidence, x, y, angle } = code;
    return [printable(text), type, confidence, x, y, angle, ...(hasNotes ? [noteOn(code)] : [])];
  };
  return { summary, panels: [picture, { type: "table", columns, length: codes.length, row }] };
}
