import { parse } from "valibot";
import { type Rule, refined } from "../checks/rules.js";
import { either } from "../checks/wording.js";
import type { Image } from "../image/image.js";
import { contoursOf } from "../roi/contours.js";
import { extentOf } from "../roi/outline.js";
import { aRegion } from "../roi/rules.js";
import type { Region } from "../roi/types.js";
import { type RoiTool, TOOL_TYPES } from "./tools.js";

/** A region that the tools could have drawn. */
export function drawableBy(tools: readonly RoiTool[], multiple: boolean): Rule<Region> {
  const types = [...new Set<string>(tools.map((tool) => TOOL_TYPES[tool]))];
  return refined(
    aRegion,
    `a region of type ${either(types)}${multiple ? ", or a group of them" : ""}`,
    (region) =>
      (multiple || region.type !== "group") &&
      contoursOf(region).every(({ type }) => types.includes(type)),
  );
}

/** A copy with a region's own fields only, as a result that serves as a region has more. */
export function plainRegion(region: unknown): Region {
  return parse(aRegion.schema, region);
}

/** Whether nothing of a region is on an image. */
export function missesImage(region: Region, { width, height }: Image): boolean {
  const { left, top, right, bottom } = extentOf(region);
  return right < -0.5 || bottom < -0.5 || left > width - 0.5 || top > height - 0.5;
}
