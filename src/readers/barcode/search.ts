// The order of the passes: the cheapest first, and more only where bars are left unread.
import type { Image } from "../../image/image.js";
import { atDepth } from "../../image/luminance.js";
import { allocateImage } from "../../image/output.js";
import { statisticsOf } from "../../measure/statistics.js";
import { readerKernels } from "../../native/readers.js";
import { gaussian } from "../../process/filters/gaussian.js";
import { invert } from "../../process/pixels/index.js";
import { wrapAngle } from "../../roi/angles.js";
import { cornersOf } from "../../roi/outline.js";
import type { RotatedRect } from "../../roi/types.js";
import { type Corners, frameOn, samplePatch } from "../patch.js";
import { type Candidate, locateBars, wholeBox } from "./locate.js";
import { scanBars } from "./scan.js";
import { type BarcodeType, LINEAR_TYPES } from "./symbologies.js";
import { Ballot, type Claim, ENOUGH_LINES, isConfirmed, isInside } from "./votes.js";
import { decode, type Sighting, type Wanted } from "./zxing.js";

const SETTLED = 0.5;
const MAX_FAILURES = 8;
const MAX_ENLARGED_PIXELS = 1.5e6;
const EASILY_CUT: readonly BarcodeType[] = ["itf", "upcE", "ean8", "codabar"];

const turnBetween = (a: RotatedRect, b: RotatedRect): number =>
  Math.abs(wrapAngle(2 * (a.angle - b.angle))) / 2;

/** A gray image of any depth in `u8`, with its own darkest and lightest as 0 and 255. */
export function stretched(gray: Image): Image {
  const { count, min, max } = statisticsOf(gray, undefined, -3e38, 3e38);
  const bytes = allocateImage("readBarcodes", { ...gray, depth: "u8" });
  readerKernels.stretchToBytes(
    atDepth("readBarcodes", gray, "f32"),
    count ? min : 0,
    count ? max : 0,
    bytes,
  );
  return bytes;
}

interface Copy {
  readonly scale: number;
  readonly sigma?: number;
  /** Also tries the negative, which the PDF417 decoder does not do by itself. */
  readonly bothWays?: boolean;
}

// The 2D decoders see a straightened or enlarged copy of a box.
async function decodeCopy(
  gray: Image,
  box: RotatedRect,
  copy: Copy,
  wanted: Wanted,
): Promise<Sighting[]> {
  const { scale, sigma, bothWays } = copy;
  const [width, height] = [Math.ceil(box.width * scale), Math.ceil(box.height * scale)];
  const frame = frameOn(cornersOf(box), { width, height });
  const patch = samplePatch("readBarcodes", gray, frame);
  const bytes = stretched(sigma ? gaussian(patch, { sigma }) : patch);
  let sightings = await decode(bytes, wanted);
  if (bothWays && sightings.length === 0) sightings = await decode(invert(bytes), wanted);
  return sightings.map((sighting) => ({
    ...sighting,
    corners: sighting.corners.map(({ x, y }) => frame.toImage(x, y)) as unknown as Corners,
  }));
}

class Search {
  readonly ballot = new Ballot();
  private readonly scanned: RotatedRect[] = [];

  constructor(
    private readonly gray: Image,
    private readonly wanted: Wanted,
  ) {}

  settled(): Claim[] {
    return this.ballot.claims.filter((claim) => this.ballot.support(claim) >= SETTLED);
  }

  isDone({ box, points }: Candidate): boolean {
    const isParallel = (other: RotatedRect): boolean => turnBetween(other, box) < 8;
    const shareIn = (boxes: RotatedRect[]): number =>
      points.filter((point) => boxes.some((other) => isInside(other, point, 4))).length /
      points.length;
    const read = this.settled().map((claim) => claim.box);
    const holdsOne = read.some((other) => isParallel(other) && isInside(box, other));
    return holdsOne || shareIn(read) > 0.3 || shareIn(this.scanned.filter(isParallel)) > 0.85;
  }

  /** Scans a box until the passes agree. Gives whether anything was seen. */
  async scan(box: RotatedRect, isThorough = true): Promise<boolean> {
    this.scanned.push(box);
    let [passes, hasBars] = [0, false];
    for await (const sightings of scanBars(this.gray, box, this.wanted, isThorough)) {
      this.ballot.add(sightings);
      hasBars = true;
      passes += Number(sightings.length > 0);
      const settled = this.settled();
      const here = this.ballot.claims.filter((claim) => isInside(box, claim.box));
      if (passes > 0 && here.every((claim) => settled.includes(claim))) break;
    }
    if (
      passes > 0 ||
      !hasBars ||
      !isThorough ||
      !this.wanted.types.includes("pdf417") ||
      box.height < 16
    )
      return passes > 0;
    const around = { ...box, width: 1.9 * box.width, height: 1.5 * box.height + 16 };
    const scale = Math.min(2, 1200 / around.width);
    const stacked = await decodeCopy(
      this.gray,
      around,
      { scale, bothWays: true },
      {
        ...this.wanted,
        types: ["pdf417"],
      },
    );
    this.ballot.add(stacked);
    return stacked.length > 0;
  }

  // A line that leaves a slanted code early can pass for a shorter code, so a plain reading has to
  // span the bars that it lies on.
  trustPlainReadings(candidates: readonly Candidate[]): void {
    const enough = Math.min(ENOUGH_LINES, 0.75 * Math.min(this.gray.width, this.gray.height));
    for (const claim of this.ballot.claims) {
      const bars = candidates.find(({ box }) => isInside(box, claim.box))?.box ?? claim.box;
      const spansBars = claim.box.width > 0.9 * bars.width - 8 && turnBetween(bars, claim.box) < 5;
      claim.isPlain =
        claim.lines >= enough && (spansBars || !EASILY_CUT.includes(claim.content.type));
    }
  }

  async readBars(): Promise<void> {
    const candidates = locateBars(this.gray);
    this.trustPlainReadings(candidates);
    let failures = 0;
    for (const candidate of candidates) {
      // Print also has parallel strokes, but in small, sparse patches.
      const sizes = this.settled().map(({ box }) => box.width);
      const isLikely = candidate.density > 0.6 && candidate.box.width > 0.6 * Math.min(...sizes);
      const isFirst = sizes.length === 0 && failures < 2;
      const isWorthScanning =
        sizes.length === 0 ||
        isLikely ||
        (candidate.density > 0.6 && candidate.points.length >= 16);
      if (!isWorthScanning || this.isDone(candidate)) continue;
      if (await this.scan(candidate.box, isFirst || (isLikely && candidate.points.length >= 40)))
        continue;
      if (++failures >= MAX_FAILURES) break;
    }
    // What the first pass saw may be too low for the locator.
    for (const claim of this.ballot.claims.filter((one) => !isConfirmed(one))) {
      if (!this.scanned.some((box) => isInside(box, claim.box))) await this.scan(claim.box);
    }
  }

  // Enlarging helps modules of under two pixels, and smoothing joins dots and hides noise.
  async readMatrices(): Promise<void> {
    const types = this.wanted.types.filter((type) => !LINEAR_TYPES.includes(type));
    const { width, height } = this.gray;
    const whole = wholeBox(this.gray);
    const fit = Math.sqrt(MAX_ENLARGED_PIXELS / (width * height));
    for (const [scale, sigma] of [
      [Math.min(fit, 2), 0],
      [Math.min(fit, 1), 1.5],
    ] as const) {
      if (types.length === 0 || this.settled().length > 0) return;
      this.ballot.add(
        await decodeCopy(this.gray, whole, { scale, sigma }, { ...this.wanted, types }),
      );
    }
  }
}

/** Looks for codes in a `u8` gray image. */
export async function searchCodes(gray: Image, wanted: Wanted): Promise<Ballot> {
  const search = new Search(gray, wanted);
  search.ballot.add(await decode(gray, wanted));
  if (wanted.types.some((type) => type === "pdf417" || LINEAR_TYPES.includes(type)))
    await search.readBars();
  await search.readMatrices();
  return search.ballot;
}
