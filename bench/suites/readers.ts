import * as zxing from "zxing-wasm/reader";
import {
  convert,
  type Image,
  readBarcodes,
  readLcd,
  readMeter,
  simulate,
} from "../../src/index.js";
import { visible } from "../../src/io/samples.js";
import { wasmOf } from "../../src/native/zxing.js";
import { CHANGES } from "../../test/readers/copies.js";
import {
  photographs,
  type Tally,
  tallyBarcodes,
  tallyDisplays,
  tallyMeters,
} from "../../test/readers/photographs.js";
import { lacksData } from "../../test/support/needs.js";
import { interleave, ours, summarize, timingText } from "../harness.js";

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

function asImageData(image: Image): ImageData {
  const { width, height, data } = convert(visible(image), { kind: "rgb" });
  const rgba = new Uint8ClampedArray(4 * width * height).map((_, i) =>
    i % 4 === 3 ? 255 : (data[3 * (i >> 2) + (i % 4)] ?? 0),
  );
  return { width, height, data: rgba, colorSpace: "srgb" };
}

async function besideZxing(): Promise<void> {
  await zxing.prepareZXingModule({ overrides: await wasmOf("reader"), fireImmediately: true });
  const [mine, theirs]: [number[], number[]] = [[], []];
  for await (const { image } of photographs("barcodes")) {
    const pixels = asImageData(image);
    const contenders = [() => readBarcodes(image), () => zxing.readBarcodes(pixels)];
    const [a, b] = await interleave(
      contenders.map((work) => () => timed(work)),
      1,
    );
    mine.push(a?.median ?? NaN);
    theirs.push(b?.median ?? NaN);
  }
  console.log(
    "\n### Time for a barcode photograph\n\n| | Graticule | ZXing alone | Ratio |\n|---|--:|--:|--:|",
  );
  const mean = (times: number[]): number => times.reduce((sum, time) => sum + time) / times.length;
  for (const [name, of] of [
    ["Median", (times: number[]) => summarize(times).median],
    ["Mean", mean],
  ] as const) {
    const [a, b] = [of(mine), of(theirs)];
    console.log(`| ${name} | ${a.toFixed(1)} ms | ${b.toFixed(1)} ms | ${(b / a).toFixed(2)} |`);
  }
}

async function rates(): Promise<void> {
  console.log(
    "\n### Real photographs: right / unread or unsure / wrong\n\n| Copy | Barcodes | Displays | Gauges |\n|---|--:|--:|--:|",
  );
  const text = ({ right, unread, wrong }: Tally): string =>
    `${right.length} / ${unread.length} / ${wrong.length}`;
  for (const change of Object.keys(CHANGES)) {
    const tallies = [
      await tallyBarcodes(change),
      await tallyDisplays(change),
      await tallyMeters(change),
    ];
    console.log(`| ${change} | ${tallies.map(text).join(" | ")} |`);
  }
}

async function simulated(): Promise<void> {
  const display = simulate.lcd({ text: "-1234.5" });
  const gauges = Array.from({ length: 40 }, (_, i) => {
    const needle = (["dark", "bright", "colored"] as const)[i % 3];
    return simulate.meter({
      value: 0.1 + 0.247 * i,
      needle,
      angle: 23 * i,
      seed: i,
      width: 320,
      height: 300,
    });
  });
  const errors = gauges.map(({ image, truth }) =>
    Math.abs((readMeter(image, truth.scale)?.percent ?? Infinity) - truth.percent),
  );
  const gauge = simulate.meter();
  const [lcd, meter] = await interleave([
    ours(() => readLcd(display.image, { roi: display.truth.roi, digits: 6 })),
    ours(() => readMeter(gauge.image, gauge.truth.scale)),
  ]);
  if (!lcd || !meter) return;
  console.log(
    `\nA display of 6 digits takes ${timingText(lcd)} with no layout, and a gauge ${timingText(meter)}. ` +
      `The worst of ${errors.length} simulated gauges is off by ${Math.max(...errors).toFixed(3)}% of the sweep.`,
  );
}

export default async function readers(): Promise<void> {
  await simulated();
  if (lacksData()) return;
  await besideZxing();
  await rates();
}
