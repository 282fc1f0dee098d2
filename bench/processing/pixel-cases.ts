import { add, convert, histogram, lookup, resize, rotate, threshold } from "../../src/index.js";
import { type Case, reusing } from "./cases.js";

const table = Uint8Array.from({ length: 256 }, (_, value) => 255 * Math.sqrt(value / 255));

/** The rows for point operations, geometry and colour. */
export const pixelCases: readonly Case[] = [
  {
    name: "Threshold",
    prepare: reusing(({ gray }, into) => threshold(gray, { min: 128, into })),
    peer: "cv2.threshold(gray, 127, 1, cv2.THRESH_BINARY, dst)",
  },
  {
    name: "Histogram",
    prepare:
      ({ gray }) =>
      () =>
        histogram(gray),
    setup: "counts = cv2.calcHist([gray], [0], None, [256], [0, 256])",
    peer: "cv2.calcHist([gray], [0], None, [256], [0, 256], counts)",
  },
  {
    name: "Lookup",
    prepare: reusing(({ gray }, into) => lookup(gray, table, { into })),
    setup: "table = (255 * np.sqrt(np.arange(256) / 255)).astype(np.uint8)",
    peer: "cv2.LUT(gray, table, dst)",
  },
  {
    name: "Add",
    prepare: reusing(({ gray, other }, into) => add(gray, other, { into })),
    peer: "cv2.add(gray, other, dst)",
  },
  {
    name: "Rotate 17°, bilinear",
    prepare: reusing(({ gray }, into) => rotate(gray, 17, { into })),
    setup: "h, w = gray.shape; turn = cv2.getRotationMatrix2D(((w - 1) / 2, (h - 1) / 2), 17, 1)",
    peer: "cv2.warpAffine(gray, turn, (w, h), dst, cv2.INTER_LINEAR)",
  },
  {
    name: "Resize to 60%, bilinear",
    prepare: reusing(({ gray }, into) => resize(gray, { scale: 0.6, into })),
    setup: "small = cv2.resize(gray, None, fx=0.6, fy=0.6)",
    peer: "cv2.resize(gray, small.shape[::-1], small, interpolation=cv2.INTER_LINEAR)",
  },
  {
    name: "RGB to gray",
    prepare: reusing(({ rgb }, into) => convert(rgb, { kind: "gray", into })),
    peer: "cv2.cvtColor(rgb, cv2.COLOR_RGB2GRAY, dst)",
  },
  {
    name: "RGB to HSL",
    prepare: reusing(({ rgb }, into) => convert(rgb, { kind: "hsl", into })),
    setup: "hls = np.empty_like(rgb)",
    peer: "cv2.cvtColor(rgb, cv2.COLOR_RGB2HLS_FULL, hls)",
  },
];
