// EAN and UPC-A from gray levels. Blur and spread ink move edges or erase them, so each digit is
// compared with what it would look like under them instead. The digits may shift a little, and dynamic
// programming finds the best shifts: Gallo and Manduchi (2011), "Reading 1D barcodes with mobile
// phones using deformable templates".
// Figures without a derivation were tuned on the photographs; the `readers` benchmark shows their effect.
import { at } from "../../checks/at.js";
import { blurredStep } from "../../geometry/blur.js";
import { type BarcodeContent, bytesOf, type LineHit } from "./symbologies.js";

// Samples in a module, and the modules that are kept beyond each end.
const SAMPLES = 4;
const MARGIN = 6;
// A neighbour's nearest bar or space is at least a module wide, and on average this.
const NEIGHBOR = 1.2;
// The widths of spaces and bars in GS1's number set A.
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

/** Two halves of digits, 7 modules each, between guards of 3, 5 and 3. */
const modulesOf = (half: number): number => 14 * half + 11;
/** The same in bars and spaces, of which a digit has 4. */
const elementsOf = (half: number): number => 8 * half + 11;
const DIGITS_IN_HALF = { ean13: 6, ean8: 4 };

/** The patterns that one place in a code may hold. */
interface Slot {
  readonly modules: number;
  /** Each has mean 0 and length 1, and starts half a module early. */
  readonly templates: readonly Float32Array[];
}

function template(widths: string, startsDark: boolean, blur: number, spread: number): Float32Array {
  // The neighbours' nearest modules are known. Beyond them, gray is the best guess.
  const steps = [{ position: -NEIGHBOR, rise: startsDark ? 0.5 : -0.5 }];
  let position = 0;
  let rise = startsDark ? -1 : 1;
  for (const width of [...widths, "0"]) {
    steps.push({ position: position + (rise * spread) / 2, rise });
    position += Number(width);
    rise = -rise;
  }
  steps.push({ position: position + NEIGHBOR, rise: rise / 2 });
  const levels = new Float32Array((position + 1) * SAMPLES).map((_, i) =>
    steps.reduce(
      (sum, step) =>
        sum + step.rise * blurredStep(((i + 0.5) / SAMPLES - 0.5 - step.position) / blur),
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
    return { modules: at(templates, 0).length / SAMPLES - 1, templates };
  };
  const guard = slot(["111"], true);
  const middle = slot(["11111"], false);
  const left = slot(PATTERNS, false);
  const right = slot(PATTERNS, true);
  return (half) => [guard, ...Array(half).fill(left), middle, ...Array(half).fill(right), guard];
}

let models: Model[] | undefined;

// In modules: the blur's deviation, and how much wider bars print. The first of each is the middling one.
const BLURS = [0.55, 0.35, 0.75];
const SPREADS = [0, 0.3, -0.3, -0.55];
// So many models that fit best as they lie are fitted again with shifts.
const MODELS_REFINED = 3;

function allModels(): Model[] {
  models ??= BLURS.flatMap((blur) => SPREADS.map((spread) => makeModel(blur, spread)));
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
  const first = start + offset;
  const length = (modules + 1) * SAMPLES;
  let sum = 0;
  let squares = 0;
  for (let i = first; i < first + length; i++) {
    sum += levels[i] as number;
    squares += (levels[i] as number) ** 2;
  }
  const norm = Math.sqrt(Math.max(squares - (sum * sum) / length, 1e-6));
  let pattern = 0;
  let error = 2;
  let nextError = 2;
  for (let t = 0; t < templates.length; t++) {
    const weights = templates[t] as Float32Array;
    let product = 0;
    for (let i = 0; i < length; i++)
      product += (weights[i] as number) * (levels[first + i] as number);
    const own = 1 - product / norm;
    nextError = Math.min(nextError, Math.max(own, error));
    if (own < error) {
      pattern = t;
      error = own;
    }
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
// For the first fit, on a label that may be curved: a longer code strays further.
const loose = (half: number): Freedom => ({ reach: 3 * half - 2, step: 2, stiffness: 0.008 });

// The shifts that cost least over all slots, by Viterbi's algorithm.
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
      let best = before[0] as Fit;
      let least = Infinity;
      for (const fit of before) {
        const jump = choice.offset - (fit.choices.at(-1)?.offset ?? choice.offset / 2);
        const cost = fit.cost + stiffness * jump * jump;
        if (cost < least) {
          best = fit;
          least = cost;
        }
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
    const left = Math.floor(x);
    const share = x % 1;
    return (line[left] as number) * (1 - share) + (line[left + 1] as number) * share;
  });
}

// The deviation, in modules, of the weights in `bendOf`: a little more than a digit.
const BEND_REACH = 9;

// The offsets that were found, in modules, as a smooth function: a local straight-line fit.
function bendOf({ choices }: Fit, slots: readonly Slot[]): (module: number) => number {
  let end = 0;
  const knots = slots.map(({ modules }, i) => {
    end += modules;
    return { position: end - modules / 2, shift: at(choices, i).offset / SAMPLES };
  });
  const table = Array.from({ length: end + 2 * MARGIN + 2 }, (_, i) => {
    let w = 0;
    let x = 0;
    let y = 0;
    let xx = 0;
    let xy = 0;
    for (const { position, shift } of knots) {
      const away = position - (i - MARGIN);
      const weight = Math.exp(-0.5 * (away / BEND_REACH) ** 2);
      w += weight;
      x += weight * away;
      y += weight * shift;
      xx += weight * away * away;
      xy += weight * away * shift;
    }
    return (y * xx - x * xy) / (w * xx - x * x);
  });
  return (module) => {
    const position = Math.floor(module + MARGIN);
    const share = (module + MARGIN) % 1;
    return (table[position] as number) * (1 - share) + (table[position + 1] as number) * share;
  };
}

// Nothing is corrected: the mirroring and the check digit have to come out right by themselves.
function digitsOf(patterns: readonly number[]): string | undefined {
  const half = patterns.length / 2;
  const mirrored = patterns.map((pattern) => Number(pattern >= 10)).join("");
  const leading = LEADING.indexOf(mirrored.slice(0, half));
  if (
    mirrored.includes("1", half === DIGITS_IN_HALF.ean13 ? half : 0) ||
    (half === DIGITS_IN_HALF.ean13 && leading < 0)
  )
    return undefined;
  const digits = [
    ...(half === DIGITS_IN_HALF.ean13 ? [leading] : []),
    ...patterns.map((pattern) => pattern % 10),
  ];
  const sum = digits.reduce(
    (total, digit, i) => total + digit * ((digits.length - i) % 2 ? 1 : 3),
    0,
  );
  return sum % 10 === 0 ? digits.join("") : undefined;
}

// The mean error of a slot that is accepted, and how many times more the first fit may have.
const MAX_ERROR = 0.2;
const ROUGH_SLACK = 1.5;
// Each digit's runner-up must have this many times its error.
const MIN_LEAD = 1.15;

function fitSpan(
  line: Float32Array,
  start: number,
  end: number,
  half: number,
): LineHit | undefined {
  const modules = modulesOf(half);
  const straight = (module: number): number => start + ((end - start) * module) / modules;
  const slots = (allModels()[0] as Model)(half);
  const rough = fitSlots(resample(line, modules, straight), slots, loose(half));
  if (rough.cost > ROUGH_SLACK * MAX_ERROR * slots.length) return undefined;
  const bend = bendOf(rough, slots);
  const levels = resample(line, modules, (module) => straight(module + bend(module)));
  const { cost, choices } = allModels()
    .map((model) => ({ model, cost: fitSlots(levels, model(half), FIXED).cost }))
    .sort((a, b) => a.cost - b.cost)
    .slice(0, MODELS_REFINED)
    .map(({ model }) => fitSlots(levels, model(half), SLIGHT))
    .reduce((a, b) => (b.cost < a.cost ? b : a));
  const digits = choices.filter((_, i) => i % (half + 1) !== 0);
  const isClear = digits.every(({ error, nextError }) => nextError > MIN_LEAD * error);
  if (!isClear || cost > MAX_ERROR * slots.length) return undefined;
  const patterns = digits.map(({ pattern }) => pattern);
  const forwards = digitsOf(patterns);
  const text = forwards ?? digitsOf(patterns.map((pattern) => (pattern + 10) % 20).reverse());
  if (text === undefined) return undefined;
  const [type, identifier] =
    half === DIGITS_IN_HALF.ean13 ? (["ean13", "]E0"] as const) : (["ean8", "]E4"] as const);
  const content: BarcodeContent = { type, text, identifier, bytes: bytesOf(text) };
  return forwards ? { content, start, end } : { content, start: end, end: start };
}

// In modules. A quiet zone should have 7, and no space has more than 4; blur narrows the one and,
// where it swallows a thin bar, widens the other.
const QUIET_ZONE = { least: 3.5, full: 7 };
const WIDEST_SPACE = 6.5;
// Spans are ranked by their quiet zone, plus this if they have all of an EAN-13's edges.
const EDGES_WEIGHT = 10;
const SPANS_TRIED = 2;

/** Reads a line whose bars are dark. Its edges only suggest where a code starts and ends. */
export function fitRetailCode(line: Float32Array, edges: readonly number[]): LineHit | undefined {
  const edge = (i: number): number => edges[i] ?? (i < 0 ? -Infinity : Infinity);
  const spans = [];
  for (const half of Object.values(DIGITS_IN_HALF)) {
    const most = elementsOf(half);
    for (let first = 0; first < edges.length; first += 2) {
      let widest = 0;
      for (let last = first + 1; last <= first + most + 4 && last < edges.length; last += 2) {
        const module = (edge(last) - edge(first)) / modulesOf(half);
        const quiet = Math.min(edge(first) - edge(first - 1), edge(last + 1) - edge(last)) / module;
        // Blur merges bars, so up to half of the edges may be missing.
        if (last - first > most / 2 && quiet > QUIET_ZONE.least && widest < WIDEST_SPACE * module) {
          spans.push({
            start: edge(first),
            end: edge(last),
            half,
            rank:
              Math.min(quiet, QUIET_ZONE.full) +
              (EDGES_WEIGHT * (last - first)) / elementsOf(DIGITS_IN_HALF.ean13),
          });
        }
        widest = Math.max(widest, edge(last + 1) - edge(last));
      }
    }
  }
  for (const { start, end, half } of spans.sort((a, b) => b.rank - a.rank).slice(0, SPANS_TRIED)) {
    const hit = fitSpan(line, start, end, half);
    if (hit) return hit;
  }
  return undefined;
}
