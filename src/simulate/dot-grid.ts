import { checkOptions } from "../checks/check.js";
import { number } from "../checks/rules.js";
import type { Image } from "../image/image.js";
import { result } from "../result/result.js";
import { guarded, type LensOptions, lensRules, photograph, type TrueMap, trueMap } from "./lens.js";

/** The options of `simulate.dotGrid`. */
export interface DotGridSceneOptions extends LensOptions {
  /** Between dots, in millimetres. They are 0.4 of it across. @defaultValue 5 */
  readonly pitch?: number;
}

/** A picture of a dot grid, and its truth. */
export interface DotGridScene {
  readonly image: Image;
  /** A dot lies at every multiple of `pitch`, in millimetres. */
  readonly truth: TrueMap & { readonly pitch: number };
}

/**
 * Photographs a grid of dark dots that fills the view of a tilted camera with a distorting lens.
 * With the same lens options, its calibration fits `simulate.bracket`.
 *
 * @example
 * learnGridCalibration(simulate.dotGrid().image, { pitch: 5, model: "nonlinear" });
 */
export function dotGrid(options: DotGridSceneOptions = {}): DotGridScene {
  const caller = "simulate.dotGrid";
  checkOptions(caller, options, { pitch: number(0.5, 50), ...lensRules });
  const { pitch = 5 } = options;
  const map = trueMap(caller, options);
  const image = photograph(caller, map, options, (x, y) => {
    const u = x - pitch * Math.round(x / pitch);
    const v = y - pitch * Math.round(y / pitch);
    return Math.sqrt(u * u + v * v) - 0.2 * pitch;
  });
  return result({ image, truth: { pitch, ...guarded(map) } }, () => ({
    summary: `Simulated grid of dots ${pitch} mm apart`,
    panels: [{ type: "picture", image }],
  }));
}
