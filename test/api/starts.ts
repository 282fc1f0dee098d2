import * as g from "../../src/index.js";
import { FIRST_IMAGE as image } from "./arguments.js";

const binary = g.threshold(image, { max: 100 });
const dot = g.extract(image, g.rect(2, 0, 18, 15));
const corner = [
  [0, 0, "x"],
  [0, 1, 1],
  ["x", 1, "x"],
];

/** Sound first arguments for the functions whose own chance would not find any. */
export const STARTS: Readonly<Record<string, () => unknown[] | Promise<unknown[]>>> = {
  combinePlanes: () => [{ red: image, green: image, blue: image }],
  decodeRaw: () => [new Uint8Array(64 * 48 * 2), { width: 64, height: 48, pixelFormat: "Mono8" }],
  hitMiss: () => [binary, corner],
  thicken: () => [binary, corner],
  thin: () => [binary, corner],
  matchPatterns: () => [image, { dot: g.learnPattern(dot) }],
  matchShape: () => [binary, g.threshold(dot, { max: 100 })],
  regionFromJson: () => [g.regionToJson(g.rect(1, 2, 3, 4))],
  replacePlanes: () => [g.convert(image, { kind: "rgb" }), { red: image }],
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
  async readPattern() {
    await g.writePattern("gray pattern.png", g.learnPattern(dot));
    return ["gray pattern.png"];
  },
  async readLabels() {
    await g.writeCsv("labels.csv", [{ file: "dots.png", label: "good" }]);
    return ["labels.csv"];
  },
  async readCalibration() {
    await g.writeCalibration("calibration.json", g.simpleCalibration(image, { pixelSize: 1 }));
    return ["calibration.json"];
  },
};
