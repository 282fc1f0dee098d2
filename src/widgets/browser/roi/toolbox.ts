import { contoursOf } from "../../../roi/contours.js";
import type { Contour, Region } from "../../../roi/types.js";
import type { RoiTool } from "../../tools.js";
import { button, element } from "../dom.js";
import type { RegionEditor } from "./editor.js";
import { bearing, distance } from "./geometry.js";

/** The name of each tool, and its icon as a path in a box of 18 by 18. */
const FACES: Readonly<Record<RoiTool | "select", readonly [string, string]>> = {
  select: ["Select and pan", "M5 2v12l3.2-3 2.3 5 1.8-.8-2.2-4.9H14z"],
  point: ["Point", "M9 3v12M3 9h12"],
  line: ["Line", "M3 15 15 3"],
  rect: ["Rectangle", "M2.5 4.5h13v9h-13z"],
  rotatedRect: ["Rotated rectangle", "M1.5 9 12 2.5 16.5 9 6 15.5z"],
  oval: ["Oval", "M2 9a7 5 0 1 0 14 0A7 5 0 1 0 2 9"],
  annulus: ["Annulus", "M2 9a7 7 0 1 0 14 0A7 7 0 1 0 2 9M6 9a3 3 0 1 0 6 0 3 3 0 1 0-6 0"],
  polyline: ["Broken line", "M2 14 6 4l5 9 5-9"],
  polygon: ["Polygon", "M3 7l7-4 6 5-3 7H5z"],
  freehandLine: ["Freehand line", "M2 13C4 1 8 2 8 9s6 7 8-4"],
  freehandRegion: ["Freehand region", "M3 9C2 3 8 1 9 5s8-1 7 5-6 2-8 5-5-2-5-6"],
};

function icon(outline: string): SVGElement {
  const make = (tag: string) =>
    document.createElementNS("http://www.w3.org/2000/svg", tag) as SVGElement;
  const [svg, path] = [make("svg"), make("path")];
  svg.setAttribute("viewBox", "0 0 18 18");
  path.setAttribute("d", outline);
  path.setAttribute(
    "style",
    "fill:none;stroke:currentColor;stroke-width:1.4;stroke-linejoin:round",
  );
  svg.append(path);
  return svg;
}

/** Buttons that pick an editor's tool. */
export class Toolbox {
  readonly element = element("div", { class: "bar", role: "group", "aria-label": "Drawing tools" });
  readonly #buttons = new Map<RoiTool | undefined, HTMLElement>();

  constructor(
    private readonly editor: RegionEditor,
    tools: readonly RoiTool[],
  ) {
    for (const tool of [undefined, ...tools]) {
      const [name, outline] = FACES[tool ?? "select"];
      const pick = () => {
        this.pick(tool);
        editor.focus();
      };
      this.#buttons.set(tool, button(icon(outline), pick, name));
    }
    this.element.append(...this.#buttons.values());
    this.pick(undefined);
  }

  pick(tool: RoiTool | undefined): void {
    this.editor.tool = tool;
    for (const [own, face] of this.#buttons) face.ariaPressed = String(own === tool);
  }
}

const short = (value: number): number => Number(value.toFixed(2));

function contourText(contour: Contour): string {
  const name = FACES[contour.type][0];
  if ("points" in contour) return `${name} of ${contour.points.length} points`;
  if (contour.type === "line") {
    const { start, end } = contour;
    return `${name} of ${short(distance(start, end))} px at ${short(bearing(start, end))}°`;
  }
  const place = `${short(contour.x)}, ${short(contour.y)}`;
  if (contour.type === "point") return `${name} at ${place}`;
  if (contour.type === "annulus") {
    const { inner, outer, start, end } = contour;
    const sector = end - start < 360 ? `, ${short(start)}° to ${short(end)}°` : "";
    return `${name} of radius ${short(inner)} to ${short(outer)} px about ${place}${sector}`;
  }
  const size = `${name} of ${short(contour.width)} × ${short(contour.height)} px`;
  return contour.type === "rect"
    ? `${size} from ${place}`
    : `${size} about ${place} at ${short(contour.angle)}°`;
}

/** A region's size and place, in words. */
export function describe(region: Region | undefined): string {
  const contours = region ? contoursOf(region) : [];
  if (contours.length > 3) return `${contours.length} contours`;
  return contours.map(contourText).join("; ") || "Nothing drawn yet: pick a tool and drag";
}
