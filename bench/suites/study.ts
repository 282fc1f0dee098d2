import { execFileSync } from "node:child_process";
import { linkSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { simulate, writeImage } from "../../src/index.js";
import type { BatchCost } from "../study-run.js";

const DISTINCT = 20;
const COUNT = Number(process.env.BENCH_IMAGES ?? 10_000);

function measure(mode: "study" | "plain", folder: string): BatchCost {
  const script = fileURLToPath(new URL("../study-run.ts", import.meta.url));
  const flags = ["--expose-gc", "--import", "tsx"];
  return JSON.parse(
    execFileSync(process.execPath, [...flags, script, mode, folder], { encoding: "utf8" }),
  );
}

function linkedSet(root: string, count: number): string {
  const folder = join(root, String(count));
  mkdirSync(folder);
  for (let i = 0; i < count; i++)
    linkSync(join(root, `${i % DISTINCT}.bmp`), join(folder, `${i}.bmp`));
  return folder;
}

async function batchOf(width: number): Promise<void> {
  const root = mkdtempSync(join(tmpdir(), "graticule-bench-"));
  try {
    for (let seed = 0; seed < DISTINCT; seed++) {
      await writeImage(
        join(root, `${seed}.bmp`),
        simulate.bracket({ width, seed, angle: seed }).image,
      );
    }
    const [few, many] = [linkedSet(root, 100), linkedSet(root, COUNT)];
    const [small, large, plain] = [
      measure("study", few),
      measure("study", many),
      measure("plain", many),
    ];
    console.log(`\n### A batch of ${width}x${0.75 * width} BMPs\n`);
    console.log(
      "| Run | Time | Processor time | Peak memory | Heap at the end |\n|---|--:|--:|--:|--:|",
    );
    const rows: [string, BatchCost][] = [
      ["study of 100", small],
      ["study of 1000", measure("study", linkedSet(root, 1000))],
      [`study of ${COUNT}`, large],
      [`Decoding and inspecting ${COUNT} in a loop`, plain],
    ];
    for (const [name, { seconds, busySeconds, peakMegabytes, keptMegabytes }] of rows) {
      const memory = `${peakMegabytes.toFixed(0)} MB | ${keptMegabytes.toFixed(0)} MB`;
      console.log(
        `| ${name} | ${seconds.toFixed(2)} s | ${busySeconds.toFixed(2)} s | ${memory} |`,
      );
    }
    console.log(
      `\nThe study takes ${(large.seconds / plain.seconds).toFixed(2)} times the loop's time.`,
    );
  } finally {
    rmSync(root, { recursive: true });
  }
}

/** A study beside a bare loop: of a small camera's pictures, and of tiny ones, where its own cost shows most. */
export default async function studies(): Promise<void> {
  await batchOf(640);
  await batchOf(200);
}
