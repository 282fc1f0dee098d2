// Flat artwork, turned and then photographed.
import { integer, number } from "../../checks/rules.js";
import { signedArea } from "../../geometry/vectors.js";
import { createImage } from "../../image/create.js";
import type { Image } from "../../image/image.js";
import { gaussian } from "../../process/filters/gaussian.js";
import { result } from "../../result/result.js";
import { offsetPoint } from "../../roi/angles.js";
import { degrees } from "../../roi/rules.js";
import type { Point } from "../../roi/types.js";
import { seededRandom } from "../random.js";

/** How a simulated label or instrument is photographed. */
export interface ShotOptions {
  /** In pixels, 32 to 4096. @defaultValue 640 */
  readonly width?: number;
  /** In pixels, 32 to 4096. @defaultValue 480 */
  readonly height?: number;
  /** Degrees, counter-clockwise. @defaultValue 0 */
  readonly angle?: number;
  /** The deviation of the blur, in pixels. @defaultValue 0.8 */
  readonly blur?: number;
  /** The deviation of the noise, in gray levels. @defaultValue 2 */
  readonly noise?: number;
  /** The share of the light that is lost from the left side to the right, 0 to 0.9. @defaultValue 0.2 */
  readonly shade?: number;
  /** The same seed gives the same noise. @defaultValue 1 */
  readonly seed?: number;
}

/** The rules for {@link ShotOptions}. */
export const shotRules = {
  width: integer(32, 4096),
  height: integer(32, 4096),
  angle: degrees,
  blur: number(0, 20),
  noise: number(0, 100),
  shade: number(0, 0.9),
  seed: integer(),
};

/** A simulated picture, and what is true of it. */
export interface InstrumentScene<Truth> {
  readonly image: Image;
  readonly truth: Truth;
}

/** One gray level, or red, green and blue. */
export type Paint = readonly number[];

/** A picture that is drawn in axes through its centre, with y down. */
export class Sheet {
  readonly width: number;
  readonly height: number;
  private readonly image: Image;

  constructor(
    private readonly options: ShotOptions,
    background: Paint,
  ) {
    const { width = 640, height = 480 } = options;
    [this.width, this.height] = [width, height];
    this.image = createImage({
      width,
      height,
      kind: background.length > 1 ? "rgb" : "gray",
      depth: "f32",
    });
    const { data } = this.image;
    for (let i = 0; i < data.length; i++) data[i] = background[i % background.length] ?? 0;
  }

  /** Where a point of the drawing lands in the picture. */
  toPixel({ x, y }: Point): Point {
    const center = { x: (this.width - 1) / 2, y: (this.height - 1) / 2 };
    return offsetPoint(center, this.options.angle ?? 0, x, y);
  }

  // `cover` gives the share of a pixel that is painted.
  private paint(
    around: readonly Point[],
    paint: Paint,
    cover: (x: number, y: number) => number,
  ): void {
    const { width, height, channels, data } = this.image;
    const [xs, ys] = [around.map(({ x }) => x), around.map(({ y }) => y)];
    const [left, right] = [
      Math.max(Math.floor(Math.min(...xs)) - 1, 0),
      Math.min(Math.max(...xs) + 1, width - 1),
    ];
    const [top, bottom] = [
      Math.max(Math.floor(Math.min(...ys)) - 1, 0),
      Math.min(Math.max(...ys) + 1, height - 1),
    ];
    for (let y = top; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const share = Math.min(cover(x, y), 1);
        for (let c = 0, at = (y * width + x) * channels; share > 0 && c < channels; c++, at++) {
          data[at] = (data[at] ?? 0) * (1 - share) + (paint[c] ?? 0) * share;
        }
      }
    }
  }

  /** Fills a convex outline. */
  polygon(outline: readonly Point[], paint: Paint): void {
    const points = outline.map((point) => this.toPixel(point));
    const sense = Math.sign(signedArea(points));
    const sides = points.map((a, i) => {
      const b = points[(i + 1) % points.length] as Point;
      const scale = sense / Math.hypot(b.x - a.x, b.y - a.y);
      const [nx, ny] = [(a.y - b.y) * scale, (b.x - a.x) * scale];
      return { nx, ny, offset: 0.5 - nx * a.x - ny * a.y };
    });
    this.paint(points, paint, (x, y) => {
      let share = 1;
      for (const { nx, ny, offset } of sides) share = Math.min(share, nx * x + ny * y + offset);
      return share;
    });
  }

  /** Fills a box, and gives its corners in pixels. */
  box(left: number, top: number, right: number, bottom: number, paint?: Paint): Point[] {
    const corners = [
      { x: left, y: top },
      { x: right, y: top },
      { x: right, y: bottom },
      { x: left, y: bottom },
    ];
    if (paint) this.polygon(corners, paint);
    return corners.map((corner) => this.toPixel(corner));
  }

  /** Fills a disc about the centre. */
  disc(radius: number, paint: Paint): void {
    const { x: cx, y: cy } = this.toPixel({ x: 0, y: 0 });
    const around = [-radius, radius].map((reach) => ({ x: cx + reach, y: cy + reach }));
    this.paint(around, paint, (x, y) => radius + 0.5 - Math.sqrt((x - cx) ** 2 + (y - cy) ** 2));
  }

  /** The `u8` photograph with its truth. */
  shoot<Truth>(truth: Truth, summary: string): InstrumentScene<Truth> {
    const { blur = 0.8, noise = 2, shade = 0.2, seed = 1 } = this.options;
    const { width, height, kind, channels, data } = gaussian(this.image, { sigma: blur });
    const image = createImage({ width, height, kind });
    const levels = new Uint8ClampedArray(image.data.buffer, 0, data.length);
    const { uniform, normal } = seededRandom(seed);
    const deviates = Float32Array.from({ length: 4096 }, normal);
    for (let i = 0; i < data.length; i++) {
      const light = 1 - (shade * (i % (width * channels))) / (width * channels);
      levels[i] = (data[i] ?? 0) * light + noise * (deviates[uniform(0, 4096) | 0] ?? 0);
    }
    return result({ image, truth }, () => ({ summary, panels: [{ type: "picture", image }] }));
  }
}
