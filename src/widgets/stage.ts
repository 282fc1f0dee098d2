import * as v from "valibot";
import { number, range } from "../checks/rules.js";
import { chartFigure } from "../display/chart.js";
import { drawingOf } from "../display/figure.js";
import { PALETTE_NAMES } from "../display/palettes.js";
import type { AnyPanel } from "../display/render.js";
import { extremesOf } from "../display/shading.js";
import { tableText } from "../display/table.js";
import { visiblePart } from "../display/tile.js";
import type { TablePanel } from "../result/panels.js";
import { aPoint } from "../roi/rules.js";
import type { Content } from "./content.js";
import { asRequested, FrameSource } from "./frames.js";
import { readPixel, readProfile } from "./readings.js";
import { type FrameRequest, PAGE_ROWS, type Part, type Scene, type TablePart } from "./scene.js";
import { type Handler, handler } from "./widget.js";

const MOST_DEVICE_PIXELS = 2 ** 25;

const index = v.pipe(v.number(), v.integer(), v.minValue(0));
const aFrameRequest = v.pipe(
  v.object({
    part: index,
    left: number(-1e9, 1e9).schema,
    top: number(-1e9, 1e9).schema,
    scale: number(1e-6, 256).schema,
    width: number(1, 8192).schema,
    height: number(1, 8192).schema,
    ratio: number(0.1, 8).schema,
    palette: v.optional(v.picklist(PALETTE_NAMES)),
    range: v.optional(range(number(-1e39, 1e39)).schema),
  }),
  v.check(
    ({ width, height, ratio }) => width * height * ratio ** 2 <= MOST_DEVICE_PIXELS,
    "the screen is too large",
  ),
);

function tablePart(table: TablePanel, start: number): TablePart {
  const { header, numeric, rows } = tableText(table, PAGE_ROWS, start);
  return { type: "table", header, numeric, rows, start, length: table.length };
}

/** The kernel's half of a zoomable display of pictures, tables and charts. */
export class Stage {
  #content: Content = { summary: "", panels: [] };
  #sources: (FrameSource | undefined)[] = [];
  #version = 0;
  /** What was last on screen, for each picture. */
  readonly #requests = new Map<number, FrameRequest>();

  /** Whether it shows a video that is playing. */
  isMoving = false;

  /** @param onMoved Called when the user has zoomed, panned or adjusted a picture. */
  constructor(private readonly onMoved?: () => void) {}

  /** What is shown. */
  get content(): Content {
    return this.#content;
  }

  /** Replaces what is shown. Send the views its {@link scene} afterwards. */
  show({ summary, panels }: Content): void {
    const before = this.#sources;
    this.#content = { summary, panels };
    this.#sources = panels.map((panel) =>
      panel.type === "picture" ? new FrameSource(panel) : undefined,
    );
    this.#version++;
    for (const part of this.#requests.keys()) {
      const [old, image] = [before[part]?.panel.image, this.#sources[part]?.panel.image];
      if (old?.width !== image?.width || old?.height !== image?.height) this.#requests.delete(part);
    }
  }

  /** What a view needs to show it. Pixels are read before this returns. */
  async scene(): Promise<Scene> {
    const [version, { summary, panels }] = [this.#version, this.#content];
    const parts = await Promise.all(panels.map((panel, part) => this.#partOf(panel, part)));
    return { version, summary, parts };
  }

  /** What is shown, zoomed and adjusted as the user left it. */
  still(): Content {
    const panels = this.#content.panels.map((panel, part) => {
      const request = this.#requests.get(part);
      return request && panel.type === "picture" ? asRequested(panel, request) : panel;
    });
    return { ...this.#content, panels };
  }

  /** The requests of its views. A part that has gone meanwhile gives no answer. */
  readonly handlers: Readonly<Record<string, Handler>> = {
    frame: handler(aFrameRequest, (request) => {
      const source = this.#sources[request.part];
      if (!source) return undefined;
      const looks = (one?: FrameRequest) => {
        const { crop, palette, range } = one ? asRequested(source.panel, one) : source.panel;
        return JSON.stringify([crop, palette, range]);
      };
      if (looks(request) !== looks(this.#requests.get(request.part))) this.onMoved?.();
      this.#requests.set(request.part, request);
      return source.frame(request, this.#version, this.isMoving);
    }),
    pixel: handler(v.object({ part: index, at: aPoint.schema }), ({ part, at }) => {
      const image = this.#sources[part]?.panel.image;
      return image && readPixel(image, at);
    }),
    profile: handler(
      v.object({ part: index, start: aPoint.schema, end: aPoint.schema }),
      ({ part, start, end }) => {
        const image = this.#sources[part]?.panel.image;
        return image && readProfile(image, start, end);
      },
    ),
    extremes: handler(v.object({ part: index }), ({ part }) => {
      const source = this.#sources[part];
      return source && extremesOf(source.shading({}).image);
    }),
    rows: handler(v.object({ part: index, start: index }), ({ part, start }) => {
      const panel = this.#content.panels[part];
      return panel?.type === "table" && start < panel.length ? tablePart(panel, start) : undefined;
    }),
    locate: handler(
      v.object({ part: index, row: index }),
      ({ part, row }) => this.#sources[part]?.marks.find(({ mark }) => mark.row === row)?.extent,
    ),
  };

  async #partOf(panel: AnyPanel, part: number): Promise<Part> {
    if (panel.type === "text") return panel;
    if (panel.type === "table") return tablePart(panel, 0);
    if (panel.type === "figure") return { type: "chart", svg: drawingOf(panel.figure).svg };
    if (panel.type === "chart") {
      const { svg } = drawingOf(await chartFigure(panel, 480));
      return { type: "chart", svg, caption: panel.caption };
    }
    const { image, caption, palette, range, colorBar } = panel;
    const request = this.#requests.get(part);
    const takesRange = image.kind !== "binary" && image.kind !== "labels";
    const outliers = this.#sources[part]?.shading(request ?? {}).outliers;
    return {
      type: "picture",
      width: image.width,
      height: image.height,
      home: visiblePart(panel),
      caption: caption && outliers ? `${caption} (${outliers})` : (caption ?? outliers),
      description: String(image),
      takesPalette: image.channels !== 3,
      takesRange,
      needsColorBar: takesRange && (colorBar ?? Boolean(image.depth !== "u8" || palette || range)),
      frame: request && this.#sources[part]?.frame(request, this.#version, this.isMoving),
    };
  }
}
