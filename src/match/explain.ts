import { check } from "../checks/check.js";
import { required } from "../checks/rules.js";
import { spectrumOf } from "../color/spectrum-bins.js";
import { spectrumChart } from "../color/spectrum-chart.js";
import type { Image } from "../image/image.js";
import { atDepth } from "../image/luminance.js";
import { allocateImage } from "../image/output.js";
import { imageKernels } from "../native/image.js";
import { matchKernels, type Shape } from "../native/match.js";
import type { Panel } from "../result/panels.js";
import type { Presentation } from "../result/presentation.js";
import { result } from "../result/result.js";
import { rasterize } from "../roi/raster.js";
import { aPoint } from "../roi/rules.js";
import type { Point } from "../roi/types.js";
import { aPattern, type ColorPattern, type Pattern } from "./pattern.js";
import { areaMarks, matchMarks, matchTable } from "./present.js";
import { bestNear, type Rejection, rejectionsOf } from "./rejections.js";
import { type AnyPattern, checkMatchOptions, type Request, requestOf } from "./request.js";
import { type Hit, matchOf, runsAround } from "./search.js";
import type { ColorMatch, ColorMatchOptions, Match, MatchOptions } from "./types.js";

/** The place to explain. */
export interface ExplainOptions {
  /** Roughly the part's centre: within half the template's shorter side. */
  readonly at: Point;
}

/** Why a search did or did not report the part at some place. */
export interface Explanation<Found extends Match = Match> {
  /** Whether the search, as it was asked, reports `best`. */
  readonly found: boolean;
  /** The best pose near the place, whatever the options say. Absent if nothing there is like the template. */
  readonly best?: Found;
  /** Everything that stands against it. */
  readonly reasons: readonly Rejection[];
  /** Spread these over the search's options and it is reported. Absent if no option would do, or if `best` may not be the true pose. */
  readonly accept?: Found extends ColorMatch ? ColorMatchOptions : MatchOptions;
}

function colorPatch(request: Request, shape: Shape, hit: Hit, like: Image): Image {
  const [runs, unused] = [runsAround(request, hit), allocateImage("explainMatch", like)];
  const planes = [0, 1, 2].map((channel) => {
    const plane = allocateImage("explainMatch", like);
    const mix = [0, 0, 0, 0].with(channel, 1);
    matchKernels.straightenPatch(request.pixels, runs, { ...shape, mix }, hit, plane, unused);
    return plane;
  });
  const rgb = allocateImage("explainMatch", { ...like, kind: "rgb" });
  imageKernels.interleavePlanes(planes, rgb);
  return atDepth("explainMatch", rgb, "u8");
}

function comparison(request: Request, { shape, template }: AnyPattern, hit: Hit): Panel[] {
  const size = 280;
  const panels: Panel[] = [{ type: "picture", image: template, caption: "Template", size }];
  if (request.query.color?.features === "color") return panels;
  const blueprint = {
    width: template.width,
    height: template.height,
    kind: "gray",
    depth: "f32",
    alpha: template.alpha,
  } as const;
  const [patch, difference] = [
    allocateImage("explainMatch", blueprint),
    allocateImage("explainMatch", blueprint),
  ];
  matchKernels.straightenPatch(
    request.pixels,
    runsAround(request, hit),
    shape,
    hit,
    patch,
    difference,
  );
  const gray = request.pixels.depth === "u8" ? atDepth("explainMatch", patch, "u8") : patch;
  const seen = request.query.color ? colorPatch(request, shape, hit, patch) : gray;
  const reach = Number((hit.contrast / 2).toPrecision(2)) || 1;
  const palette = { gradient: ["#2166ac", "#f7f7f7", "#b2182b"] };
  return [
    ...panels,
    { type: "picture", image: seen, caption: "What is there", size, colorBar: false },
    {
      type: "picture",
      image: difference,
      caption: "Difference",
      size,
      palette,
      range: [-reach, reach],
    },
  ];
}

function spectra(
  { pixels }: Request,
  pattern: ColorPattern,
  options: ColorMatchOptions,
  hit: Hit,
): Panel[] {
  const learned = pattern.spectrum(options.sensitivity);
  const runs = rasterize(
    { ...hit, type: "rotatedRect" },
    { x: 0, y: 0, width: pixels.width, height: pixels.height },
  );
  const seen = spectrumOf(pixels, runs, learned);
  const shares = seen.shares.map((share, bin) => (learned.shares[bin] === -1 ? -1 : share));
  return [spectrumChart(learned, "Template"), spectrumChart({ ...seen, shares }, "What is there")];
}

function present(
  request: Request,
  pattern: AnyPattern,
  options: ColorMatchOptions & ExplainOptions,
  hit: Hit | undefined,
  explanation: Explanation,
): Presentation {
  const { found, best, reasons } = explanation;
  const lines = [...reasons.map(({ text }) => text), ...(found ? (best?.warnings ?? []) : [])];
  const marks = [
    ...areaMarks(request),
    ...(best
      ? matchMarks(best, String(Math.round(best.score)), 0)
      : [{ type: "points", points: [options.at] } as const]),
  ];
  const panels: Panel[] = [{ type: "picture", image: request.image, marks, size: 520 }];
  if (hit && best) {
    panels.push(matchTable(request, [best]), ...comparison(request, pattern, hit));
    if (pattern.kind === "color")
      panels.push(
        { type: "text", lines: ["Their colours:"] },
        ...spectra(request, pattern, options, hit),
      );
  }
  const causes = reasons.map(({ cause }) => cause).join(", ");
  return {
    summary: found
      ? `Found, with a score of ${Math.round(best?.score ?? 0)}`
      : `Not found because of: ${causes}`,
    panels: lines.length === 0 ? panels : [{ type: "text", lines }, ...panels],
  };
}

/**
 * Says why a search passes over the part at some place, and which options would accept it. Give it
 * the options of that search. It shows the template, what is there and their difference.
 *
 * @example
 * explainMatch(board, fuse, { ...options, at: point(410, 220) });
 */
export function explainMatch(
  image: Image,
  pattern: ColorPattern,
  options: ColorMatchOptions & ExplainOptions,
): Explanation<ColorMatch>;
/** The same for a gray pattern. */
export function explainMatch(
  image: Image,
  pattern: Pattern,
  options: MatchOptions & ExplainOptions,
): Explanation;
export function explainMatch(
  image: Image,
  pattern: AnyPattern,
  options: ColorMatchOptions & ExplainOptions,
): Explanation {
  check("explainMatch", "pattern", pattern, aPattern);
  checkMatchOptions("explainMatch", options, pattern, { at: required(aPoint) });
  const request = requestOf("explainMatch", image, [pattern], options);
  const { x, y } = options.at;
  if (x < -0.5 || y < -0.5 || x > image.width - 0.5 || y > image.height - 0.5) {
    throw new RangeError(
      `explainMatch: at (${x}, ${y}) lies off the ${image}; give the part's centre in pixels`,
    );
  }
  const hit = bestNear(request, options.at);
  const reasons = rejectionsOf(request, options, hit);
  const canAccept = reasons.every(({ accept }) => accept !== undefined);
  const explanation = {
    found: reasons.length === 0,
    ...(hit && { best: matchOf(request, hit) }),
    reasons,
    ...(canAccept && { accept: Object.assign({}, ...reasons.map(({ accept }) => accept)) }),
  };
  return result(explanation, () => present(request, pattern, options, hit, explanation));
}
