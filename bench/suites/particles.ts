import * as g from "../../src/index.js";
import { seededRandom } from "../../src/simulate/random.js";
import { WORST_CASES } from "../../test/particles/worst-cases.js";
import { python } from "../../test/support/oracle.js";
import { heading, interleave, ours, peer, race, timingText } from "../harness.js";

const size = { width: 2448, height: 2048 };

/** Ovals at random, some touching, as a powder under a microscope gives. */
function powder(count: number, largest: number): g.Image {
  const { uniform } = seededRandom(1);
  const grain = () => {
    const [x, y] = [uniform(0, size.width), uniform(0, size.height)];
    const width = uniform(largest / 5, largest);
    return g.oval({ x, y, width, height: width * uniform(0.5, 1), angle: uniform(0, 180) });
  };
  return g.regionToMask(g.group(Array.from({ length: count }, grain)), { size });
}

// All that `measure: "all"` has a counterpart of. It takes its other measurements besides.
const PROPERTIES = `label area centroid bbox area_filled area_convex solidity extent euler_number
  perimeter feret_diameter_max orientation eccentricity axis_major_length axis_minor_length
  equivalent_diameter_area inertia_tensor intensity_mean intensity_std intensity_min intensity_max`;

type Row = [name: string, work: () => unknown, statement: string];

async function besideOpenCv(binary: g.Image): Promise<void> {
  heading(`Particles: 5 MP with ${g.findParticles(binary).length} of them`);
  const rows: Row[] = [
    [
      "findParticles (target 2)",
      () => g.findParticles(binary),
      "cv2.connectedComponentsWithStats(binary)",
    ],
    ["label", () => g.label(binary), "cv2.connectedComponents(binary)"],
    ["erosionMap", () => g.erosionMap(binary), "cv2.distanceTransform(binary, cv2.DIST_C, 3)"],
  ];
  for (const [name, work, statement] of rows) await race(name, ours(work), peer(statement));
  const scenes = {
    powder: binary,
    "its background": g.threshold(binary, { max: 0 }),
    "large grains": powder(30, 700),
    "one image-sized particle": g.regionToMask(g.rect(1, 1, 2446, 2046), { size }),
  };
  for (const [name, scene] of Object.entries(scenes)) {
    await python("", { scene });
    const precise = peer("cv2.distanceTransform(scene, cv2.DIST_L2, cv2.DIST_MASK_PRECISE)");
    await race(
      `distanceMap, ${name} (target 1)`,
      ours(() => g.distanceMap(scene)),
      precise,
      5,
    );
  }
}

async function besideScikitImage(binary: g.Image): Promise<void> {
  const depths = g.distanceMap(binary);
  const source = g.convert(depths, { depth: "u8" });
  await python("labels = skimage.measure.label(binary)", { source, depths, PROPERTIES });
  heading("Particles: the same image", "scikit-image, SciPy");
  const rows: Row[] = [
    [
      "findParticles, all measurements (target 20)",
      () => g.findParticles(binary, { source, measure: "all" }),
      "skimage.measure.regionprops_table(labels, source, PROPERTIES.split())",
    ],
    ["fillHoles", () => g.fillHoles(binary), "ndi.binary_fill_holes(binary)"],
    ["skeleton", () => g.skeleton(binary), "skimage.morphology.skeletonize(binary)"],
    [
      "watershed",
      () => g.watershed(depths, { objects: "bright", roi: binary, lines: false }),
      "skimage.segmentation.watershed(-depths, connectivity=2, mask=binary > 0)",
    ],
  ];
  for (const [name, work, statement] of rows) {
    // The peer is too slow for many rounds, and one does not let the compiler settle.
    for (let i = 0; i < 4; i++) work();
    await race(name, ours(work), peer(statement), 3);
  }
}

/** Four times the pixels should take four times as long. */
async function worstCases(): Promise<void> {
  const wanted = new RegExp(process.env.BENCH_ROWS ?? "", "i");
  const operations: Record<string, (binary: g.Image) => unknown> = {
    findParticles: (binary) => g.findParticles(binary),
    "with outlines measured": (binary) =>
      g.findParticles(binary, { measure: ["perimeter", "maxFeret"] }),
    fillHoles: (binary) => g.fillHoles(binary),
    skeleton: (binary) => g.skeleton(binary),
  };
  console.log("\n### Particles: worst cases\n\n| Case | 1 MP | 4 MP | Growth |\n|---|--:|--:|--:|");
  for (const [scene, draw] of Object.entries(WORST_CASES)) {
    const images = [draw(1000), draw(2000)];
    for (const [name, operation] of Object.entries(operations)) {
      if (!wanted.test(`${scene}: ${name}`)) continue;
      const contenders = images.map((image) => ours(() => operation(image)));
      const [small, large] = await interleave(contenders, 3);
      if (!small || !large) continue;
      const growth = (large.median / small.median).toFixed(1);
      console.log(
        `| ${scene}: ${name} | ${timingText(small)} | ${timingText(large)} | ${growth} |`,
      );
    }
  }
}

export default async function particles(): Promise<void> {
  const binary = powder(5000, 30);
  await python("", { binary });
  await besideOpenCv(binary);
  await besideScikitImage(binary);
  await worstCases();
}
