import { type Flaws, type Model, matchKernels } from "../native/match.js";
import { significant } from "../result/numbers.js";
import type { Panel } from "../result/panels.js";
import { wrapAngle } from "../roi/angles.js";
import { slideText, specksText } from "./doubts.js";
import type { TemplatePixels } from "./template.js";

/** What makes a template good or poor, as measured on its own pixels. */
export interface TemplateFacts {
  /** Its best score against itself at another angle, and that angle in degrees. */
  readonly symmetry: { readonly score: number; readonly angle: number };
  /** The size of its main features, in pixels. Coarser ones are found faster and survive blur. */
  readonly detail: number;
  /** Its brightest less its darkest value. */
  readonly contrast: number;
  /** The scatter to expect of x and y in pixels and of the angle in degrees, at noise of 1% of its contrast. */
  readonly precision: { readonly x: number; readonly y: number; readonly angle: number };
  /** The share of its pixels, 0 to 1, that are about as bright as its rim. */
  readonly background: number;
}

/** One criterion in words. */
export interface Finding {
  readonly criterion: string;
  readonly measured: string;
  /** Absent if there is nothing to mend. */
  readonly advice?: string;
}

/** The best score outside the peak at 0°; a template that never falls off that peak is round. */
function symmetryOf(scores: Float64Array): TemplateFacts["symmetry"] {
  const at = (degrees: number): number => scores[(degrees + 720) % 360] as number;
  const peakEnd = (step: number): number => {
    let degrees = 0;
    while (Math.abs(degrees) < 180 && at(degrees + step) < at(degrees)) degrees += step;
    return degrees + step;
  };
  const [first, last] = [Math.max(peakEnd(1), 5), 360 + Math.min(peakEnd(-1), -5)];
  let best = 180;
  for (let degrees = first; degrees <= last; degrees++) if (at(degrees) > at(best)) best = degrees;
  return { score: Math.round(1000 * Math.max(at(best), 0)), angle: wrapAngle(best) };
}

/** Measures a template that is not flat. */
export function factsOf(model: Model, { statistics }: TemplatePixels): TemplateFacts {
  const { detail, background, errors, turnedScores } = matchKernels.templateFacts(model);
  const { x, y, angle } = errors;
  const contrast = statistics.max - statistics.min;
  const noise = contrast / 100;
  const precision = { x: x * noise, y: y * noise, angle: angle * noise };
  return { symmetry: symmetryOf(turnedScores), detail, contrast, precision, background };
}

function precisionAdvice({ x, y, angle }: TemplateFacts["precision"]): string | undefined {
  if (x > Math.min(5 * y, 0.1) && x > y) return "It slides along x; include an upright edge.";
  if (y > Math.min(5 * x, 0.1)) return "It slides along y; include a level edge.";
  return angle > 0.25 ? "Its angle is loose; include edges far from its centre." : undefined;
}

function backgroundAdvice(share: number): string | undefined {
  if (share > 0.93) return "It is nearly all background; cut it closer, or mask the rest.";
  return share < 0.05
    ? "It has hardly any background; a margin adds the part's outline."
    : undefined;
}

/** The facts as sentences, with what to do about the poor ones. */
export function findingsOf(
  { symmetry, detail, contrast, precision, background }: TemplateFacts,
  flaws: Flaws | undefined,
): Finding[] {
  const specks = specksText(flaws);
  const short = (value: number): string =>
    value > 99 ? "over 99" : String(Number(value.toPrecision(2)));
  return [
    ...(specks
      ? [
          {
            criterion: "Stray pixels",
            measured: `${Math.round(100 * (flaws?.specks.share ?? NaN))}% of its variance`,
            advice: specks,
          },
        ]
      : []),
    {
      criterion: "Symmetry",
      measured: `scores ${symmetry.score} against itself at ${symmetry.angle}°`,
      advice:
        symmetry.score >= 900
          ? "Its angle is ambiguous; narrow angles, or include a one-sided feature."
          : undefined,
    },
    {
      criterion: "Detail",
      measured: `features of about ${detail} px, contrast ${significant(contrast, 3)}`,
      advice:
        detail < 2
          ? "Only fine texture: slow to find and easily blurred. Include a larger feature."
          : undefined,
    },
    {
      criterion: "Precision",
      measured: `x ±${short(precision.x)} px, y ±${short(precision.y)} px, angle ±${short(precision.angle)}° at 1% noise`,
      advice: precisionAdvice(precision) ?? slideText(flaws),
    },
    {
      criterion: "Background",
      measured: `${Math.round(100 * background)}% of its pixels`,
      advice: backgroundAdvice(background),
    },
  ];
}

/** Findings as a table, and their advice under it. */
export function findingPanels(findings: readonly Finding[]): Panel[] {
  const row = (index: number): string[] => {
    const { criterion = "", measured = "", advice } = findings[index] ?? {};
    return [criterion, measured, advice ? "see below" : "good"];
  };
  const columns = [{ name: "criterion" }, { name: "measured" }, { name: "verdict" }];
  const lines = findings.flatMap(({ advice }) => advice ?? []);
  const table: Panel = { type: "table", columns, length: findings.length, row };
  return lines.length > 0 ? [table, { type: "text", lines }] : [table];
}
