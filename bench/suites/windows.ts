import { boxFilter, convert, erode, type Image, localDeviation, median } from "../../src/index.js";
import { interleave, isWanted, ours } from "../harness.js";
import { makeScene } from "../processing/scene.js";

const SIDES = [3, 9, 25, 51, 101];

type Filter = (image: Image, options: { size: number; into?: Image }) => Image;

/** How the time of a filter grows with its window. */
export default async function windows(): Promise<void> {
  const { gray } = await makeScene(2448, 2048);
  const deep = convert(gray, { depth: "u16" });
  deep.data.set(deep.data.map((value, i) => 256 * value + (((i * 40_503) >>> 8) % 256)));
  const rows: [string, Image, Filter][] = [
    ["Box", gray, boxFilter],
    ["Local deviation", gray, localDeviation],
    ["Erode, rectangle", gray, erode],
    ["Erode, disc", gray, (image, options) => erode(image, { ...options, shape: "disc" })],
    ["Median", gray, median],
    ["Median, 16 bits", deep, median],
  ];
  console.log("\n### Milliseconds by the window's side, at 2448x2048\n");
  console.log(`| Filter | ${SIDES.join(" | ")} |\n|---|${"--:|".repeat(SIDES.length)}`);
  for (const [name, image, filter] of rows.filter(([name]) => isWanted(name))) {
    const into = filter(image, { size: 3 });
    const times = await interleave(
      SIDES.map((size) => ours(() => filter(image, { size, into }))),
      3,
    );
    console.log(`| ${name} | ${times.map((time) => time.median.toPrecision(3)).join(" | ")} |`);
  }
}
