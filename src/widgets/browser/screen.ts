import type { Surface } from "../../display/draw/marks.js";
import { drawTags, type Tag } from "../../display/draw/text.js";
import { toImage } from "../../display/draw/viewport.js";
import type { Box, Point } from "../../roi/types.js";
import { clamp, element } from "./dom.js";
import { BACKDROP } from "./styles.js";

/** The pointer: where it is in the image, and which keys are held. */
export interface Pointer extends Point {
  readonly constrains: boolean;
  readonly adds: boolean;
}

/** What happens between pressing the button and letting it go. */
export interface Drag {
  move(pointer: Pointer): void;
  end?(pointer: Pointer): void;
}

/** Something on a picture that the user can work with. */
export interface Layer {
  draw(pen: CanvasRenderingContext2D, screen: Screen): void;
  /** Takes the press, or leaves it to the next layer and in the end to panning. */
  press(pointer: Pointer, screen: Screen): Drag | undefined;
  /** The cursor to show, if a press here would be taken. */
  hover(pointer: Pointer, screen: Screen): string | undefined;
  /** Whether it took the key. */
  key?(event: KeyboardEvent, screen: Screen): boolean;
}

/** What a screen tells its owner. */
export interface ScreenOwner {
  layers(): readonly Layer[];
  paint(pen: CanvasRenderingContext2D): void;
  onMoved(): void;
  /** Called when a drag begins and when it ends. */
  onHeld(isHeld: boolean): void;
  onPointer(at: Point | undefined): void;
}

/** The image position at the middle of the screen, from the image's corner, and the scale. */
interface Pose extends Point {
  readonly scale: number;
}

/** The step of each arrow key. */
export const ARROWS: Readonly<Record<string, Point>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

const LARGEST_SCALE = 128;
const SCROLL_PAUSE_MS = 350;

const isSameBox = (a: Box, b: Box): boolean =>
  a.x === b.x && a.y === b.y && a.width === b.width && a.height === b.height;

const screens = new Set<Screen>();

let pageScrolledAt = -Infinity;
addEventListener(
  "wheel",
  (event) => {
    if (!event.defaultPrevented) pageScrolledAt = event.timeStamp;
  },
  { passive: true },
);

/** A canvas that zooms and pans over an image. Its sizes are CSS pixels. */
export class Screen implements Surface {
  readonly canvas = element("canvas", { tabindex: 0, role: "application" });
  readonly element = element("div", { class: "screen" }, this.canvas);
  readonly #resizing = new ResizeObserver(() => this.#resize());
  /** Screens with the same link move together. */
  link: string | undefined;
  left = 0;
  top = 0;
  scale = 1;
  width = 0;
  height = 0;
  /** Device pixels in a CSS pixel. */
  ratio = 1;
  readonly tags: Tag[] = [];
  #size = { width: 1, height: 1 };
  #home: Box = { x: 0, y: 0, width: 1, height: 1 };
  /** Without one, the picture is fitted. */
  #pose: Pose | undefined;
  #drag: Drag | undefined;
  #isSpaceDown = false;
  #isDrawDue = false;

  constructor(private readonly owner: ScreenOwner) {
    const { canvas } = this;
    screens.add(this);
    // In device pixels where the browser can, so that a move to another monitor counts too.
    const hasDeviceBox = "devicePixelContentBoxSize" in ResizeObserverEntry.prototype;
    this.#resizing.observe(this.element, {
      box: hasDeviceBox ? "device-pixel-content-box" : "content-box",
    });
    canvas.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
    canvas.addEventListener("pointerdown", (event) => this.#onPress(event));
    canvas.addEventListener("pointermove", (event) => this.#onMove(event));
    canvas.addEventListener("pointerup", (event) => this.#onRelease(event));
    canvas.addEventListener("pointercancel", (event) => this.#onRelease(event));
    canvas.addEventListener("pointerleave", () => owner.onPointer(undefined));
    canvas.addEventListener("keydown", (event) => this.#onKey(event));
    for (const type of ["keyup", "blur"]) {
      canvas.addEventListener(type, () => {
        this.#isSpaceDown = false;
      });
    }
  }

  dispose(): void {
    screens.delete(this);
    this.#resizing.disconnect();
  }

  /** Sets the image's size and the part to fit. The zoom stays unless the size changes. */
  setImage(width: number, height: number, home: Box): void {
    const isNew = width !== this.#size.width || height !== this.#size.height;
    if (!isNew && this.element.style.aspectRatio && isSameBox(home, this.#home)) return;
    if (isNew) {
      const partner = [...screens].find((other) => other !== this && other.link === this.link);
      this.#pose = partner ? partner.#pose : undefined;
    }
    this.#size = { width, height };
    this.#home = home;
    this.element.style.aspectRatio = `${home.width} / ${home.height}`;
    this.#place();
  }

  fit(): void {
    this.#moveTo(undefined);
  }

  /** Zooms about a point of the screen, by default its middle. */
  zoomTo(wanted: number, at: Point = { x: this.width / 2, y: this.height / 2 }): void {
    const scale = clamp(wanted, this.#smallestScale(), LARGEST_SCALE);
    this.#moveTo({
      x: this.left + at.x / this.scale + (this.width / 2 - at.x) / scale,
      y: this.top + at.y / this.scale + (this.height / 2 - at.y) / scale,
      scale,
    });
  }

  /** Pans to put a position of the image in the middle. */
  centreOn({ x, y }: Point): void {
    this.#moveTo({ x: x + 0.5, y: y + 0.5, scale: this.scale });
  }

  /** The position of the image that is in the middle. */
  get centre(): Point {
    return toImage(this, { x: this.width / 2, y: this.height / 2 });
  }

  /** Draws at the next opportunity. */
  redraw(): void {
    if (this.#isDrawDue) return;
    this.#isDrawDue = true;
    requestAnimationFrame(() => this.#isDrawDue && this.draw());
  }

  /** Draws now. */
  draw(): void {
    this.#isDrawDue = false;
    const pen = this.canvas.getContext("2d", { alpha: false });
    if (!pen || this.width === 0) return;
    pen.setTransform(this.ratio, 0, 0, this.ratio, 0, 0);
    this.clear(pen, { x: 0, y: 0, width: this.width + 1, height: this.height + 1 });
    this.owner.paint(pen);
    for (const layer of this.owner.layers()) layer.draw(pen, this);
    drawTags(pen, this.tags.splice(0), this);
  }

  /** Fills a part of the screen with its background. */
  clear(pen: CanvasRenderingContext2D, { x, y, width, height }: Box): void {
    pen.fillStyle = BACKDROP;
    pen.fillRect(x, y, width, height);
  }

  #fitting(box: Pick<Box, "width" | "height">): number {
    return Math.min(this.width / box.width, this.height / box.height, LARGEST_SCALE);
  }

  #smallestScale(): number {
    return Math.min(this.#fitting(this.#size), 1);
  }

  #moveTo(pose: Pose | undefined): void {
    for (const screen of screens) {
      if (screen !== this && (this.link === undefined || screen.link !== this.link)) continue;
      screen.#pose = pose;
      screen.#place();
    }
  }

  #place(): void {
    if (this.width === 0) return;
    const { x, y, width, height } = this.#home;
    const fitted = { x: x + width / 2, y: y + height / 2, scale: this.#fitting(this.#home) };
    const pose = this.#pose ?? fitted;
    // The image is kept on screen, and centred along a side where it is the smaller.
    const start = (middle: number, screen: number, length: number) => {
      const span = screen / pose.scale;
      return span >= length ? (length - span) / 2 : clamp(middle - span / 2, 0, length - span);
    };
    this.scale = pose.scale;
    this.left = start(pose.x, this.width, this.#size.width);
    this.top = start(pose.y, this.height, this.#size.height);
    this.canvas.dataset.viewport = `${this.left} ${this.top} ${this.scale}`;
    this.owner.onMoved();
    this.redraw();
  }

  #resize(): void {
    const { width, height } = this.element.getBoundingClientRect();
    if (width < 1 || height < 1) return;
    [this.width, this.height, this.ratio] = [width, height, devicePixelRatio];
    this.canvas.width = Math.round(width * this.ratio);
    this.canvas.height = Math.round(height * this.ratio);
    this.#place();
    this.draw();
  }

  #onScreen({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = this.canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  #pointerOf(event: MouseEvent): Pointer {
    const keys = { constrains: event.shiftKey, adds: event.ctrlKey || event.metaKey };
    return { ...toImage(this, this.#onScreen(event)), ...keys };
  }

  #onWheel(event: WheelEvent): void {
    // A notebook that is being scrolled goes on scrolling, as it does past a fitted picture.
    const isOut = event.deltaY > 0 && this.scale <= this.#fitting(this.#size) * 1.0001;
    const isScrolling = event.timeStamp - pageScrolledAt < SCROLL_PAUSE_MS;
    if (!event.ctrlKey && (isOut || isScrolling)) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 30) * (event.ctrlKey ? 3 : 1);
    const least = Math.min(this.scale, this.#fitting(this.#size));
    const scale = Math.max(least, this.scale * 2 ** (-clamp(pixels, -300, 300) / 300));
    this.zoomTo(scale, this.#onScreen(event));
  }

  #panning(from: Point): Drag {
    this.canvas.style.cursor = "grabbing";
    return {
      move: (to) => {
        const { x, y } = this.centre;
        this.centreOn({ x: x + from.x - to.x, y: y + from.y - to.y });
      },
    };
  }

  #onPress(event: PointerEvent): void {
    if (event.button > 1 || this.#drag) return;
    // Also keeps the notebook from taking a Shift+click as a selection of cells.
    event.preventDefault();
    this.canvas.focus({ preventScroll: true });
    this.canvas.setPointerCapture(event.pointerId);
    const pointer = this.#pointerOf(event);
    const layers = event.button === 1 || this.#isSpaceDown ? [] : this.owner.layers();
    for (const layer of layers.toReversed()) this.#drag ??= layer.press(pointer, this);
    this.#drag ??= this.#panning(pointer);
    this.owner.onHeld(true);
    this.redraw();
  }

  #onMove(event: PointerEvent): void {
    const pointer = this.#pointerOf(event);
    this.owner.onPointer(pointer);
    if (this.#drag) {
      this.#drag.move(pointer);
      this.redraw();
      return;
    }
    const cursors = this.owner.layers().map((layer) => layer.hover(pointer, this));
    this.canvas.style.cursor = this.#isSpaceDown
      ? "grab"
      : (cursors.findLast(Boolean) ?? "default");
  }

  #onRelease(event: PointerEvent): void {
    this.#drag?.end?.(this.#pointerOf(event));
    this.#drag = undefined;
    this.owner.onHeld(false);
    this.canvas.style.cursor = "";
    this.redraw();
  }

  #onKey(event: KeyboardEvent): void {
    const isTaken = this.owner
      .layers()
      .toReversed()
      .some((layer) => layer.key?.(event, this));
    if (!isTaken && !this.#takeKey(event)) return;
    event.preventDefault();
    event.stopPropagation();
    this.redraw();
  }

  #takeKey({ key, ctrlKey, metaKey }: KeyboardEvent): boolean {
    const arrow = ARROWS[key];
    const { x, y } = this.centre;
    const step = 60 / this.scale;
    if (ctrlKey || metaKey) return false;
    if (arrow) this.centreOn({ x: x + arrow.x * step, y: y + arrow.y * step });
    else if (key === "+" || key === "=") this.zoomTo(this.scale * 2);
    else if (key === "-") this.zoomTo(this.scale / 2);
    else if (key === "0") this.fit();
    else if (key === "1") this.zoomTo(1);
    else if (key === " ") this.#isSpaceDown = true;
    else return false;
    return true;
  }
}
