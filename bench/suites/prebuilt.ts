// The addon of a release beside the one that this system's compiler builds.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { root } from "../../native/inputs.mjs";
import { prebuiltAddon, thisSystem } from "../../native/locate.cjs";
import * as g from "../../src/index.js";
import { runtime } from "../../src/native/addon.js";
import type { RuntimeKernels } from "../../src/native/runtime.js";
import { makeScene as makeMatchScene } from "../../test/match/scenes.js";
import { type Contender, geometricMean, heading, isWanted, ours, race } from "../harness.js";
import { COLOR_PARTS, GRAY_PARTS, nameOf, searchFor } from "../matching/cases.js";
import { filterCases } from "../processing/filter-cases.js";
import { pixelCases } from "../processing/pixel-cases.js";
import { makeScene } from "../processing/scene.js";

const SIZE = { width: 2448, height: 2048 };
const ROUNDS = 15;

/** A name, and what prepares the call to time. */
type Row = readonly [name: string, prepare: () => () => unknown];

/** The library calls the addon through one object, so another's functions can be put in it. */
function on(addon: RuntimeKernels, prepare: Row[1]): Contender {
  Object.assign(runtime, addon);
  const contender = ours(prepare());
  return () => {
    Object.assign(runtime, addon);
    return contender();
  };
}

async function* processingRows(): AsyncGenerator<Row> {
  const scene = await makeScene(SIZE.width, SIZE.height);
  for (const { name, prepare } of [...pixelCases, ...filterCases])
    yield [name, () => prepare(scene)];
}

async function* particleRows(): AsyncGenerator<Row> {
  const { gray } = await makeScene(SIZE.width, SIZE.height);
  const binary = g.threshold(gray, { min: 170 });
  const depths = g.distanceMap(binary);
  const work = {
    findParticles: () => g.findParticles(binary),
    "findParticles, all measurements": () =>
      g.findParticles(binary, { source: gray, measure: "all" }),
    label: () => g.label(binary),
    erosionMap: () => g.erosionMap(binary),
    distanceMap: () => g.distanceMap(binary),
    fillHoles: () => g.fillHoles(binary),
    skeleton: () => g.skeleton(binary),
    watershed: () => g.watershed(depths, { objects: "bright", roi: binary }),
  };
  for (const [name, call] of Object.entries(work)) yield [name, () => call];
}

async function* matchingRows(): AsyncGenerator<Row> {
  for (const part of [...GRAY_PARTS, ...COLOR_PARTS]) {
    if (!isWanted(nameOf(part))) continue;
    const { image, template } = await makeMatchScene({ ...part, ...SIZE });
    const prepare = (): (() => unknown) => {
      const search = searchFor(template);
      return () => search(image, { angles: "any" });
    };
    yield [nameOf(part), prepare];
  }
}

export default async function prebuilt(): Promise<void> {
  const system = thisSystem();
  const file = join(root, prebuiltAddon(system));
  if (!existsSync(file)) {
    console.log(`\nThere is no prebuilt addon to time; run: npm run release -- ${system}`);
    return;
  }
  const own = { ...runtime };
  const released: RuntimeKernels = createRequire(import.meta.url)(file);
  released.setThreadCount(own.threadCount());
  released.useTarget(own.currentTarget());
  const groups = { processing: processingRows, particles: particleRows, matching: matchingRows };
  for (const [title, rows] of Object.entries(groups)) {
    heading(`The prebuilt addon: ${title}`, "Built here");
    const ratios: number[] = [];
    for await (const [name, prepare] of rows()) {
      if (!isWanted(name)) continue;
      ratios.push(await race(name, on(released, prepare), on(own, prepare), ROUNDS));
    }
    const [mean, least] = [geometricMean(ratios), Math.min(...ratios)];
    console.log(`\nGeometric mean ${mean.toFixed(2)}; lowest ratio ${least.toFixed(2)}.`);
  }
}
