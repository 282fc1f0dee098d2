import { drawMarks, ROLE_COLORS } from "../../../display/draw/marks.js";
import { toScreen } from "../../../display/draw/viewport.js";
import { contoursOf } from "../../../roi/contours.js";
import type { Contour, Point, Region } from "../../../roi/types.js";
import { type RoiTool, TOOL_TYPES } from "../../tools.js";
import { ARROWS, type Drag, type Layer, type Pointer, type Screen } from "../screen.js";
import { alongAxis, distance, Grid, shifted, tidy, touches } from "./geometry.js";
import { type Handle, handlesOf } from "./handles.js";
import { Sketch, starterContour } from "./sketch.js";

/** What an editor allows, and how it draws. */
export interface EditorSettings {
  readonly color?: string;
  readonly label?: string;
  /** Ctrl adds a contour. */
  readonly multiple?: boolean;
  /** Its last contour cannot be deleted. */
  readonly isNeeded?: boolean;
}

// In screen pixels.
const GRIP = 7;
const MOST_UNDOS = 200;
const SKETCH_COLOR = "#ff7ad9";

// The keys go to the editor that was used last, as a picture may have several.
const lastUsed = new WeakMap<Screen, RegionEditor>();

/** Draws and reshapes one region on a picture. */
export class RegionEditor implements Layer {
  #contours: readonly Contour[] = [];
  #selected = 0;
  #settled: readonly Contour[] = [];
  #past: (readonly Contour[])[] = [];
  #future: (readonly Contour[])[] = [];
  #sketch: Sketch | undefined;
  #leaving: AbortController | undefined;
  #tool: RoiTool | undefined;
  #screen: Screen | undefined;

  /** Called at each change that the user makes; `isFinal` once a drag is over. */
  onChange: (isFinal: boolean) => void = () => {};
  /** Called while a new contour is being drawn, and with nothing when that has ended. */
  onSketch: (contour: Contour | undefined) => void = () => {};

  constructor(private readonly settings: EditorSettings) {}

  get region(): Region | undefined {
    const contours = this.#contours;
    return contours.length > 1 ? { type: "group", contours } : contours[0];
  }

  set region(region: Region | undefined) {
    this.#contours = this.#settled = region ? contoursOf(region) : [];
    this.#selected = Math.max(0, Math.min(this.#selected, this.#contours.length - 1));
    this.#screen?.redraw();
  }

  /** What a press on an empty spot draws. Without a tool it pans. */
  get tool(): RoiTool | undefined {
    return this.#tool;
  }

  set tool(tool: RoiTool | undefined) {
    this.#finishSketch();
    this.#tool = tool;
  }

  get canUndo(): boolean {
    return this.#past.length > 0;
  }

  /** Whether corners are being clicked, which are not part of the region yet. */
  get isUnfinished(): boolean {
    return this.#sketch?.isClicked ?? false;
  }

  forgetHistory(): void {
    [this.#past, this.#future] = [[], []];
  }

  /** Takes the keyboard, for the arrow keys. */
  focus(): void {
    if (!this.#screen) return;
    lastUsed.set(this.#screen, this);
    this.#screen.canvas.focus({ preventScroll: true });
  }

  undo(): void {
    if (this.#sketch) this.#dropSketch();
    else this.#travel(this.#past, this.#future);
  }

  /** Changes the region as if the user had drawn it. */
  replace(region: Region | undefined): void {
    this.#dropSketch();
    this.#change(region ? contoursOf(region) : [], true);
  }

  /** Removes the contour that is being drawn, or else the selected one. */
  remove(): void {
    if (this.#dropSketch()) return;
    if (this.settings.isNeeded && this.#contours.length < 2) return;
    this.#change(this.#contours.toSpliced(this.#selected, 1), true);
  }

  draw(pen: CanvasRenderingContext2D, screen: Screen): void {
    this.#screen = screen;
    const { color = ROLE_COLORS.area, label } = this.settings;
    const preview = this.#sketch?.preview;
    // The region stays in sight for as long as it is the value.
    const shape = { type: "group", contours: this.#contours } as const;
    drawMarks(pen, [{ type: "shape", shape, color, label }], screen);
    if (preview) drawMarks(pen, [{ type: "shape", shape: preview, color: SKETCH_COLOR }], screen);
    pen.lineWidth = 1;
    pen.strokeStyle = "#000";
    pen.fillStyle = "#fff";
    for (const { at, turns } of preview ? [] : this.#handles(screen)) {
      const { x, y } = toScreen(screen, at);
      pen.beginPath();
      if (turns) pen.arc(x, y, 4, 0, 2 * Math.PI);
      else pen.rect(x - 3, y - 3, 6, 6);
      pen.fill();
      pen.stroke();
    }
  }

  hover(pointer: Pointer, screen: Screen): string | undefined {
    if (this.#sketch) {
      this.#sketch.move(pointer);
      screen.redraw();
      return "crosshair";
    }
    if (this.#handleAt(pointer, screen)) return "pointer";
    if (this.#contourAt(pointer, screen) >= 0) return "move";
    return this.#tool && "crosshair";
  }

  press(pointer: Pointer, screen: Screen): Drag | undefined {
    const drag = this.#sketch
      ? this.#sketching(this.#sketch, false)
      : (this.#reshaping(pointer, screen) ?? this.#startSketch(pointer, screen));
    if (drag) lastUsed.set(screen, this);
    return drag;
  }

  key(event: KeyboardEvent, screen: Screen): boolean {
    if ((lastUsed.get(screen) ?? this) !== this) return false;
    const { key, shiftKey, altKey } = event;
    const command = event.ctrlKey || event.metaKey ? key.toLowerCase() : undefined;
    const [arrow, contour] = [ARROWS[key], this.#contours[this.#selected]];
    if (command === "y" || (command === "z" && shiftKey)) this.#travel(this.#future, this.#past);
    else if (command === "z") this.undo();
    else if (key === "Escape" && this.#sketch) this.#dropSketch();
    else if (key === "Enter" && this.#sketch) this.#finishSketch();
    else if (key === "Enter" && this.#tool && !shiftKey && !command)
      this.#add(starterContour(this.#tool, screen), false);
    else if (key === "Delete" || key === "Backspace") this.remove();
    else if (arrow && contour) this.#nudge(contour, arrow, shiftKey ? 10 : 1, altKey, screen);
    else return false;
    return true;
  }

  // With Alt, the arrows move the handle that is furthest down and right, and so resize.
  #nudge(contour: Contour, arrow: Point, size: number, resizes: boolean, screen: Screen): void {
    const step = { x: arrow.x * size, y: arrow.y * size };
    const [handle] = this.#handles(screen)
      .filter(({ turns }) => resizes && !turns)
      .sort((a, b) => (contour.type === "annulus" ? 0 : b.at.x + b.at.y - a.at.x - a.at.y));
    const to = handle && {
      x: handle.at.x + step.x,
      y: handle.at.y + step.y,
      constrains: false,
      adds: false,
    };
    const grid = new Grid({ scale: 1000, ratio: 1 });
    this.#reshape(handle && to ? handle.drag(to, grid) : shifted(contour, step), true);
  }

  #handles(screen: Screen): Handle[] {
    const contour = this.#contours[this.#selected];
    return contour ? handlesOf(contour, screen.scale) : [];
  }

  // A tool of another kind draws on top of a contour; its own kind reshapes it.
  #canEdit(contour: Contour | undefined, { adds }: Pointer): boolean {
    if (!this.#tool) return true;
    return !(adds && this.settings.multiple) && contour?.type === TOOL_TYPES[this.#tool];
  }

  #handleAt(pointer: Pointer, screen: Screen): Handle | undefined {
    if (!this.#canEdit(this.#contours[this.#selected], pointer)) return undefined;
    const away = ({ at }: Handle) => distance(at, pointer) * screen.scale;
    const [nearest] = this.#handles(screen).sort((a, b) => away(a) - away(b));
    return nearest && away(nearest) <= GRIP ? nearest : undefined;
  }

  #contourAt(pointer: Pointer, screen: Screen): number {
    return this.#contours.findLastIndex(
      (contour) =>
        this.#canEdit(contour, pointer) && touches(contour, pointer, GRIP / screen.scale),
    );
  }

  #reshaping(from: Pointer, screen: Screen): Drag | undefined {
    const handle = this.#handleAt(from, screen);
    const index = handle ? this.#selected : this.#contourAt(from, screen);
    const contour = this.#contours[index];
    if (!contour) return undefined;
    this.#selected = index;
    const reshape = (to: Pointer): Contour => {
      const grid = new Grid(screen);
      if (handle) return handle.drag(to, grid);
      const { x, y } = to.constrains ? alongAxis(from, to, 90) : to;
      return shifted(contour, grid.centre({ x: x - from.x, y: y - from.y }));
    };
    return {
      move: (to) => this.#reshape(reshape(to), false),
      end: () => this.#change(this.#contours, true),
    };
  }

  #startSketch(from: Pointer, screen: Screen): Drag | undefined {
    if (!this.#tool) return undefined;
    this.#sketch = new Sketch(this.#tool, from, screen);
    if (this.isUnfinished) this.#finishOnLeaving(screen.canvas.getRootNode());
    return this.#sketching(this.#sketch, true);
  }

  // Whoever goes on to another cell means the corners that are on show.
  #finishOnLeaving(widget: Node): void {
    this.#leaving = new AbortController();
    const finish = (event: Event) => event.composedPath().includes(widget) || this.#finishSketch();
    for (const type of ["pointerdown", "focusin"]) {
      document.addEventListener(type, finish, { capture: true, signal: this.#leaving.signal });
    }
  }

  #sketching(sketch: Sketch, isFirst: boolean): Drag {
    return {
      move: (to) => {
        sketch.move(to);
        this.onSketch(sketch.contour);
      },
      end: (at) => {
        if (sketch.release(at, isFirst)) this.#finishSketch();
        else this.onSketch(sketch.contour);
      },
    };
  }

  #dropSketch(): Sketch | undefined {
    const sketch = this.#sketch;
    if (!sketch) return undefined;
    this.#sketch = undefined;
    this.#leaving?.abort();
    this.#screen?.redraw();
    this.onSketch(undefined);
    return sketch;
  }

  #finishSketch(): void {
    const sketch = this.#dropSketch();
    if (sketch) this.#add(sketch.contour, sketch.adds);
  }

  #add(contour: Contour | undefined, keepsOthers: boolean): void {
    const others = keepsOthers && this.settings.multiple ? this.#contours : [];
    if (!contour) return;
    this.#selected = others.length;
    this.#change([...others, tidy(contour)], true);
  }

  #reshape(contour: Contour, isFinal: boolean): void {
    this.#change(this.#contours.with(this.#selected, tidy(contour)), isFinal);
  }

  #change(contours: readonly Contour[], isFinal: boolean): void {
    if (isFinal) {
      if (contours === this.#settled) return;
      this.#past = [...this.#past.slice(-MOST_UNDOS), this.#settled];
      this.#future = [];
    }
    this.#show(contours, isFinal);
  }

  #travel(from: (readonly Contour[])[], to: (readonly Contour[])[]): void {
    const contours = from.pop();
    if (!contours) return;
    to.push(this.#settled);
    this.#show(contours, true);
  }

  #show(contours: readonly Contour[], isFinal: boolean): void {
    this.#contours = contours;
    if (isFinal) this.#settled = contours;
    this.#selected = Math.max(0, Math.min(this.#selected, contours.length - 1));
    this.#screen?.redraw();
    this.onChange(isFinal);
  }
}
