import { check, checkOptions } from "../checks/check.js";
import { guard, type Rule } from "../checks/rules.js";
import { sizeText } from "../checks/wording.js";
import {
  aSaturation,
  aSensitivity,
  type ColorSpectrum,
  checkColorsRemain,
  colorsToIgnore,
  type IgnoredColor,
  ignoring,
  rgbOf,
  SATURATION_THRESHOLD,
  type Sensitivity,
  spectrumOf,
} from "../color/spectrum-bins.js";
import { spectrumChart, spectrumText } from "../color/spectrum-chart.js";
import type { MimeBundle } from "../host/host.js";
import { areaRules } from "../image/area.js";
import { checkImage } from "../image/checks.js";
import { type Image, INSPECT } from "../image/image.js";
import { brief } from "../measure/statistics.js";

import { DISPLAY, PRESENT, type Presentation, render } from "../result/presentation.js";
import type { Region } from "../roi/types.js";
import { factsOf, findingPanels, findingsOf } from "./facts.js";
import {
  colorShape,
  grayShape,
  isFlat,
  learnShape,
  ownTemplate,
  runsOf,
  type TemplatePixels,
  type TemplateShape,
} from "./template.js";

/** Options of {@link learnPattern}. */
export interface LearnPatternOptions {
  /**
   * The pixels that count: a region in the template's own coordinates, or a mask of its size. Those
   * where the template's `alpha` is 0 never count. @defaultValue all
   */
  readonly mask?: Region | Image;
}

/** Options of {@link learnColorPattern}. */
export interface LearnColorPatternOptions extends LearnPatternOptions {
  /** Colours left out of the colour score. The shape score still sees them. @defaultValue none */
  readonly ignore?: IgnoredColor | readonly IgnoredColor[];
  /** The saturation, 0 to 255, from which a colour is vivid, not pale. @defaultValue 80 */
  readonly saturationThreshold?: number;
}

/** What gray and colour patterns have in common. */
export abstract class LearnedTemplate {
  /** A copy of the pixels that it was learned from. Its `alpha`, if any, is the mask. */
  readonly template: Image;
  /** @internal */
  declare readonly shape: TemplateShape;

  /** @internal */
  constructor(template: Image, pixels: TemplatePixels) {
    this.template = template;
    // Not enumerable, so that comparing or cloning a pattern never meets its native model.
    Object.defineProperty(this, "shape", { value: learnShape(pixels) });
  }

  /** One line, such as "96x44 gray pattern". */
  abstract toString(): string;

  /** A description without the pixels. To keep a pattern, use `writePattern`. */
  toJSON(): string {
    return this.toString();
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString();
  }

  /** @internal */
  [PRESENT](): Presentation {
    const { model, flaws } = this.shape;
    const facts = model ? findingPanels(findingsOf(factsOf(model, this.shape), flaws)) : [];
    const picture = { type: "picture", image: this.template, size: 256 } as const;
    return { summary: this.toString(), panels: [picture, ...facts] };
  }

  /** @internal */
  [DISPLAY](): Promise<MimeBundle> {
    return render(this[PRESENT]());
  }
}

/** What `learnPattern` gives. It shows itself with how good a template it is. */
export class Pattern extends LearnedTemplate {
  /** Tells it from a `ColorPattern`. */
  readonly kind = "gray";

  /** One line, such as "96x44 gray pattern". */
  toString(): string {
    return `${sizeText(this.template)} gray pattern`;
  }
}

/** What `learnColorPattern` gives. It shows itself with its colours and how good a template it is. */
export class ColorPattern extends LearnedTemplate {
  /** Tells it from a `Pattern`. */
  readonly kind = "color";
  /** The colours that are left out of the colour score. */
  readonly ignore: readonly IgnoredColor[];
  /** The saturation, 0 to 255, from which a colour is vivid. */
  readonly saturationThreshold: number;

  /** @internal */
  constructor(template: Image, ignore: readonly IgnoredColor[], saturationThreshold: number) {
    super(template, colorShape("learnColorPattern", template));
    this.ignore = ignore;
    this.saturationThreshold = saturationThreshold;
  }

  /** The template's colours, with -1 in the ignored bins. By default at "low" sensitivity. */
  spectrum(sensitivity: Sensitivity = "low"): ColorSpectrum {
    check("spectrum", "sensitivity", sensitivity, aSensitivity);
    const { template, saturationThreshold } = this;
    return ignoring(
      spectrumOf(template, runsOf(template), { sensitivity, saturationThreshold }),
      this.ignore,
    );
  }

  /** One line, such as "96x44 colour pattern: 62% yellow". */
  toString(): string {
    return `${sizeText(this.template)} colour pattern: ${spectrumText(this.spectrum("high"))}`;
  }

  /** @internal */
  override [PRESENT](): Presentation {
    const { summary, panels } = super[PRESENT]();
    return {
      summary,
      panels: panels.toSpliced(1, 0, spectrumChart(this.spectrum("high"), "Colours")),
    };
  }
}

/** A gray or a colour pattern. */
export const aPattern: Rule<Pattern | ColorPattern> = guard(
  "a pattern from learnPattern or learnColorPattern",
  (value) => value instanceof LearnedTemplate,
);

/**
 * Prepares a template for `matchPattern`, at every angle. Colour is judged by its luminance. A good
 * template has strong edges both ways and a little background; show the pattern to see how it fares.
 *
 * @throws RangeError if the template is flat, or under 5 pixels on a side.
 * @example
 * const pattern = learnPattern(extract(image, rect(212, 140, 96, 44)));
 */
export function learnPattern(template: Image, options: LearnPatternOptions = {}): Pattern {
  checkImage("learnPattern", template, { kinds: ["gray", "rgb", "binary"], name: "template" });
  checkOptions("learnPattern", options, { mask: areaRules.roi });
  const own = ownTemplate("learnPattern", template, options.mask);
  const shape = grayShape("learnPattern", own);
  if (isFlat(shape)) {
    const { min, max } = shape.statistics;
    throw new RangeError(
      `learnPattern: the template is flat (its values run from ${brief(min)} to ${brief(max)}); ` +
        "cut one that includes edges, or use learnColorPattern if it stands out only by colour",
    );
  }
  return Object.freeze(new Pattern(own, shape));
}

/**
 * Prepares an 8-bit colour template for `matchColorPattern`, at every angle and sensitivity. Include
 * some background for the shape's sake, and `ignore` its colour. A template of one plain colour
 * serves colour location only.
 *
 * @throws RangeError if all of its colours are ignored, or it is under 5 pixels on a side.
 * @example
 * const fuse = learnColorPattern(extract(board, rect(212, 140, 96, 44)), { ignore: "black" });
 */
export function learnColorPattern(
  template: Image,
  options: LearnColorPatternOptions = {},
): ColorPattern {
  const caller = "learnColorPattern";
  const rgb = rgbOf(caller, template, "template");
  checkOptions(caller, options, {
    mask: areaRules.roi,
    ignore: colorsToIgnore,
    saturationThreshold: aSaturation,
  });
  const { ignore = [], saturationThreshold = SATURATION_THRESHOLD } = options;
  const ignored = structuredClone([ignore].flat());
  const pattern = new ColorPattern(
    ownTemplate(caller, rgb, options.mask),
    ignored,
    saturationThreshold,
  );
  checkColorsRemain(caller, pattern.spectrum("high"), "the template");
  return Object.freeze(pattern);
}
