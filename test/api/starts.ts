import * as g from "../../src/index.js";
import { FIRST_IMAGE as image } from "./arguments.js";

const color = g.convert(image, { kind: "rgb" });
const binary = g.threshold(image, { max: 100 });
const dot = g.extract(image, g.rect(2, 0, 18, 15));
const block = g.fill(g.fill(image, 30), 200, { roi: g.rect(16, 12, 32, 24) });
const corner = [
  [0, 0, "x"],
  [0, 1, 1],
  ["x", 1, "x"],
];

function eights(): unknown[] {
  const { image, truth } = g.simulate.lcd({ text: "88", digits: 2, width: 120, height: 80 });
  return [image, { roi: truth.roi, digits: 2 }];
}

async function written(path: string, write: (path: string) => Promise<unknown>) {
  await write(path);
  return [path];
}

/** `isColor` tells the overload of a search that takes a colour pattern. */
type Start = (isColor: boolean) => unknown[] | Promise<unknown[]>;

const search = (isColor: boolean) =>
  isColor
    ? [color, g.learnColorPattern(g.convert(dot, { kind: "rgb" }))]
    : [image, g.learnPattern(dot)];

/** Sound first arguments for the functions for which chance finds none. Options get more by chance. */
export const STARTS: Readonly<Record<string, Start>> = {
  combinePlanes: () => [{ red: image, green: image, blue: image }],
  decodeRaw: () => [new Uint8Array(64 * 48 * 2), { width: 64, height: 48, page: 0 }],
  hitMiss: () => [binary, corner],
  thicken: () => [binary, corner],
  thin: () => [binary, corner],
  explainMatch: search,
  findCoordinateSystem: (isColor) => (isColor ? search(true) : [block, g.rect(4, 4, 30, 26)]),
  matchColorPattern: search,
  matchPattern: search,
  matchPatterns: (isColor) => [search(isColor)[0], { dot: search(isColor)[1] }],
  scoreGap: search,
  scoreMap: search,
  matchShape: () => [binary, g.threshold(dot, { max: 100 })],
  regionFromJson: () => [g.regionToJson(g.rect(1, 2, 3, 4))],
  replacePlanes: () => [color, { red: image }],
  setLine: () => [image, g.line(g.point(0, 0), g.point(2, 0)), [1, 2, 3]],
  gaugeRR: () => [
    Array.from({ length: 12 }, (_, i) => ({
      part: i % 3,
      operator: i % 2,
      value: (i % 3) + i / 50,
    })),
  ],
  // Small scenes are quick to draw.
  "simulate.bracket": () => [{ width: 96 }],
  "simulate.dotGrid": () => [{ width: 96 }],
  learnLcdLayout: eights,
  readLcd: eights,
  async readBarcodes() {
    const scene = await g.simulate.barcode({ type: "ean8", module: 2, width: 200, height: 100 });
    return [scene.image];
  },
  findCircularEdge: () => [image, g.annulus({ x: 31, y: 23, inner: 0, outer: 8 })],
  findConcentricEdge: () => [
    block,
    g.annulus({ x: 16, y: 12, inner: 6, outer: 20, start: -130, end: -50 }),
  ],
  findStraightEdge: () => [block, g.rect(4, 16, 24, 16)],
  learnPointCalibration: () => [
    image,
    g.findParticles(binary).map(({ x, y }) => ({ x, y, world: { x: x / 2, y: y / 2 } })),
  ],
  mergeStudies: async () => [[await g.study([image], () => 1)]],
  relief: () => [image, { size: 64 }],
  writeDotGrid: () => ["target.svg", g.dotGrid({ columns: 3, rows: 3 })],
  readCalibration: () =>
    written("calibration.json", (path) =>
      g.writeCalibration(path, g.simpleCalibration(image, { pixelSize: 1 })),
    ),
  readColorPattern: () =>
    written("color.png", (path) =>
      g.writePattern(path, g.learnColorPattern(g.convert(dot, { kind: "rgb" }))),
    ),
  readLabels: () =>
    written("labels.csv", (path) => g.writeCsv(path, [{ file: "dots.png", label: "good" }])),
  readPattern: () => written("gray.png", (path) => g.writePattern(path, g.learnPattern(dot))),
  readStudy: () => written("run.jsonl", (saveTo) => g.study([image], () => 1, { saveTo })),
};

const axes = (x: number, angle: number) => ({ origin: { x, y: 24 }, angle, yAxis: "down" });
const transform = { reference: axes(32, 0), current: axes(32.5, 1) };
const roi = g.rect(1, 1, 62, 46);
const byFile = { labels: "labels.csv" };

/** For options that chance seldom gets right: sets to try, which may include others that they need. */
export const HINTS: Readonly<Record<string, readonly object[]>> = {
  space: [{ space: "hsl" }],
  quality: [{ format: "jpeg", quality: 80 }],
  checks: [{ checks: { value: { min: 1 } } }],
  columns: [{ columns: ["size"] }],
  data: [{ width: 2, height: 1, kind: "gray", data: [1, 2] }],
  demosaic: [{ pixelFormat: "BayerRG8", demosaic: "sharp" }],
  element: [{ element: [[1, 1, 0]], size: undefined, shape: undefined }],
  fileColumn: [{ fileColumn: "file" }],
  good: [{ good: ["good"] }, { ...byFile, good: ["good"] }],
  labelColumn: [{ labelColumn: "label" }],
  labels: [byFile],
  maxPixels: [{ maxPixels: 1e6 }],
  palette: [{ palette: Array.from({ length: 256 }, (_, i) => [i, 0, 0]) }],
  roi: [{ roi }],
  signal: [{ signal: new AbortController().signal }],
  transform: [{ roi, transform }, { transform }],
};
