// Plot returns a chart's title and legends as HTML around its SVG. A still needs one drawing.
import { loadSharp } from "../native/sharp.js";
import { createSheet, decodePicture } from "./canvas.js";
import { fontFile } from "./canvas-library.js";
import { THEME } from "./colors.js";
import { FONT } from "./draw/text.js";
import { escapeMarkup, xmlSafe } from "./escape.js";
import { LONGEST_STILL, type Tile } from "./tile.js";

const TEXT_SIZES: Readonly<Record<string, number>> = { H2: 16, H3: 13 };

/** Whether a value is what `Plot.plot` or `Plot.legend` returns. */
export function isFigure(value: unknown): value is Element {
  if (typeof value !== "object" || value === null || !("ownerDocument" in value)) return false;
  const element = value as Element;
  if (typeof element.querySelector !== "function") return false;
  return element.localName === "svg" || element.querySelector("svg") !== null;
}

function sizeOf(svg: Element, side: "width" | "height"): number {
  return Number.parseFloat(svg.getAttribute(side) ?? "") || (side === "width" ? 640 : 400);
}

function serialize(node: Node): string {
  if (node.nodeType === node.TEXT_NODE) return escapeMarkup(node.textContent ?? "");
  const element = node as Element;
  if (node.nodeType !== node.ELEMENT_NODE || ["style", "title"].includes(element.localName)) {
    return "";
  }
  const attributes = [...element.attributes]
    .filter(({ name }) => !/^(xmlns|aria-|class$)/.test(name))
    .map(({ name, value }) => {
      const resolved = value
        .replace("var(--plot-background)", "white")
        .replace(/^system-ui, sans-serif$/, FONT);
      return ` ${name.replace("xlink:", "")}="${escapeMarkup(resolved)}"`;
    });
  const content = [...element.childNodes].map(serialize).join("");
  return `<${element.localName}${attributes.join("")}>${content}</${element.localName}>`;
}

/** Piles up the parts of a figure from the top. */
class Stack {
  readonly parts: string[] = [];
  height = 0;
  private readonly ruler = createSheet(1, 1).pen;

  constructor(readonly width: number) {}

  add(element: Element): void {
    if (element.localName === "svg") {
      this.place(element, 0, this.height);
      this.height += sizeOf(element, "height");
    } else if (element.querySelector(":scope > * > svg") && element.localName === "div") {
      this.swatches([...element.children].filter((child) => child.localName !== "style"));
    } else if (element.querySelector("svg")) {
      for (const child of element.children) this.add(child);
    } else if (element.localName !== "style") {
      this.paragraph(element.textContent ?? "", TEXT_SIZES[element.tagName] ?? 12);
    }
  }

  private place(svg: Element, x: number, y: number): void {
    const content = serialize(svg).replace(
      "<svg",
      svg.hasAttribute("overflow") ? "<svg" : '<svg overflow="visible"',
    );
    this.parts.push(`<g transform="translate(${x} ${y})">${content}</g>`);
  }

  private measure(text: string, size: number): number {
    this.ruler.font = `${size}px ${FONT}`;
    return this.ruler.measureText(text).width;
  }

  private write(text: string, x: number, y: number, size: number): void {
    this.parts.push(`<text x="${x}" y="${y}" font-size="${size}">${escapeMarkup(text)}</text>`);
  }

  private paragraph(text: string, size: number): void {
    const lines = [""];
    for (const word of text.split(/\s+/)) {
      const longer = `${lines.at(-1)} ${word}`.trim();
      if (lines.at(-1) && this.measure(longer, size) > this.width) lines.push(word);
      else lines[lines.length - 1] = longer;
    }
    for (const line of lines) {
      this.write(line, 0, this.height + size * 1.1, size);
      this.height += Math.ceil(size * 1.5);
    }
  }

  private swatches(swatches: readonly Element[]): void {
    let x = 0;
    for (const swatch of swatches) {
      const svg = swatch.querySelector("svg");
      if (!svg) continue;
      const label = swatch.textContent ?? "";
      const indent = sizeOf(svg, "width") + 5;
      const width = indent + Math.ceil(this.measure(label, 11)) + 14;
      if (x > 0 && x + width > this.width) [x, this.height] = [0, this.height + 20];
      this.place(svg, x, this.height + 4);
      this.write(label, x + indent, this.height + 15.5, 11);
      x += width;
    }
    this.height += 26;
  }
}

let rasterizer: Promise<typeof import("sharp").default> | undefined;

async function loadRasterizer(): Promise<typeof import("sharp").default> {
  const sharp = await loadSharp();
  // Setting one letter registers the font, so that a system without fonts can label charts.
  await sharp({ text: { text: "x", fontfile: fontFile("DejaVuSans") } })
    .raw()
    .toBuffer();
  return sharp;
}

/** One SVG drawing, and its size in pixels. */
export interface Drawing {
  readonly svg: string;
  readonly width: number;
  readonly height: number;
}

/** A figure of Plot's, with its title, legends and caption, on a transparent ground. */
export function drawingOf(figure: Element): Drawing {
  const drawings = figure.localName === "svg" ? [figure] : [...figure.querySelectorAll("svg")];
  const stack = new Stack(Math.max(240, ...drawings.map((svg) => sizeOf(svg, "width"))));
  stack.add(figure);
  const scale = Math.min(1, LONGEST_STILL / Math.max(stack.width, stack.height));
  const [width, height] = [Math.round(stack.width * scale), Math.round(stack.height * scale)];
  const svg = xmlSafe(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" ` +
      `viewBox="0 0 ${stack.width} ${stack.height}" color="${THEME.ink}" fill="currentColor" ` +
      `font-family="${escapeMarkup(FONT)}">${stack.parts.join("")}</svg>`,
  );
  return { svg, width, height };
}

/** Draws a figure of Plot's. */
export async function figureTile(figure: Element, caption?: string): Promise<Tile> {
  const { svg, width, height } = drawingOf(figure);
  rasterizer ??= loadRasterizer();
  const png = await (await rasterizer)(Buffer.from(svg), { unlimited: true })
    .png({ compressionLevel: 0 })
    .toBuffer();
  const sheet = createSheet(width, height);
  sheet.pen.drawImage(decodePicture(png), 0, 0);
  return { type: "tile", sheet, isPhotograph: false, caption, svg };
}
