// The real photographs, read as a user would. The tests and the benchmark both count these outcomes.
import { readFileSync } from "node:fs";
import { readImage } from "../../src/io/index.js";
import { readBarcodes, readLcd, readMeter } from "../../src/readers/index.js";
import { offsetPoint } from "../../src/roi/angles.js";
import { type Point, polygon, rect } from "../../src/roi/index.js";
import { cornersOf } from "../../src/roi/outline.js";
import { dataPath } from "../support/needs.js";
import { CHANGES, type Copy } from "./copies.js";

/** Names of what was read right, left out or marked unsure, and misread without a warning. */
export interface Tally {
  readonly right: string[];
  readonly unread: string[];
  readonly wrong: string[];
}

const pointOf = ([x, y]: Pair): Point => ({ x, y });
type Pair = readonly [number, number];

/** Each picture of a set with its truth, after one of `CHANGES`. */
export async function* photographs<Truth>(set: string, change = "original") {
  const truths: Record<string, Truth> = JSON.parse(
    readFileSync(dataPath(set, "truth.json"), "utf8"),
  );
  for (const [name, truth] of Object.entries(truths)) {
    const original = await readImage(dataPath(set, name));
    const copy = (await CHANGES[change]?.(original)) as Copy;
    yield { name, truth, original, ...copy };
  }
}

// This label carries a second code, which the set's truth leaves out. It is printed under its bars.
const ALSO_PRINTED: Readonly<Record<string, string>> = { "code39-3": "001EC947D49B" };

export async function tallyBarcodes(change: string): Promise<Tally> {
  const tally: Tally = { right: [], unread: [], wrong: [] };
  for await (const { name, truth, image } of photographs<{ text: string }>("barcodes", change)) {
    const codes = (await readBarcodes(image)).filter(
      ({ text }) => text !== ALSO_PRINTED[name.slice(0, 8)] || text === truth.text,
    );
    // One Codabar's truth lacks its start and stop letters.
    const texts = codes.map((code) =>
      code.type === "codabar" && code.data === truth.text ? code.data : code.text,
    );
    if (texts.length === 0) tally.unread.push(name);
    else if (texts.length === 1 && texts[0] === truth.text) tally.right.push(name);
    else
      tally.wrong.push(
        `${name}: ${codes.map((code) => `${code.type} ${code.text} ${code.confidence}`)}`,
      );
  }
  return tally;
}

interface MeterTruth {
  readonly dials?: readonly (Point & { zeroAngle: number; value: number })[];
  readonly pivot: Pair;
  readonly minPoint: Pair;
  readonly maxPoint: Pair;
  readonly max: number;
  readonly value: number;
}

/** A dial is right within 5% of a turn, and the pressure gauge within 3% of its scale. */
export async function tallyMeters(change: string, needleLength = 22): Promise<Tally> {
  const tally: Tally = { right: [], unread: [], wrong: [] };
  for await (const { name, truth, image, move } of photographs<MeterTruth>("meters", change)) {
    const gauges = truth.dials?.map((dial) => {
      const zero = offsetPoint(dial, 90 - dial.zeroAngle, needleLength, 0);
      return { points: [dial, zero, zero], max: 10, value: dial.value, limit: 0.05 };
    }) ?? [
      { ...truth, points: [truth.pivot, truth.minPoint, truth.maxPoint].map(pointOf), limit: 0.03 },
    ];
    for (const [i, { points, max, value, limit }] of gauges.entries()) {
      const [pivot, minPoint, maxPoint] = points.map(move) as [Point, Point, Point];
      const reading = readMeter(image, { pivot, minPoint, maxPoint, max });
      const error = Math.abs((reading?.value ?? NaN) - value) / max;
      const isRight = Math.min(error, 1 - error) <= limit;
      const outcome = reading?.unsure !== false ? "unread" : isRight ? "right" : "wrong";
      tally[outcome].push(
        `${name} ${i}: ${reading?.value.toFixed(2)} for ${value}, ${reading?.needle} ${reading?.confidence}`,
      );
    }
  }
  return tally;
}

interface LcdTruth {
  readonly text: string;
  readonly digits: string;
  readonly quad?: readonly Pair[];
  readonly cellCount?: number;
}

/** A display is right if every digit is, with no layout and nothing but the region and the count. */
export async function tallyDisplays(change: string): Promise<Tally> {
  const tally: Tally = { right: [], unread: [], wrong: [] };
  for await (const { name, truth, original, image, move } of photographs<LcdTruth>("lcd", change)) {
    const corners =
      truth.quad?.map(pointOf) ?? cornersOf(rect(0, 0, original.width, original.height));
    const digits = truth.cellCount ?? truth.digits.length;
    const reading = readLcd(image, { roi: polygon(corners.map(move)), digits });
    const isRight = reading?.text.replace(/[.:]/g, "") === truth.digits;
    const outcome = reading?.unsure !== false ? "unread" : isRight ? "right" : "wrong";
    tally[outcome].push(`${name}: ${reading?.text} for ${truth.text}, ${reading?.confidence}`);
  }
  return tally;
}
