import { python } from "../../test/support/oracle.js";
import { geometricMean, heading, isWanted, ours, peer, race } from "../harness.js";
import { filterCases } from "../processing/filter-cases.js";
import { pixelCases } from "../processing/pixel-cases.js";
import { makeScene } from "../processing/scene.js";

const SIZES = [
  { width: 2448, height: 2048, rounds: 9 },
  { width: 640, height: 480, rounds: 9 },
  { width: 8192, height: 6144, rounds: 3 },
];

/** Everyday operations beside OpenCV. `BENCH_WIDTH` picks one of the sizes. */
export default async function processing(): Promise<void> {
  for (const { width, height, rounds } of SIZES) {
    if (Number(process.env.BENCH_WIDTH ?? width) !== width) continue;
    heading(`Processing at ${width}x${height}`);
    const scene = await makeScene(width, height);
    const ratios: number[] = [];
    for (const { name, prepare, setup = "", peer: statement } of [...pixelCases, ...filterCases]) {
      if (!isWanted(name)) continue;
      await python(`dst = np.empty_like(gray)\n${setup}\nNone`);
      ratios.push(await race(name, ours(prepare(scene)), peer(statement), rounds));
    }
    const [mean, least] = [geometricMean(ratios), Math.min(...ratios)];
    console.log(`\nGeometric mean ${mean.toFixed(2)}; lowest ratio ${least.toFixed(2)}.`);
  }
}
