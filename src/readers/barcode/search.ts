// The order of the passes: the cheapest first, and more only where bars are left unread.
// Figures without a derivation were tuned on the photographs; the `readers` benchmark shows their effect.
import type { Image } from "../../image/image.js";
import type { RotatedRect } from "../../roi/types.js";
import { isInside, turnBetween } from "./boxes.js";
import { decodeCopy } from "./copy.js";
import { type Candidate, DENSE, locateBars, looksLikeCode, wholeBox } from "./locate.js";
import { readPdf417 } from "./pdf417.js";
import { scanBars } from "./scan.js";
import { type BarcodeType, isLinear } from "./symbologies.js";
import { Ballot, type Claim, ENOUGH_LINES, isConfirmed } from "./votes.js";
import { decode, type Wanted } from "./zxing.js";

// The support at which a claim needs no further pass.
const SETTLED = 0.5;
// Patches that may hold nothing before the search gives up, and how many of them get every pass.
const MAX_FAILURES = 8;
const THOROUGH_FAILURES = 2;
// Once a code is read, a patch gets every pass only if it has this share of its length, and so many windows.
const LIKE_A_CODE = { length: 0.6, windows: 40 };
// A patch is done if these shares of its windows lie in a code, or in a parallel box that was scanned.
const DONE = { read: 0.3, scanned: 0.85 };
const PARALLEL_DEGREES = 8;
// A reading spans its patch if it has this share of its length, less some pixels, at nearly its angle.
const SPANNING = { share: 0.9, pixels: 8, degrees: 5 };
// In pixels. A lower patch has no room for the three rows of a PDF417.
const LOWEST_PDF417 = 16;
const MAX_ENLARGED_PIXELS = 1.5e6;
const EASILY_CUT: readonly BarcodeType[] = ["itf", "upcE", "ean8", "codabar"];

class Search {
  readonly ballot = new Ballot();
  candidates: readonly Candidate[] = [];
  readonly skipped: Candidate[] = [];
  private readonly scanned: RotatedRect[] = [];

  constructor(
    private readonly gray: Image,
    private readonly wanted: Wanted,
  ) {}

  settled(): Claim[] {
    return this.ballot.claims.filter((claim) => this.ballot.support(claim) >= SETTLED);
  }

  isDone({ box, points }: Candidate): boolean {
    const isParallel = (other: RotatedRect): boolean => turnBetween(other, box) < PARALLEL_DEGREES;
    const shareIn = (boxes: RotatedRect[]): number =>
      points.filter((point) => boxes.some((other) => isInside(other, point, 4))).length /
      points.length;
    const read = this.settled().map((claim) => claim.box);
    const holdsOne = read.some((other) => isParallel(other) && isInside(box, other));
    return (
      holdsOne ||
      shareIn(read) > DONE.read ||
      shareIn(this.scanned.filter(isParallel)) > DONE.scanned
    );
  }

  /** Scans a box until the passes agree. Gives whether anything was seen. */
  async scan(box: RotatedRect, isThorough = true): Promise<boolean> {
    this.scanned.push(box);
    let passes = 0;
    let hasBars = false;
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
      box.height < LOWEST_PDF417
    )
      return passes > 0;
    const stacked = await readPdf417(this.gray, box, this.wanted);
    this.ballot.add(stacked);
    return stacked.length > 0;
  }

  // A line that leaves a slanted code early can pass for a shorter code, so a plain reading has to
  // span the bars that it lies on.
  trustPlainReadings(candidates: readonly Candidate[]): void {
    // A strip of a few rows has fewer lines to give.
    const enough = Math.min(ENOUGH_LINES, 0.75 * Math.min(this.gray.width, this.gray.height));
    for (const claim of this.ballot.claims) {
      const bars = candidates.find(({ box }) => isInside(box, claim.box))?.box ?? claim.box;
      const spansBars =
        claim.box.width > SPANNING.share * bars.width - SPANNING.pixels &&
        turnBetween(bars, claim.box) < SPANNING.degrees;
      claim.isPlain =
        claim.lines >= enough && (spansBars || !EASILY_CUT.includes(claim.content.type));
    }
  }

  async readBars(): Promise<void> {
    const candidates = locateBars(this.gray);
    this.candidates = candidates;
    this.trustPlainReadings(candidates);
    let failures = 0;
    for (const candidate of candidates) {
      // Print also has parallel strokes, but in small, sparse patches.
      const sizes = this.settled().map(({ box }) => box.width);
      const isLikely =
        candidate.density > DENSE && candidate.box.width > LIKE_A_CODE.length * Math.min(...sizes);
      const isFirst = sizes.length === 0 && failures < THOROUGH_FAILURES;
      const isWorthScanning = sizes.length === 0 || isLikely || looksLikeCode(candidate);
      if (!isWorthScanning || this.isDone(candidate)) continue;
      const isThorough = isFirst || (isLikely && candidate.points.length >= LIKE_A_CODE.windows);
      if (failures >= MAX_FAILURES) this.skipped.push(candidate);
      else if (!(await this.scan(candidate.box, isThorough))) failures++;
    }
    // What the first pass saw may be too low for the locator.
    for (const claim of this.ballot.claims.filter((one) => !isConfirmed(one))) {
      if (!this.scanned.some((box) => isInside(box, claim.box))) await this.scan(claim.box);
    }
  }

  // Enlarging helps modules of under two pixels, and smoothing joins dots and hides noise.
  async readMatrices(): Promise<void> {
    const types = this.wanted.types.filter((type) => !isLinear(type));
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

/** What a search saw. */
export interface Findings {
  readonly ballot: Ballot;
  /** The patches of stripes in the picture. */
  readonly candidates: readonly Candidate[];
  /** Those that it would have scanned, had it not given up. */
  readonly skipped: readonly Candidate[];
}

/** Scans one box of bars for linear codes. */
export async function searchBox(gray: Image, box: RotatedRect, wanted: Wanted): Promise<Ballot> {
  const search = new Search(gray, { ...wanted, types: wanted.types.filter(isLinear) });
  await search.scan(box, false);
  return search.ballot;
}

/** Looks for codes in a `u8` gray image. */
export async function searchCodes(gray: Image, wanted: Wanted): Promise<Findings> {
  const search = new Search(gray, wanted);
  search.ballot.add(await decode(gray, wanted));
  if (wanted.types.some((type) => type === "pdf417" || isLinear(type))) await search.readBars();
  await search.readMatrices();
  const { ballot, candidates, skipped } = search;
  return { ballot, candidates, skipped };
}
