import {
  type ColorMatchOptions,
  type Image,
  learnColorPattern,
  learnPattern,
  type Match,
  matchColorPattern,
  matchPattern,
} from "../../src/index.js";
import type { SceneOptions } from "../../test/match/scenes.js";

/** Templates cut from photographs. */
export const GRAY_PARTS: readonly SceneOptions[] = [
  { kind: "text", size: [64, 64] },
  { kind: "text", size: [200, 100] },
  { kind: "texture", size: [64, 64] },
  { kind: "texture", size: [128, 128] },
  { kind: "smooth", size: [64, 64] },
  { kind: "smooth", size: [200, 200] },
  { kind: "thin", size: [200, 32] },
];

/** The same in colour. */
export const COLOR_PARTS: readonly SceneOptions[] = [
  { kind: "face", size: [64, 64], colour: true },
  { kind: "stain", size: [64, 64], colour: true },
  { kind: "cup", size: [200, 200], colour: true },
  { kind: "stain", size: [200, 40], colour: true },
];

/** A part's row name. */
export const nameOf = ({ kind, size, colour }: SceneOptions): string =>
  `${colour ? "colour " : ""}${kind} ${size.join("x")}`;

/** Learns a template once, in colour if it has any, and gives its search. */
export function searchFor(
  template: Image,
): (image: Image, options?: ColorMatchOptions) => readonly Match[] {
  if (template.kind === "rgb") {
    const pattern = learnColorPattern(template);
    return (image, options) => matchColorPattern(image, pattern, options);
  }
  const pattern = learnPattern(template);
  return (image, options) => matchPattern(image, pattern, options);
}

/** Starts a Markdown table. */
export function table(title: string, ...columns: string[]): void {
  console.log(
    `\n### ${title}\n\n| ${columns.join(" | ")} |\n|---|${"--:|".repeat(columns.length - 1)}`,
  );
}

/** Prints one row of it. */
export function row(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}
