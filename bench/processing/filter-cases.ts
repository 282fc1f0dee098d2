import { canny, convolve, edgeFilter, erode, fft, gaussian, median } from "../../src/index.js";
import { type Case, reusing } from "./cases.js";

// Fractions of both signs that are not separable, so that neither side has a short cut.
const weights = Array.from({ length: 7 }, (_, y) =>
  Array.from({ length: 7 }, (_, x) => (0.4 + Math.sin(1 + x * x + 3 * y * x + y)) / 20),
);

/** The rows for neighbourhood filters and the FFT. */
export const filterCases: readonly Case[] = [
  ...[5, 15].map((size) => ({
    name: `Gaussian ${size}`,
    prepare: reusing(({ gray }, into) => gaussian(gray, { size, into })),
    peer: `cv2.GaussianBlur(gray, (${size}, ${size}), 0, dst)`,
  })),
  {
    name: "Convolution 7x7",
    prepare: reusing(({ gray }, into) => convolve(gray, weights, { divisor: 1, into })),
    setup: `weights = np.float32(${JSON.stringify(weights)})`,
    peer: "cv2.filter2D(gray, -1, weights, dst)",
  },
  {
    name: "Sobel (ours both directions, OpenCV one)",
    prepare: reusing(({ gray }, into) => edgeFilter(gray, { depth: "i16", into })),
    setup: "slopes = np.empty(gray.shape, np.int16)",
    peer: "cv2.Sobel(gray, cv2.CV_16S, 1, 0, slopes)",
  },
  {
    name: "Canny",
    prepare: reusing(({ gray }, into) => canny(gray, { sigma: 0, thresholds: [50, 150], into })),
    peer: "cv2.Canny(gray, 50, 150, dst, L2gradient=True)",
  },
  ...[3, 5, 15].map((size) => ({
    name: `Median ${size}`,
    prepare: reusing(({ gray }, into) => median(gray, { size, into })),
    peer: `cv2.medianBlur(gray, ${size}, dst)`,
  })),
  ...[3, 15].map((size) => ({
    name: `Erode ${size}`,
    prepare: reusing(({ gray }, into) => erode(gray, { size, into })),
    setup: `element = np.ones((${size}, ${size}), np.uint8)`,
    peer: "cv2.erode(gray, element, dst)",
  })),
  {
    name: "FFT (OpenCV from floats)",
    prepare: reusing(({ gray }, into) => fft(gray, { into })),
    setup: "floats = np.float32(gray); spectrum = np.empty((*gray.shape, 2), np.float32)",
    peer: "cv2.dft(floats, spectrum, cv2.DFT_COMPLEX_OUTPUT | cv2.DFT_SCALE)",
  },
];
