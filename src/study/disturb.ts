import { number, type Rule } from "../checks/rules.js";
import { convert } from "../image/convert.js";
import { type Image, withParts } from "../image/image.js";
import { luminanceOf } from "../image/luminance.js";
import { allocateImage } from "../image/output.js";
import { rotate } from "../image/rotate.js";
import { statisticsOf } from "../measure/statistics.js";
import { aSigma, gaussian } from "../process/filters/gaussian.js";
import { add, multiply } from "../process/pixels/arithmetic.js";
import { withoutOutliers } from "../result/stretch.js";
import { seededRandom } from "../simulate/random.js";

/** A way in which pictures on the line differ from the one at hand. */
export type Disturbance = "noise" | "blur" | "light" | "rotation";

interface Recipe {
  /** What a level means, for a chart's axis. */
  readonly label: string;
  readonly level: Rule<number>;
  /** The level that changes nothing. */
  readonly neutral: number;
  readonly usualLevels: (image: Image) => number[];
  /** Does the work that all levels share, and gives the function that makes each. */
  readonly prepare: (image: Image, seed: number) => (level: number) => Image;
}

// Deeper images rarely fill their range, so their noise is scaled to their own contrast.
function grayLevel(image: Image): number {
  if (image.depth === "u8") return 1;
  const gray = luminanceOf("stress", image);
  const { min, max } = statisticsOf(gray);
  const { low, high } = withoutOutliers(gray, min, max);
  return (high - low) / 255 || 1;
}

function noiseAdder(image: Image, seed: number): (deviation: number) => Image {
  const noise = allocateImage("stress", { ...image, depth: "f32" });
  const { normal } = seededRandom(seed);
  for (let i = 0; i < noise.data.length; i++) noise.data[i] = normal();
  return (deviation) => convert(add(image, multiply(noise, deviation)), { depth: image.depth });
}

// Black corners would be new objects, so they get the median of the rim, which is mostly background.
function rimColor({ width, height, channels, data }: Image): number | [number, number, number] {
  const rim = [
    ...Array.from({ length: width }, (_, x) => [x, (height - 1) * width + x]).flat(),
    ...Array.from({ length: height }, (_, y) => [y * width, (y + 1) * width - 1]).flat(),
  ];
  const median = (channel: number): number =>
    Float64Array.from(rim, (pixel) => data[pixel * channels + channel] ?? 0).sort()[
      rim.length >> 1
    ] || 0;
  return channels === 1 ? median(0) : [median(0), median(1), median(2)];
}

function rotator(image: Image): (degrees: number) => Image {
  const fill = rimColor(image);
  // The part turns and the camera stays, so the calibration does too.
  return (degrees) =>
    withParts(rotate(image, degrees, { fill }), { calibration: image.calibration });
}

/** How each disturbance is made. */
export const DISTURBANCES: Readonly<Record<Disturbance, Recipe>> = {
  noise: {
    label: "noise (deviation in gray levels)",
    level: number(0, 1e30),
    neutral: 0,
    usualLevels: (image) => {
      const unit = grayLevel(image);
      return [2, 4, 6, 10, 15, 20, 30, 40, 50].map((level) =>
        Number((level * unit).toPrecision(3)),
      );
    },
    prepare: noiseAdder,
  },
  blur: {
    label: "blur (sigma in pixels)",
    level: aSigma,
    neutral: 0,
    usualLevels: () => [0.5, 1, 1.5, 2, 3, 4, 5, 6, 8],
    prepare: (image) => (sigma) => gaussian(image, { sigma }),
  },
  light: {
    label: "light (times as bright)",
    level: number(0, 1000),
    neutral: 1,
    usualLevels: () => [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.1, 1.2, 1.4, 1.6, 1.8, 2],
    prepare: (image) => (gain) => multiply(image, gain),
  },
  rotation: {
    label: "rotation (degrees)",
    level: number(-360, 360),
    neutral: 0,
    usualLevels: () => [1, 2, 5, 10, 15, 20, 30, 45].flatMap((degrees) => [-degrees, degrees]),
    prepare: rotator,
  },
};
