// Holds the matcher against an exhaustive search of small scenes.
import { learnPattern, matchPattern } from "../../src/match/index.js";
import { wrapAngle } from "../../src/roi/angles.js";
import { makeScene, type Pose, type SceneOptions, withScenes } from "./scenes.js";

const PARTS: readonly SceneOptions[] = [
  { kind: "text", size: [48, 32] },
  { kind: "texture", size: [40, 40] },
  { kind: "smooth", size: [44, 44] },
  { kind: "thin", size: [64, 14] },
  { kind: "periodic", size: [40, 36] },
  { kind: "lines", size: [44, 40] },
  { kind: "ring", size: [40, 40] },
  { kind: "gear", size: [48, 48] },
  { kind: "face", size: [16, 16] },
  { kind: "cup", size: [64, 64] },
  { kind: "stain", size: [24, 32] },
];

// Each brings true parts down to about the lowest score that has to be found.
const HARDSHIPS = [
  { edge: true },
  { hidden: 0.18 },
  { noise: 18 },
  { slope: 0.3 },
  { spacing: 0.62 },
  { blur: 1.1, gain: 0.4 },
  { scale: 1.05, turn: 3, around: 180 },
];

type Scored = Pose & { readonly score: number };

/** What the exhaustive search finds in one seeded scene, and which of those the matcher misses. */
export async function recallOf(
  seed: number,
): Promise<{ due: Scored[]; missed: Scored[]; options: SceneOptions }> {
  const part = PARTS[seed % PARTS.length] as SceneOptions;
  const side = Math.round(2.5 * Math.hypot(part.size[0] + 6, part.size[1] + 6));
  const options = {
    ...part,
    ...HARDSHIPS[seed % HARDSHIPS.length],
    width: side,
    height: side,
    count: 5,
    seed,
  };
  const minScore = seed % 3 === 0 ? 700 : 800;
  const { image, template } = await makeScene(options);
  const matches = matchPattern(image, learnPattern(template), { angles: "any", minScore });
  const all = await withScenes<Scored[]>("exhaustive(scene, template, least)", { least: minScore });
  const due = all.filter(({ score }) => score >= minScore + 20);
  const radius = Math.hypot(...part.size) / 2;
  const answers = (wanted: Scored, match: Scored): boolean => {
    const shift = Math.hypot(match.x - wanted.x, match.y - wanted.y);
    const turn = (Math.abs(wrapAngle(match.angle - wanted.angle)) * radius * Math.PI) / 180;
    // On a ridge of equal scores, as a straight edge gives, any pose is as right as the next.
    return shift + turn < 3 || (shift < radius && match.score > wanted.score - 5);
  };
  return {
    due,
    missed: due.filter((wanted) => !matches.some((match) => answers(wanted, match))),
    options,
  };
}
