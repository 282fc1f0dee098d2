import { checkOptions, type OptionRules } from "../checks/check.js";
import { anyOf, flag, integer, listOf, number, oneOf, range, refined } from "../checks/rules.js";
import { sizeText } from "../checks/wording.js";
import { aSensitivity, binningOf, checkColorsRemain, rgbOf } from "../color/spectrum-bins.js";
import { type Area, areaRules, resolveArea } from "../image/area.js";
import { checkImage } from "../image/checks.js";
import type { Image } from "../image/image.js";
import type { Colors, Query } from "../native/match.js";
import { direction } from "../roi/angles.js";
import { degrees } from "../roi/rules.js";
import type { Box, Transform } from "../roi/types.js";
import { reportDoubts, scaleDoubts } from "./doubts.js";
import type { ColorPattern, Pattern } from "./pattern.js";
import type { TemplateShape } from "./template.js";
import type { ColorMatchOptions, MatchOptions } from "./types.js";

/** Either kind of pattern. */
export type AnyPattern = Pattern | ColorPattern;

/** A search that has been checked, in the addon's terms. */
export interface Request {
  /** As the user gave it, for showing. */
  readonly image: Image;
  readonly pixels: Image;
  readonly area: Area;
  readonly patterns: readonly (TemplateShape & { readonly colors?: Colors })[];
  /** The name of each pattern, if there are several. */
  readonly names?: readonly string[];
  readonly query: Query;
}

const angleRanges = refined(
  listOf(
    refined(range(degrees), "", ([low, high]) => high - low <= 360),
    1,
  ),
  "a list of [low, high] pairs in degrees such as [[-15, 15]], each spanning at most 360",
  (ranges) => ranges.length <= 360,
);

/** The rules for {@link MatchOptions}. */
export const grayRules: OptionRules<MatchOptions> = {
  ...areaRules,
  angles: anyOf(oneOf(["any"]), angleRanges),
  minScore: number(0, 1000),
  maxMatches: integer(1),
  maxOverlap: number(0, 1),
  minContrast: number(0, 1e39),
  strict: flag,
};

const colorRules: OptionRules<ColorMatchOptions> = {
  ...grayRules,
  features: oneOf(["both", "color", "shape"]),
  sensitivity: aSensitivity,
  strategy: oneOf(["conservative", "balanced", "aggressive", "veryAggressive"]),
  colorWeight: number(0, 1000),
};

/** Checks the options that a pattern's kind takes and any that the caller adds, and reports doubtful ones. */
export function checkMatchOptions(
  caller: string,
  options: ColorMatchOptions,
  pattern: AnyPattern,
  more = {},
): void {
  checkOptions(caller, options as object, {
    ...more,
    ...(pattern.kind === "color" ? colorRules : grayRules),
  });
  reportDoubts(caller, scaleDoubts(options), options);
}

/** The default of `minScore`. */
export const MIN_SCORE = 800;

/** The allowed ranges before any transform. */
export function anglesOf({ angles = [[-4, 4]] }: MatchOptions): Query["angles"] {
  return angles === "any" ? [[-180, 180]] : angles;
}

/** How far a transform turns the part, in degrees. */
export function turnOf(transform: Transform | undefined): number {
  return transform ? (transform.current.angle - transform.reference.angle) % 360 : 0;
}

/** A score from 0 to 1000 as the least one, from 0 to 1, that rounds to it. */
export function leastScore(score: number): number {
  return (score - 0.05) / 1000;
}

// A part that turns by no more than this still fills an upright window. The second is its sine.
const UPRIGHT_DEGREES = 20;
const UPRIGHT_SINE = 0.35;

function colorsOf(caller: string, pattern: ColorPattern, options: ColorMatchOptions): Colors {
  const spectrum = pattern.spectrum(options.sensitivity);
  checkColorsRemain(caller, spectrum, `the template at sensitivity "${spectrum.sensitivity}"`);
  const { width, height } = pattern.template;
  const pixels = pattern.shape.statistics.count;
  // The window has the area of the pixels that count. It is square if the part may turn far.
  const turn = turnOf(options.transform);
  const mayTurn = anglesOf(options).some(
    ([low = 0, high = 0]) =>
      Math.abs(direction((low + high) / 2 + turn).y) > UPRIGHT_SINE ||
      high - low > 2 * UPRIGHT_DEGREES,
  );
  const windowWidth = Math.round(Math.sqrt(pixels * (mayTurn ? 1 : width / height))) || 1;
  const windowHeight = Math.round(pixels / windowWidth) || 1;
  return { ...binningOf(spectrum), shares: spectrum.shares, windowWidth, windowHeight };
}

function fitsAtSomeAngle(
  { width, height }: Pick<Box, "width" | "height">,
  bounds: Box,
  angles: Query["angles"],
): boolean {
  return angles.some(([low = 0, high = 0]) => {
    const rightAngles = [0, 1, 2, 3]
      .map((i) => 90 * (Math.ceil(low / 90) + i))
      .filter((angle) => angle <= high);
    const others = Array.from({ length: 361 }, (_, i) => low + ((high - low) * i) / 360);
    return [...rightAngles, ...others].some((angle) => {
      const [cos, sin] = [Math.abs(direction(angle).x), Math.abs(direction(angle).y)];
      const [w, h] = [width - 1, height - 1];
      return w * cos + h * sin < bounds.width && w * sin + h * cos < bounds.height;
    });
  });
}

/** Throws if a template cannot lie inside the search area at any allowed angle. */
export function checkFit(
  caller: string,
  { area, query, patterns }: Request,
  templates: readonly Image[],
): void {
  for (const [i, template] of templates.entries()) {
    const { windowWidth = 0, windowHeight = 0 } = patterns[i]?.colors ?? {};
    const { bounds } = area;
    if (
      area.pixels === 0 ||
      Math.hypot(template.width, template.height) < Math.min(bounds.width, bounds.height)
    )
      continue;
    const counted = resolveArea(caller, template, { roi: template.alpha }).bounds;
    const fits =
      query.color?.features === "color"
        ? windowWidth <= bounds.width && windowHeight <= bounds.height
        : // A round mask fits at any angle where its box fits upright.
          fitsAtSomeAngle(
            counted,
            bounds,
            template.alpha ? [[0, 0], ...query.angles] : query.angles,
          );
    if (fits) continue;
    throw new RangeError(
      `${caller}: the ${sizeText(template)} template does not fit in the ${sizeText(bounds)} ` +
        `${area.region ? "search area" : "image"} at any allowed angle; ` +
        `${area.region ? "enlarge roi" : "search a larger image"}, or learn a smaller template`,
    );
  }
}

function pixelsFor(caller: string, image: Image, isColor: boolean): Image {
  if (isColor) return rgbOf(caller, image);
  checkImage(caller, image, { kinds: ["gray", "rgb", "binary"] });
  return image;
}

/** Resolves checked options for one or more patterns of the same kind. */
export function requestOf(
  caller: string,
  image: Image,
  patterns: readonly AnyPattern[],
  options: ColorMatchOptions,
): Request {
  const isColor = patterns[0]?.kind === "color";
  const pixels = pixelsFor(caller, image, isColor);
  const { features = "both", strategy = "conservative", colorWeight = 500, maxMatches } = options;
  if (features !== "color" && patterns.some(({ shape }) => !shape.model)) {
    throw new RangeError(
      `${caller}: the template is flat, so it has no shape to match; ` +
        'pass features: "color", or learn one that includes the outline',
    );
  }
  const halfContrasts = patterns.map(
    ({ shape }) => (shape.statistics.max - shape.statistics.min) / 2,
  );
  const turn = turnOf(options.transform);
  const query: Query = {
    angles: anglesOf(options).map((ends) => ends.map((end) => end + turn)),
    minScore: leastScore(options.minScore ?? MIN_SCORE),
    maxMatches: maxMatches && Math.min(maxMatches, 2 ** 31 - 1),
    maxOverlap: options.maxOverlap ?? 0.5,
    minContrast: options.minContrast ?? (isColor ? 0 : Math.min(10, ...halfContrasts)),
    color: isColor ? { features, strategy, weight: colorWeight / 1000 } : undefined,
  };
  return {
    image,
    pixels,
    area: resolveArea(caller, image, options),
    patterns: patterns.map((pattern) =>
      pattern.kind === "color"
        ? { ...pattern.shape, colors: colorsOf(caller, pattern, options) }
        : pattern.shape,
    ),
    query,
  };
}
