// The fuse box as seen from straight above in even light.
import { createSheet } from "../../display/canvas.js";
import { type Image, imageFrom } from "../../image/image.js";
import { gaussian } from "../../process/filters/index.js";
import { FUSE, type FuseRating, HOUSING, PLASTICS, SOCKETS } from "./layout.js";

type Pen = CanvasRenderingContext2D;

/** Larger than the housing by room for its shadow. The box's centre is in the middle. */
export const SHEET = { width: 1020, height: 660 };
const PATCH = { width: 140, height: 68 };
const PANEL = "#28292b";

function slab(
  pen: Pen,
  [x, y, width, height]: [number, number, number, number],
  radius: number,
  fill: string | CanvasGradient,
): void {
  pen.beginPath();
  pen.roundRect(x - width / 2, y - height / 2, width, height, radius);
  pen.fillStyle = fill;
  pen.fill();
}

function downwards(pen: Pen, top: number, bottom: number, colors: string[]): CanvasGradient {
  const gradient = pen.createLinearGradient(0, top, 0, bottom);
  for (const [i, color] of colors.entries()) gradient.addColorStop(i / (colors.length - 1), color);
  return gradient;
}

function print(pen: Pen, text: string, x: number, y: number, size: number, color: string): void {
  Object.assign(pen, {
    font: `bold ${size}px "DejaVu Sans"`,
    textAlign: "center",
    fillStyle: color,
  });
  pen.fillText(text, x, y + 0.36 * size);
}

function drawScrew(pen: Pen, x: number, y: number): void {
  slab(pen, [x, y, 30, 30], 15, "#0e0e0f");
  slab(pen, [x, y, 22, 22], 11, downwards(pen, y - 11, y + 11, ["#c9cacc", "#6f7174"]));
  slab(pen, [x, y, 14, 3], 1, "#303134");
  slab(pen, [x, y, 3, 14], 1, "#303134");
}

function drawHousing(pen: Pen): void {
  const { width, height } = HOUSING;
  slab(pen, [0, 0, SHEET.width, SHEET.height], 0, "#8e9398");
  for (let spread = 2; spread <= 56; spread += 4) {
    slab(pen, [6, 12, width + spread, height + spread], 26 + spread / 2, "rgba(0, 0, 0, 0.035)");
  }
  slab(
    pen,
    [0, 0, width, height],
    26,
    downwards(pen, -height / 2, height / 2, ["#4a4b4e", "#333436", "#232425"]),
  );
  slab(pen, [0, 0, width - 20, height - 20], 18, "#121213");
  slab(pen, [0, 1, width - 28, height - 28], 15, PANEL);
  for (const [x, y, w, h] of [
    [-102, -84, 5, 340],
    [102, -84, 5, 340],
    [0, 116, 852, 5],
  ] as const) {
    slab(pen, [x + 1, y + 2, w, h], 2, "#141415");
    slab(pen, [x, y, w, h], 2, "#3f4043");
  }
  for (const x of [-1, 1]) {
    print(pen, x < 0 ? "BANK A  20 A" : "BANK B  25 A", 275 * x, 98, 13, "#77797c");
    drawScrew(pen, 102 * x, 190);
  }
  print(pen, "12 V DC  ·  100 A MAX", 0, 242, 12, "#626467");
  for (const { name, x, y } of SOCKETS) print(pen, name, x, y - 44, 13, "#77797c");
}

function drawSocket(pen: Pen): void {
  slab(pen, [0, 0, PATCH.width, PATCH.height], 0, PANEL);
  slab(pen, [0, 0, 130, 58], 7, downwards(pen, -29, 29, ["#3c3d40", "#303134"]));
  slab(pen, [0, 0, 122, 50], 5, "#101011");
  for (const x of [-30, 30]) {
    slab(pen, [x, 0, 38, 14], 2, "#050505");
    for (const y of [-4, 4]) slab(pen, [x, y, 32, 3], 1, "#8a7442");
  }
}

function drawFuse(pen: Pen, rating: FuseRating): void {
  const { width, height } = FUSE;
  const rgb = PLASTICS.get(rating) ?? [];
  const tone = (gain: number): string =>
    `rgb(${rgb.map((value) => Math.round(value * gain)).join()})`;
  slab(pen, [0, 0, width, height], 7, tone(0.78));
  slab(
    pen,
    [0, -1, width - 5, height - 6],
    5,
    downwards(pen, -height / 2, height / 2, [tone(1.04), tone(1), tone(0.92)]),
  );
  slab(pen, [0, 5 - height / 2, width - 22, 2], 1, "rgba(255, 255, 255, 0.22)");
  for (const x of [-41, 41]) {
    // The blade shows through the plastic, and is bare at its test point.
    slab(pen, [x, 0, 20, 22], 3, tone(0.86));
    slab(pen, [x, 0, 13, 11], 2, tone(0.5));
    slab(pen, [x, 0, 10, 7], 1, downwards(pen, -4, 4, ["#d5d6d8", "#9b9da0"]));
  }
  const isLight = rating === 4 || rating === 5 || rating === 20 || rating === 25 || rating === 40;
  print(pen, String(rating), 0, 0, 25, isLight ? "#222120" : "#dcdcd8");
}

function drawn({ width, height }: typeof SHEET, draw: (pen: Pen) => void): Image {
  const { pen } = createSheet(width, height);
  pen.translate(width / 2, height / 2);
  draw(pen);
  const rgba = pen.getImageData(0, 0, width, height).data;
  const data = new Uint8Array(3 * width * height);
  for (let i = 0, at = 0; i < rgba.length; i++) if (i % 4 < 3) data[at++] = rgba[i] ?? 0;
  return imageFrom({ width, height, kind: "rgb", data });
}

let housing: Image | undefined;
const patches = new Map<FuseRating | "empty", Image>();
let last: { readonly key: string; readonly artwork: Image } | undefined;

function patchOf(content: FuseRating | "empty"): Image {
  const patch =
    patches.get(content) ??
    drawn(PATCH, (pen) => {
      drawSocket(pen);
      if (content !== "empty") drawFuse(pen, content);
    });
  patches.set(content, patch);
  return patch;
}

/** The box with what each socket holds. Its parts are drawn once, as a camera asks many times a second. */
export function artworkOf(contents: readonly (FuseRating | "empty")[], blur: number): Image {
  const key = `${contents}/${blur}`;
  if (last?.key === key) return last.artwork;
  housing ??= drawn(SHEET, drawHousing);
  for (const [i, { x, y }] of SOCKETS.entries()) {
    const { data } = patchOf(contents[i] ?? "empty");
    const [left, top] = [
      x + (SHEET.width - PATCH.width) / 2,
      y + (SHEET.height - PATCH.height) / 2,
    ];
    for (let row = 0; row < PATCH.height; row++) {
      const line = data.subarray(3 * row * PATCH.width, 3 * (row + 1) * PATCH.width);
      housing.data.set(line, 3 * ((top + row) * SHEET.width + left));
    }
  }
  last = { key, artwork: gaussian(housing, { sigma: blur }) };
  return last.artwork;
}
