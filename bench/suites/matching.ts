// Speed, scaling, memory and accuracy of pattern matching.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { seededRandom } from "../../src/checks/random.js";
import {
  convert,
  createImage,
  extract,
  type Image,
  type MatchOptions,
  readImage,
  rect,
  writeImage,
} from "../../src/index.js";
import { runtime } from "../../src/native/addon.js";
import { errorOf, makeScene, rms, type SceneOptions } from "../../test/match/scenes.js";
import { dataPath } from "../../test/support/needs.js";
import { python } from "../../test/support/oracle.js";
import { type Contender, heading, interleave, ours, peer, race, timingText } from "../harness.js";
import { COLOR_PARTS, GRAY_PARTS, nameOf, row, searchFor, table } from "../matching/cases.js";

const FULL = { width: 2448, height: 2048 };
const ANY: MatchOptions = { angles: "any" };
const singleAngle = peer("cv2.matchTemplate(scene, template, cv2.TM_CCOEFF_NORMED)");

function onOneThread(contender: Contender): Contender {
  return async () => {
    const threads = runtime.threadCount();
    runtime.setThreadCount(1);
    const time = await contender();
    runtime.setThreadCount(threads);
    return time;
  };
}

async function timePart(part: SceneOptions): Promise<void> {
  const [turned, upright] = [
    await makeScene({ ...part, ...FULL }),
    await makeScene({ ...part, ...FULL, turn: 4 }),
  ];
  const search = searchFor(turned.template);
  const [all, narrow] = [ours(() => search(turned.image, ANY)), ours(() => search(upright.image))];
  const [mine, slight, single, theirs] = await interleave(
    [all, narrow, onOneThread(all), singleAngle],
    part.colour ? 3 : 5,
  );
  const errors = [
    ...turned.poses.map((pose) => errorOf(pose, search(turned.image, ANY))),
    ...upright.poses.map((pose) => errorOf(pose, search(upright.image))),
  ];
  const [learn] = await interleave([ours(() => searchFor(turned.template))], 3);
  if (!mine || !slight || !single || !theirs || !learn) return;
  row(
    nameOf(part),
    timingText(theirs),
    timingText(mine),
    (theirs.median / mine.median).toFixed(1),
    timingText(slight),
    (theirs.median / slight.median).toFixed(0),
    (single.median / mine.median).toFixed(2),
    `${learn.median.toFixed(1)} ms`,
    `${rms(errors.map(({ distance }) => distance)).toFixed(4)} px, ${rms(errors.map(({ angle }) => angle)).toFixed(4)}°`,
  );
}

async function timePhotographs(): Promise<void> {
  if (!existsSync(dataPath("match"))) return;
  heading("Photographs, beside one single-angle matchTemplate");
  const truth: Record<string, { template: string; angleRange: number }> = JSON.parse(
    readFileSync(dataPath("match", "truth.json"), "utf8"),
  );
  for (const [name, { template: file, angleRange }] of Object.entries(truth)) {
    const read = async (path: string): Promise<Image> =>
      convert(await readImage(dataPath("match", path)), { kind: "gray" });
    const [scene, template] = [await read(name), await read(file)];
    await python("0", { scene, template });
    const [search, options] = [searchFor(template), angleRange ? ANY : {}];
    const label = `${name}, ${search(scene, options).length} parts, ${angleRange ? "360°" : "±4°"}`;
    await race(
      label,
      ours(() => search(scene, options)),
      singleAngle,
      3,
    );
  }
}

async function timeScaling(): Promise<void> {
  table("Scaling: text 64x64", "Search", "Time", "Of the first");
  const part = { kind: "text", size: [64, 64], turn: 4 } as const;
  const small = await makeScene({ ...part, width: 774, height: 648 });
  const [large, crowded] = [
    await makeScene({ ...part, ...FULL }),
    await makeScene({ ...part, ...FULL, count: 60 }),
  ];
  const search = searchFor(large.template);
  const cases: [string, Image, MatchOptions][] = [
    ["5 megapixels, 6 parts, 360°", large.image, ANY],
    ["60 parts", crowded.image, ANY],
    ["a tenth of the pixels", small.image, ANY],
    ...[2, 4, 16].map((share): [string, Image, MatchOptions] => [
      `1/${share} of the area`,
      large.image,
      { ...ANY, roi: rect(0, 0, 2448, 2048 / share) },
    ]),
    ...[170, 135, 90, 45, 15, 4].map((reach): [string, Image, MatchOptions] => [
      `±${reach}°`,
      large.image,
      { angles: [[-reach, reach]] },
    ]),
  ];
  const times = await interleave(
    cases.map(([, image, options]) => ours(() => search(image, options))),
    7,
  );
  for (const [i, time] of times.entries())
    row(
      cases[i]?.[0] ?? "",
      timingText(time),
      (time.median / (times[0]?.median ?? NaN)).toFixed(2),
    );
}

async function timePoorTemplates(): Promise<void> {
  table("Poor templates of 64x64", "Search", "Time", "With ten times the pixels", "Ratio");
  const { uniform } = seededRandom(1);
  const cases: [string, number, number, MatchOptions, (x: number) => number][] = [
    ["noise in 1296x972, 360°", 1296, 972, ANY, () => uniform(0, 255)],
    ["a ramp in 640x480, ±4°", 640, 480, { maxMatches: 1 }, (x) => (x % 1000) / 4 + uniform(0, 2)],
  ];
  for (const [name, width, height, options, shade] of cases) {
    const large = createImage({ width: 2 * width, height: 5 * height });
    for (let i = 0; i < large.data.length; i++) large.data[i] = shade(i % large.width);
    const small = extract(large, rect(0, 0, width, height));
    const search = searchFor(extract(large, rect(132, 100, 64, 64)));
    const [one, ten] = await interleave(
      [small, large].map((image) => ours(() => search(image, options))),
      1,
    );
    if (one && ten)
      row(name, timingText(one), timingText(ten), (ten.median / one.median).toFixed(1));
  }
}

async function measureMemory(): Promise<void> {
  table(
    "Peak memory of a 360° search, in a process of its own",
    "Template",
    "Times the image's bytes",
  );
  const folder = mkdtempSync(join(tmpdir(), "graticule-"));
  const files = [join(folder, "scene.bmp"), join(folder, "template.bmp")] as const;
  const script = fileURLToPath(new URL("../matching/memory.ts", import.meta.url));
  for (const part of [GRAY_PARTS[2], GRAY_PARTS[5], COLOR_PARTS[2]].flatMap((some) => some ?? [])) {
    const { image, template } = await makeScene({ ...part, ...FULL });
    await Promise.all([writeImage(files[0], image), writeImage(files[1], template)]);
    row(
      nameOf(part),
      execFileSync(process.execPath, ["--import", "tsx", script, ...files], {
        encoding: "utf8",
      }).trim(),
    );
  }
  rmSync(folder, { recursive: true });
}

export default async function matching(): Promise<void> {
  table(
    "Six parts in 2448x2048 of clutter",
    "Template",
    "matchTemplate, one angle",
    "360°",
    "Ratio",
    "±4°",
    "Ratio",
    "One thread over all",
    "Learning",
    "RMS error",
  );
  for (const part of [...GRAY_PARTS, ...COLOR_PARTS]) await timePart(part);
  await timePhotographs();
  await timeScaling();
  await timePoorTemplates();
  if (process.platform === "linux") await measureMemory();
}
