// From the claims of a search to the codes of a picture: each one once, and none left beside another.
import { at } from "../../checks/at.js";
import { fill } from "../../image/access.js";
import type { Image } from "../../image/image.js";
import { cornersOf } from "../../roi/outline.js";
import type { RotatedRect } from "../../roi/types.js";
import type { Corners } from "../patch.js";
import { isOnImage } from "../view.js";
import { areOneCode, bandsOf } from "./bands.js";
import { type Bars, drawTraces, measureBars, sampleRows, traceLines } from "./bars.js";
import { boxAround, boxOf, isInside, localPoint, sliceOf, turnBetween } from "./boxes.js";
import type { Candidate } from "./locate.js";
import { readPdf417, readStackedPdf417 } from "./pdf417.js";
import { type Findings, searchBox, searchCodes } from "./search.js";
import { type BarcodeContent, isLinear, isSameContent } from "./symbologies.js";
import { Ballot, type Claim, isConfirmed } from "./votes.js";
import { decode, type Wanted } from "./zxing.js";

/** One code in a picture. */
export interface Code {
  readonly content: BarcodeContent;
  /** Of the part that was read. */
  readonly corners: Corners;
  /** From 0 to 1. */
  readonly support: number;
  /** Of a linear code, over their whole height. */
  readonly bars?: Bars;
}

const outlineOf = ({ bars, corners }: Code): RotatedRect => bars?.box ?? boxOf(corners);

function codeOf(ballot: Ballot, claim: Claim): Code {
  return { content: claim.content, corners: claim.corners, support: ballot.support(claim) };
}

function barsOf(gray: Image, { sightings, box }: Claim): Bars {
  const corners = sightings.flatMap((sighting) => sighting.corners);
  return measureBars(gray, corners, box.angle, at(sightings, 0).polarity);
}

/** The bars, grown along their length to take in some bands. */
function spanning(bars: Bars, bands: readonly RotatedRect[]): Bars {
  const downs = bands.flatMap(cornersOf).map((corner) => localPoint(bars.box, corner).y);
  if (downs.length === 0) return bars;
  return { ...bars, box: sliceOf(bars.box, Math.min(...downs), Math.max(...downs)) };
}

function isSameCode(gray: Image, a: Code, b: Code): boolean {
  if (!isSameContent(a.content, b.content)) return false;
  if (a.bars && b.bars) return areOneCode(gray, a.bars, b.bars);
  return isInside(outlineOf(a), outlineOf(b)) || isInside(outlineOf(b), outlineOf(a));
}

function joined(a: Code, b: Code): Code {
  const surer = b.support > a.support ? b : a;
  if (!surer.bars) return surer;
  const { angle } = surer.bars.box;
  return {
    ...surer,
    corners: cornersOf(boxAround([...a.corners, ...b.corners], angle)),
    bars: spanning(surer.bars, [outlineOf(a), outlineOf(b)]),
  };
}

/** The codes, with those that are parts of one joined. */
function distinct(gray: Image, codes: readonly Code[]): Code[] {
  const kept: Code[] = [];
  for (let code of codes) {
    // A part in the middle joins those on both sides of it.
    for (let i = kept.length - 1; i >= 0; i--) {
      if (isSameCode(gray, at(kept, i), code)) code = joined(at(kept.splice(i, 1), 0), code);
    }
    kept.push(code);
  }
  return kept;
}

// In degrees. The decoder finds both ends of a PDF417 that is turned by less.
const UPRIGHT = 2;
// In modules. A band that is lower is a sliver beside a scratch, or a line of print.
const LOWEST_BAND = 4;

/**
 * Whether lines with subpixel edges read only something else. The plain pass has one threshold for a
 * row, so that where it takes bars too wide, it can make the same mistake on every line.
 */
async function isContradicted(
  gray: Image,
  code: Code,
  bars: Bars,
  wanted: Wanted,
): Promise<boolean> {
  const traces = traceLines(gray, (point) => isOnImage(gray, point), bars, 10, 3);
  if (traces.length === 0) return false;
  const types = wanted.types.filter(isLinear);
  const seen = await decode(drawTraces(traces, bars), { ...wanted, types }, true);
  return (
    seen.some(({ lines }) => lines > 1) &&
    !seen.some(({ content }) => isSameContent(content, code.content))
  );
}

/** Turns the claims on one picture into codes. */
class Separation {
  private readonly bandsRead: { band: RotatedRect; codes: Code[] }[] = [];

  constructor(
    private readonly gray: Image,
    private readonly wanted: Wanted,
  ) {}

  private async codesInBand(band: RotatedRect): Promise<Code[]> {
    const known = this.bandsRead.find(
      (other) => isInside(other.band, band) && Math.abs(other.band.width / band.width - 1) < 0.1,
    );
    if (known) return known.codes;
    const ballot = await searchBox(this.gray, band, this.wanted);
    const codes = ballot.claims
      .filter((claim) => ballot.support(claim) > 0 && isInside(band, claim.box))
      .map((claim) => ({
        ...codeOf(ballot, claim),
        bars: spanning(barsOf(this.gray, claim), [band]),
      }));
    this.bandsRead.push({ band, codes });
    return codes;
  }

  /** What some bands hold, each read by itself. Stacked codes may differ in only one character. */
  async codesInBands(bands: readonly RotatedRect[], { module }: Bars): Promise<Code[]> {
    const tall = bands.filter(({ height }) => height >= LOWEST_BAND * module);
    if (tall.length < 2) return [];
    const codes: Code[] = [];
    for (const band of tall) codes.push(...(await this.codesInBand(band)));
    return distinct(this.gray, codes);
  }

  /** The plain pass joins stacked codes, and outlines only part of one that is turned. */
  private async codesOfPdf417(code: Code): Promise<Code[]> {
    const seen = outlineOf(code);
    const { box } = measureBars(this.gray, code.corners, seen.angle, 1);
    const isTurned = turnBetween(box, seen) > UPRIGHT;
    const ballot = new Ballot();
    ballot.add(await (isTurned ? readPdf417 : readStackedPdf417)(this.gray, box, this.wanted));
    const codes = ballot.claims.map((claim) => codeOf(ballot, claim));
    const isReadAgain = codes.some(
      (other) =>
        isSameContent(other.content, code.content) && isInside(box, outlineOf(other), box.height),
    );
    return isReadAgain && (isTurned || codes.length > 1) ? codes : [code];
  }

  /** A decoder joins equal readings that are near each other, so a claim may be of several codes. */
  async codesOfClaim(ballot: Ballot, claim: Claim): Promise<Code[]> {
    const code = codeOf(ballot, claim);
    if (claim.content.type === "pdf417") return this.codesOfPdf417(code);
    if (!isLinear(claim.content.type)) return [code];
    const bars = barsOf(this.gray, claim);
    const bands = bandsOf(this.gray, bars);
    const stacked = await this.codesInBands(bands, bars);
    if (stacked.length > 1) return stacked;
    if (code.support === 0) return [];
    if (claim.passes.size === 1 && (await isContradicted(this.gray, code, bars, this.wanted)))
      return this.codesInBand(bars.box);
    return [{ ...code, bars: spanning(bars, [bars.box, ...bands]) }];
  }
}

/** The picture with some codes painted over in the level of their spaces. */
function without(gray: Image, codes: readonly Code[]): Image {
  let rest: Image | undefined;
  for (const code of codes) {
    const box = outlineOf(code);
    const levels = at(sampleRows(gray, box, Math.ceil(box.width), 1), 0).sort();
    const isLight = code.bars?.polarity === -1;
    const paper = at(levels, Math.floor((isLight ? 0.05 : 0.95) * levels.length));
    const margin = 2 * (code.bars?.module ?? 1);
    const roi = { ...box, width: box.width + 2 * margin, height: box.height + margin };
    rest = fill(rest ?? gray, Math.round(paper), { roi, into: rest });
  }
  return rest ?? gray;
}

/** The area of a patch of stripes, in pixels, that none of the codes covers. */
export function uncoveredArea({ points, tile }: Candidate, codes: readonly Code[]): number {
  const boxes = codes.map(outlineOf);
  return (
    points.filter((point) => !boxes.some((box) => isInside(box, point, tile))).length * tile ** 2
  );
}

// Stripes that join a code and have this share of its area may be another. Its own print has less.
const ANOTHER_CODE = 0.4;

/** Whether a patch of stripes holds a code, and room for another. */
function holdsMore(candidate: Candidate, codes: readonly Code[]): boolean {
  const areas = codes
    .map(outlineOf)
    .filter((box) => isInside(candidate.box, box) && turnBetween(candidate.box, box) < 15)
    .map(({ width, height }) => width * height);
  return uncoveredArea(candidate, codes) > ANOTHER_CODE * Math.min(...areas);
}

/** The codes of a picture, and what is left of its stripes. */
export interface Survey extends Omit<Findings, "ballot"> {
  readonly codes: readonly Code[];
}

/**
 * Finds the codes in a `u8` gray picture. One code hides another beside it from the search, so those
 * that were read are painted over, and it starts again for as long as more may be there.
 */
export async function findCodes(gray: Image, wanted: Wanted): Promise<Survey> {
  let codes: Code[] = [];
  let rest = gray;
  let { types } = wanted;
  for (;;) {
    const { ballot, ...findings } = await searchCodes(rest, { ...wanted, types });
    const separation = new Separation(rest, wanted);
    const found: Code[] = [];
    for (const claim of ballot.claims.filter(isConfirmed))
      found.push(...(await separation.codesOfClaim(ballot, claim)));
    const before = codes.length;
    codes = distinct(gray, [...codes, ...found]);
    const hasMoreBars = findings.candidates.some((candidate) => holdsMore(candidate, codes));
    types = wanted.types.filter((type) =>
      isLinear(type) ? hasMoreBars : found.some(({ content }) => content.type === type),
    );
    if (codes.length <= before || types.length === 0) return { codes, ...findings };
    rest = without(rest, found);
  }
}
