// How many parts are still found as the picture gets worse, and whether any is missed at all.
import type { ColorMatchOptions } from "../../src/index.js";
import { recallOf } from "../../test/match/recall.js";
import { errorOf, makeScene, type SceneOptions, withScenes } from "../../test/match/scenes.js";
import { interleave, ours, timingText } from "../harness.js";
import { COLOR_PARTS, GRAY_PARTS, row, searchFor, table } from "../matching/cases.js";

const SCENE = { width: 1100, height: 900, count: 8 };
const STRATEGIES = ["conservative", "balanced", "aggressive", "veryAggressive"] as const;
const CONDITIONS: Record<string, object> = {
  "None (noise 2)": {},
  "Noise 10": { noise: 10 },
  "Noise 20": { noise: 20 },
  "Blur 1 px": { blur: 1 },
  "Blur 2 px": { blur: 2 },
  "Gain 0.3": { gain: 0.3 },
  "Gain 1.5, clipping": { gain: 1.5 },
  "Light ±15% across the part": { slope: 0.15 },
  "Light ±30% across the part": { slope: 0.3 },
  "Scale 0.95": { scale: 0.95 },
  "Scale 1.05": { scale: 1.05 },
  "10% hidden": { hidden: 0.1 },
  "25% hidden": { hidden: 0.25 },
};
const WHITE_BALANCE = {
  "Red +5%, blue -5%": { tint: 0.05 },
  "Red +15%, blue -15%": { tint: 0.15 },
};

// A part that scores this much over minScore at its true pose has to be found.
const MARGIN = 20;
const tally = { due: 0, missed: 0 };

/** The percentage found under each set of options, within 2 px or 3% of the longer side. */
async function findRates(
  parts: readonly SceneOptions[],
  condition: object,
  searches: readonly ColorMatchOptions[],
): Promise<string[]> {
  const found = searches.map(() => 0);
  let total = 0;
  for (const [seed, part] of parts.entries()) {
    const { image, template, poses } = await makeScene({ ...part, ...SCENE, ...condition, seed });
    const search = searchFor(template);
    const scores = part.colour
      ? []
      : await withScenes<number[]>("[formula(scene, template, **pose) for pose in poses]");
    total += poses.length;
    for (const [i, options] of searches.entries()) {
      const matches = search(image, { ...options, angles: "any" });
      const isFound = poses.map(
        (pose) => errorOf(pose, matches).distance < Math.max(2, 0.03 * Math.max(...part.size)),
      );
      found[i] = (found[i] ?? 0) + isFound.filter(Boolean).length;
      const due = isFound.filter((_, k) => (scores[k] ?? 0) >= (options.minScore ?? 800) + MARGIN);
      tally.due += due.length;
      tally.missed += due.filter((hit) => !hit).length;
    }
  }
  return found.map((count) => `${Math.round((100 * count) / total)}%`);
}

async function timeStrategies(): Promise<void> {
  const { image, template } = await makeScene({
    kind: "cup",
    size: [128, 128],
    colour: true,
    width: 2448,
    height: 2048,
  });
  const search = searchFor(template);
  const times = await interleave(
    STRATEGIES.map((strategy) => ours(() => search(image, { strategy, angles: "any" }))),
  );
  row("Time, 128x128 in 2448x2048", "", "", ...times.map(timingText));
}

async function compareWithExhaustive(): Promise<void> {
  let [due, missed, seed] = [0, 0, 0];
  for (; due < 1000; seed++) {
    const recall = await recallOf(seed);
    due += recall.due.length;
    missed += recall.missed.length;
  }
  console.log(
    `\nOf ${due} instances that an exhaustive search of ${seed} small scenes finds, ${missed} are missed.`,
  );
}

export default async function matchingTolerance(): Promise<void> {
  table("Parts found at any angle", "Condition", "Gray, 800", "Gray, 600", ...STRATEGIES);
  for (const [name, condition] of Object.entries({ ...CONDITIONS, ...WHITE_BALANCE })) {
    const gray =
      name in CONDITIONS
        ? await findRates(GRAY_PARTS, condition, [{}, { minScore: 600 }])
        : ["", ""];
    row(
      name,
      ...gray,
      ...(await findRates(
        COLOR_PARTS,
        condition,
        STRATEGIES.map((strategy) => ({ strategy })),
      )),
    );
  }
  await timeStrategies();
  console.log(
    `\nOf ${tally.due} gray parts above that score 20 over minScore at their true pose, ${tally.missed} are missed.`,
  );
  await compareWithExhaustive();
}
