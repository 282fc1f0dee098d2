// EAN and UPC-A from gray levels. Blur and spread ink move edges or erase them, so each digit is
// compared with what it would look like under them instead (after Gallo and Manduchi, 2011).
import { blurredStep } from "../../simulate/blur.js";
import type { BarcodeContent, LineHit } from "./symbologies.js";

const SAMPLES = 4;
const MARGIN = 6;
const ODD_DIGITS = ["3211", "2221", "2122", "1411", "1132", "1231", "1114", "1312", "1213", "3112"];
// Patterns 10 to 19 are the same, mirrored.
const PATTERNS = [...ODD_DIGITS, ...ODD_DIGITS.map((widths) => [...widths].reverse().join(""))];
// Which of the first six digits are mirrored gives the leading digit of an EAN-13.
const LEADING = [
  "000000",
  "001011",
  "001101",
  "001110",
  "010011",
  "011001",
  "011100",
  "010101",
  "010110",
  "011010",
];

/** The patterns that one place in a code may hold. */
interface Slot {
  readonly modules: number;
  /** Each has mean 0 and length 1, and starts half a module early. */
  readonly templates: readonly Float32Array[];
}

function template(widths: string, startsDark: boolean, blur: number, spread: number): Float32Array {
  // The neighbours' nearest modules are known. Beyond them, gray is the best guess.
  const steps = [{ at: -1.2, rise: startsDark ? 0.5 : -0.5 }];
  let [at, rise] = [0, startsDark ? -1 : 1];
  for (const width of [...widths, "0"]) {
    steps.push({ at: at + (rise * spread) / 2, rise });
    [at, rise] = [at + Number(width), -rise];
  }
  steps.push({ at: at + 1.2, rise: rise / 2 });
  const levels = new Float32Array((at + 1) * SAMPLES).map((_, i) =>
    steps.reduce(
      (sum, step) => sum + step.rise * blurredStep(((i + 0.5) / SAMPLES - 0.5 - step.at) / blur),
      0,
    ),
  );
  const mean = levels.reduce((sum, level) => sum + level) / levels.length;
  const length = Math.hypot(...levels.map((level) => level - mean));
  return levels.map((level) => (level - mean) / length);
}

/** The slots of a code with so many digits in each half. */
type Model = (half: number) => Slot[];

function makeModel(blur: number, spread: number): Model {
  const slot = (patterns: readonly string[], startsDark: boolean): Slot => {
    const templates = patterns.map((widths) => template(widths, startsDark, blur, spread));
    return { modules: (templates[0]?.length ?? 0) / SAMPLES - 1, templates };
  };
  const [guard, middle, left, right] = [
    slot(["111"], true),
    slot(["11111"], false),
    slot(PATTERNS, false),
    slot(PATTERNS, true),
  ];
  return (half) => [guard, ...Array(half).fill(left), middle, ...Array(half).fill(right), guard];
}

let models: Model[] | undefined;

// Blur and spread in modules. The first is the middling one.
function allModels(): Model[] {
  models ??= [0.55, 0.35, 0.75].flatMap((blur) =>
    [0, 0.3, -0.3, -0.55].map((spread) => makeModel(blur, spread)),
  );
  return models;
}

/** The pattern that fits a slot best at one offset. An error is 1 less the correlation. */
interface Choice {
  readonly offset: number;
  readonly pattern: number;
  readonly error: number;
  readonly nextError: number;
}

function choose(
  levels: Float32Array,
  start: number,
  offset: number,
  { modules, templates }: Slot,
): Choice {
  const [first, length] = [start + offset, (modules + 1) * SAMPLES];
  let [sum, squares] = [0, 0];
  for (let i = first; i < first + length; i++) {
    sum += levels[i] ?? 0;
    squares += (levels[i] ?? 0) ** 2;
  }
  const norm = Math.sqrt(Math.max(squares - (sum * sum) / length, 1e-6));
  let [pattern, error, nextError] = [0, 2, 2];
  for (let t = 0; t < templates.length; t++) {
    const weights = templates[t] as Float32Array;
    let product = 0;
    for (let i = 0; i < length; i++)
      product += (weights[i] as number) * (levels[first + i] as number);
    const own = 1 - product / norm;
    nextError = Math.min(nextError, Math.max(own, error));
    if (own < error) [pattern, error] = [t, own];
  }
  return { offset, pattern, error, nextError };
}

interface Fit {
  readonly cost: number;
  readonly choices: readonly Choice[];
}

/** How far each slot may shift and in what steps, in samples; and the cost of a squared jump. */
interface Freedom {
  readonly reach: number;
  readonly step: number;
  readonly stiffness: number;
}

const FIXED: Freedom = { reach: 0, step: 1, stiffness: 0 };
const SLIGHT: Freedom = { reach: 2, step: 1, stiffness: 0.02 };

// The cheapest way through the slots.
function fitSlots(
  levels: Float32Array,
  slots: readonly Slot[],
  { reach, step, stiffness }: Freedom,
): Fit {
  let fits: Fit[] = [{ cost: 0, choices: [] }];
  let start = (MARGIN - 0.5) * SAMPLES;
  for (const slot of slots) {
    const before = fits;
    fits = Array.from({ length: (2 * reach) / step + 1 }, (_, i): Fit => {
      const choice = choose(levels, start, i * step - reach, slot);
      let [best, least] = [before[0] as Fit, Infinity];
      for (const fit of before) {
        const jump = choice.offset - (fit.choices.at(-1)?.offset ?? choice.offset / 2);
        const cost = fit.cost + stiffness * jump * jump;
        if (cost < least) [best, least] = [fit, cost];
      }
      return { cost: least + choice.error, choices: [...best.choices, choice] };
    });
    start += slot.modules * SAMPLES;
  }
  return fits.reduce((a, b) => (b.cost < a.cost ? b : a));
}

function resample(
  line: Float32Array,
  modules: number,
  positionOf: (module: number) => number,
): Float32Array {
  return new Float32Array((modules + 2 * MARGIN) * SAMPLES).map((_, i) => {
    const x = Math.min(Math.max(positionOf((i + 0.5) / SAMPLES - MARGIN), 0), line.length - 1.001);
    const [left, share] = [Math.floor(x), x % 1];
    return (line[left] ?? 0) * (1 - share) + (line[left + 1] ?? 0) * share;
  });
}

// The offsets that were found, in modules, as a smooth function: a local straight-line fit.
function bendOf({ choices }: Fit, slots: readonly Slot[]): (module: number) => number {
  let end = 0;
  const knots = slots.map(({ modules }, i) => {
    end += modules;
    return { at: end - modules / 2, shift: (choices[i]?.offset ?? 0) / SAMPLES };
  });
  const table = Array.from({ length: end + 2 * MARGIN + 2 }, (_, i) => {
    let [w, x, y, xx, xy] = [0, 0, 0, 0, 0];
    for (const { at, shift } of knots) {
      const away = at - (i - MARGIN);
      const weight = Math.exp(-0.5 * (away / 9) ** 2);
      [w, x, y] = [w + weight, x + weight * away, y + weight * shift];
      [xx, xy] = [xx + weight * away * away, xy + weight * away * shift];
    }
    return (y * xx - x * xy) / (w * xx - x * x);
  });
  return (module) => {
    const [at, share] = [Math.floor(module + MARGIN), (module + MARGIN) % 1];
    return (table[at] ?? 0) * (1 - share) + (table[at + 1] ?? 0) * share;
  };
}

// Nothing is corrected: the mirroring and the check digit have to come out right by themselves.
function digitsOf(patterns: readonly number[]): string | undefined {
  const half = patterns.length / 2;
  const mirrored = patterns.map((pattern) => Number(pattern >= 10)).join("");
  const leading = LEADING.indexOf(mirrored.slice(0, half));
  if (mirrored.includes("1", half === 6 ? half : 0) || (half === 6 && leading < 0))
    return undefined;
  const digits = [...(half === 6 ? [leading] : []), ...patterns.map((pattern) => pattern % 10)];
  const sum = digits.reduce(
    (total, digit, i) => total + digit * ((digits.length - i) % 2 ? 1 : 3),
    0,
  );
  return sum % 10 === 0 ? digits.join("") : undefined;
}

const MAX_ERROR = 0.2;
const MIN_LEAD = 1.15;

function fitSpan(
  line: Float32Array,
  start: number,
  end: number,
  half: number,
): LineHit | undefined {
  const modules = 14 * half + 11;
  const straight = (module: number): number => start + ((end - start) * module) / modules;
  const slots = (allModels()[0] as Model)(half);
  const rough = fitSlots(resample(line, modules, straight), slots, {
    reach: 3 * half - 2,
    step: 2,
    stiffness: 0.008,
  });
  if (rough.cost > 1.5 * MAX_ERROR * slots.length) return undefined;
  const bend = bendOf(rough, slots);
  const levels = resample(line, modules, (module) => straight(module + bend(module)));
  const { cost, choices } = allModels()
    .map((model) => ({ model, cost: fitSlots(levels, model(half), FIXED).cost }))
    .sort((a, b) => a.cost - b.cost)
    .slice(0, 3)
    .map(({ model }) => fitSlots(levels, model(half), SLIGHT))
    .reduce((a, b) => (b.cost < a.cost ? b : a));
  const digits = choices.filter((_, i) => i % (half + 1) !== 0);
  const isClear = digits.every(({ error, nextError }) => nextError > MIN_LEAD * error);
  if (!isClear || cost > MAX_ERROR * slots.length) return undefined;
  const patterns = digits.map(({ pattern }) => pattern);
  const forwards = digitsOf(patterns);
  const text = forwards ?? digitsOf(patterns.map((pattern) => (pattern + 10) % 20).reverse());
  if (text === undefined) return undefined;
  const [type, identifier] = half === 6 ? (["ean13", "]E0"] as const) : (["ean8", "]E4"] as const);
  const content: BarcodeContent = { type, text, identifier, bytes: [...Buffer.from(text)] };
  return forwards ? { content, start, end } : { content, start: end, end: start };
}

/** Reads a line whose bars are dark. Its edges only suggest where a code starts and ends. */
export function fitRetailCode(line: Float32Array, edges: readonly number[]): LineHit | undefined {
  const at = (i: number): number => edges[i] ?? (i < 0 ? -Infinity : Infinity);
  const spans = [];
  for (const half of [6, 4]) {
    const most = 8 * half + 11;
    for (let first = 0; first < edges.length; first += 2) {
      let widest = 0;
      for (let last = first + 1; last <= first + most + 4 && last < edges.length; last += 2) {
        const module = (at(last) - at(first)) / (14 * half + 11);
        const quiet = Math.min(at(first) - at(first - 1), at(last + 1) - at(last)) / module;
        // Blur merges bars, so up to half of the edges may be missing.
        if (last - first > most / 2 && quiet > 3.5 && widest < 6.5 * module) {
          spans.push({
            start: at(first),
            end: at(last),
            half,
            rank: Math.min(quiet, 7) + (10 * (last - first)) / 59,
          });
        }
        widest = Math.max(widest, at(last + 1) - at(last));
      }
    }
  }
  for (const { start, end, half } of spans.sort((a, b) => b.rank - a.rank).slice(0, 2)) {
    const hit = fitSpan(line, start, end, half);
    if (hit) return hit;
  }
  return undefined;
}
