import { drawMarks } from "../../display/draw/marks.js";
import { toScreen } from "../../display/draw/viewport.js";
import type { Extent } from "../../roi/outline.js";
import type { Point } from "../../roi/types.js";
import type { Frame, FrameRequest, PicturePart } from "../scene.js";
import { button, element, setText, showLines, toggleButton } from "./dom.js";
import { drawFrame, prepare, type ReadyFrame } from "./frames.js";
import { LookPanel } from "./look.js";
import { latest, type Port } from "./port.js";
import { ProfileTool } from "./profile.js";
import { type Layer, Screen } from "./screen.js";

const KEYS = "Plus and minus zoom, 0 fits, 1 is actual size, and the arrow keys move.";

// The same whichever side made the request, and in whatever order its fields came.
const keyOf = (request: FrameRequest): string =>
  JSON.stringify(request, ["left", "top", "scale", "width", "height", "ratio", "palette", "range"]);

/** One zoomable picture with its tools and readouts. */
export class PictureView {
  readonly screen: Screen;
  readonly element: HTMLElement;
  readonly #look: LookPanel;
  readonly #profile: ProfileTool;
  readonly #caption = element("span", { class: "grow title" });
  readonly #zoom = element("span", { class: "quiet" });
  readonly #readout = element("div", { class: "readout quiet" });
  readonly #doubt = element("div", { class: "quiet doubt", role: "status", hidden: "" });
  #part: PicturePart | undefined;
  #version = 0;
  #frame: ReadyFrame | undefined;
  /** The last frame that held the whole picture. It fills in while a nearer one is on its way. */
  #overview: ReadyFrame | undefined;
  #pointer: Point | undefined;
  #litRow: number | undefined;
  #decoding = 0;

  /** What the user can drag on it. */
  layers: readonly Layer[] = [];
  /** Called when the pointer comes over, or leaves, the mark of a table's row. */
  onRow: ((row: number | undefined) => void) | undefined;

  constructor(
    private readonly port: Port,
    private readonly index: number,
  ) {
    const screen: Screen = new Screen({
      layers: () => [...this.layers, ...(this.#profile.isOn ? [this.#profile] : [])],
      paint: (pen) => this.#paint(pen),
      onMoved: () => this.#onMoved(),
      // A table that comes or goes beside the picture must not resize it under the pointer.
      onHeld: (isHeld) => {
        this.element.style.flex = isHeld ? `0 0 ${screen.width}px` : "";
      },
      onPointer: (at) => this.#onPointer(at),
    });
    this.screen = screen;
    this.#look = new LookPanel(port, index, () => this.#fetchFrame());
    this.#profile = new ProfileTool(port, index);
    const toolbar = element(
      "div",
      { class: "bar" },
      this.#caption,
      this.#zoom,
      button("−", () => screen.zoomTo(screen.scale / 2), "Zoom out"),
      button("+", () => screen.zoomTo(screen.scale * 2), "Zoom in"),
      button("Fit", () => screen.fit()),
      button("1:1", () => screen.zoomTo(1)),
      toggleButton("Levels", (isOn) => this.#look.open(isOn)),
      toggleButton("Profile", (isOn) => this.#profile.open(isOn, screen)),
    );
    const parts = [screen.element, this.#look.colorBar, this.#readout, this.#doubt];
    const tools = [this.#look.element, this.#profile.element];
    this.element = element("div", { class: "viewer" }, toolbar, ...parts, ...tools);
  }

  dispose(): void {
    this.screen.dispose();
    this.#keep(undefined, undefined);
  }

  /** Shows a scene's picture. Resolves when the frame that came with it is drawn. */
  async show(part: PicturePart, version: number): Promise<void> {
    const isResized = part.width !== this.#part?.width || part.height !== this.#part.height;
    if (isResized) this.#keep(undefined, undefined);
    [this.#part, this.#version, this.#litRow] = [part, version, undefined];
    setText(this.#caption, part.caption ?? "");
    this.screen.canvas.ariaLabel = `${part.caption ?? part.description}. ${KEYS}`;
    this.#look.setPicture(part);
    const taken = part.frame && this.#take(part.frame);
    this.screen.setImage(part.width, part.height, part.home);
    if (!taken) this.screen.redraw();
    this.#profile.refresh();
    this.#fetchPixel();
    await taken;
    this.#fetchFrame();
  }

  /** Highlights the marks of a row. A chosen row's are brought into sight. */
  async light(row: number | undefined, isChosen: boolean): Promise<void> {
    this.#litRow = row;
    this.screen.redraw();
    if (!isChosen || row === undefined) return;
    const found = await this.port.ask<Extent | null>("locate", { part: this.index, row });
    if (!found) return;
    const middle = { x: (found.left + found.right) / 2, y: (found.top + found.bottom) / 2 };
    const { x, y } = toScreen(this.screen, middle);
    if (x < 0 || y < 0 || x > this.screen.width || y > this.screen.height)
      this.screen.centreOn(middle);
  }

  #request(): FrameRequest {
    const { left, top, scale, width, height, ratio } = this.screen;
    return { part: this.index, left, top, scale, width, height, ratio, ...this.#look.adjustment };
  }

  readonly #fetchFrame = latest(
    async () => {
      const [request, shown] = [this.#request(), this.#frame];
      if (request.width === 0 || this.#decoding > 0) return;
      if (shown && shown.version >= this.#version && keyOf(shown.request) === keyOf(request))
        return;
      const frame = await this.port.ask<Frame | null>("frame", request);
      if (frame) await this.#take(frame);
    },
    ({ message }) => showLines(this.#doubt, [`The picture may be out of date: ${message}`]),
  );

  async #take(frame: Frame): Promise<void> {
    this.#decoding++;
    const ready = await prepare(frame).finally(() => this.#decoding--);
    if (ready.version < (this.#frame?.version ?? 0)) return ready.pixels.close();
    const { box, request } = ready;
    const slack = 1 / request.scale;
    const isWhole =
      box.width + slack >= (this.#part?.width ?? 0) &&
      box.height + slack >= (this.#part?.height ?? 0);
    const isAlike = (other: ReadyFrame) =>
      other.version === ready.version &&
      `${other.range} ${other.colors}` === `${ready.range} ${ready.colors}`;
    const overview = this.#overview && isAlike(this.#overview) ? this.#overview : undefined;
    this.#keep(ready, isWhole ? ready : overview);
    this.#look.setFrame(ready);
    const undrawn = `${frame.undrawn.toLocaleString("en-US")} marks are not drawn: zoom in`;
    showLines(this.#doubt, frame.undrawn > 0 ? [undrawn] : []);
    this.screen.draw();
    this.screen.canvas.dataset.frame = `${ready.version} ${request.left} ${request.top} ${request.scale}`;
    this.#fetchFrame();
  }

  #keep(frame: ReadyFrame | undefined, overview: ReadyFrame | undefined): void {
    for (const old of [this.#frame, this.#overview]) {
      if (old !== frame && old !== overview) old?.pixels.close();
    }
    [this.#frame, this.#overview] = [frame, overview];
  }

  #onMoved(): void {
    const percent = this.screen.scale * 100;
    setText(this.#zoom, `${percent < 10 ? percent.toFixed(1) : Math.round(percent)}%`);
    this.#fetchFrame();
  }

  #paint(pen: CanvasRenderingContext2D): void {
    const { screen } = this;
    if (!this.#frame) return;
    if (this.#overview && this.#overview !== this.#frame) drawFrame(pen, this.#overview, screen);
    drawFrame(pen, this.#frame, screen);
    const { marks } = this.#frame;
    const lit = this.#litRow === undefined ? [] : marks.filter(({ row }) => row === this.#litRow);
    drawMarks(
      pen,
      lit.length > 0 ? marks.filter(({ row }) => row !== this.#litRow) : marks,
      screen,
    );
    drawMarks(
      pen,
      lit.map((mark) => ({ ...mark, color: "#00e5ff", lineWidth: 3 })),
      screen,
    );
  }

  readonly #fetchPixel = latest(async () => {
    const at = this.#pointer && { x: this.#pointer.x, y: this.#pointer.y };
    const text = at && (await this.port.ask<string | null>("pixel", { part: this.index, at }));
    setText(this.#readout, (this.#pointer && text) || (this.#part?.description ?? ""));
  });

  #onPointer(at: Point | undefined): void {
    const pixel = (point?: Point) => point && `${Math.round(point.x)} ${Math.round(point.y)}`;
    const hasMoved = pixel(at) !== pixel(this.#pointer);
    this.#pointer = at;
    if (hasMoved) this.#fetchPixel();
    const row = at && this.#rowAt(at);
    if (row === this.#litRow || !this.onRow) return;
    this.#litRow = row;
    this.screen.redraw();
    this.onRow(row);
  }

  // Of the marks around the pointer, the smallest is the one that is meant.
  #rowAt({ x, y }: Point): number | undefined {
    const reach = 6 / this.screen.scale;
    let best: { row?: number; size: number } = { size: Infinity };
    for (const { row, extent } of this.#frame?.marks ?? []) {
      const { left, top, right, bottom } = extent;
      const isAround =
        x > left - reach && x < right + reach && y > top - reach && y < bottom + reach;
      const size = right - left + bottom - top;
      if (row !== undefined && isAround && size < best.size) best = { row, size };
    }
    return best.row;
  }
}
