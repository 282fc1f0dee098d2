import {
  calibrate,
  calibrationOf,
  correctImage,
  learnGridCalibration,
} from "../../src/calibration/index.js";
import { findCircularEdge } from "../../src/edges/index.js";
import { convert, createImage, paste } from "../../src/image/index.js";
import { readImage } from "../../src/io/index.js";
import { gaussian } from "../../src/process/filters/index.js";
import { annulus } from "../../src/roi/index.js";
import * as simulate from "../../src/simulate/index.js";
import { disc, drawScene, mean, rms, worst } from "../../test/support/edges.js";
import { dataPath, lacksData } from "../../test/support/needs.js";
import { python } from "../../test/support/oracle.js";
import {
  circleErrors,
  edgeErrors,
  lineErrors,
  mapErrors,
  spacingError,
} from "../gauging-accuracy.js";
import { heading, ours, peer, race } from "../harness.js";

const FRAME = { width: 2448, height: 2048 };
const NONLINEAR = { pitch: 5, model: "nonlinear" } as const;

const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

async function raceCorrection(): Promise<void> {
  heading("Correction with a table, 5 megapixels, bilinear", "cv2.remap");
  const { image } = simulate.dotGrid({ ...FRAME, distortion: 0.1 });
  const calibration = learnGridCalibration(image, NONLINEAR);
  const corrected = calibrationOf(correctImage(calibrate(image, calibration)));
  // The peer gets the same map, through every 16th pixel.
  const [columns, rows] = [FRAME.width / 16, FRAME.height / 16];
  const nodes = upTo(columns * rows).map((i) => ({
    x: 16 * (i % columns) + 7.5,
    y: 16 * Math.floor(i / columns) + 7.5,
  }));
  const mesh = calibration.toPixel(corrected?.toWorld(nodes) ?? []).map(({ x, y }) => [x, y]);
  await python(
    `gray = source; rgb = np.dstack([gray] * 3)
mesh = np.float32(mesh).reshape(rows, columns, 2)
floats = cv2.resize(mesh, gray.shape[::-1])
whole, parts = cv2.convertMaps(floats, None, cv2.CV_16SC2)`,
    { source: image, mesh, rows, columns },
  );
  for (const kind of ["gray", "rgb"] as const) {
    const frame = calibrate(convert(image, { kind }), calibration);
    const correct = ours(() => correctImage(frame));
    await race(
      `${kind}, fixed-point maps`,
      correct,
      peer(`cv2.remap(${kind}, whole, parts, cv2.INTER_LINEAR)`),
    );
    await race(
      `${kind}, float maps`,
      correct,
      peer(`cv2.remap(${kind}, floats, None, cv2.INTER_LINEAR)`),
    );
  }
}

async function raceCircle(): Promise<void> {
  heading("A circle of radius 100 from 360 spokes of 50 px", "Our 5x5 Gaussian of 5 megapixels");
  const frame = createImage(FRAME);
  const small = drawScene(260, 260, disc({ x: 130.3, y: 129.6 }, 100));
  const ring = annulus({ x: 130, y: 130, inner: 75, outer: 125 });
  for (const [width, height] of [
    [640, 480],
    [FRAME.width, FRAME.height],
    [8000, 6000],
  ] as const) {
    const image = paste(createImage({ width, height }), small, { x: 0, y: 0 });
    await race(
      `in ${width}x${height}`,
      ours(() => findCircularEdge(image, ring)),
      ours(() => gaussian(frame, { size: 5 })),
      15,
    );
  }
}

async function raceGrids(): Promise<void> {
  heading("Learning a grid of 80 dots, nonlinear", "cv2.findCirclesGrid");
  for (const name of ["board-0", "board-2", "board-3", "board-4"]) {
    const board = convert(await readImage(dataPath("grids", `${name}.jpg`)), { kind: "gray" });
    const flags = await python<number>(
      `next(f for f in (1, 1 | cv2.CALIB_CB_CLUSTERING) if cv2.findCirclesGrid(board, (10, 8), flags=f)[0])`,
      { board },
    );
    await race(
      name,
      ours(() => learnGridCalibration(board, NONLINEAR)),
      peer(`cv2.findCirclesGrid(board, (10, 8), flags=${flags})`),
    );
  }
}

function reportAccuracy(): void {
  console.log("\n### Accuracy of gauging: blur 1 px, contrast 150, noise 2\n");
  console.log("| Case | Error | Target |\n|---|--:|--:|");
  const row = (name: string, error: number, target: number, unit = "px"): void =>
    console.log(`| ${name} | ${error.toPrecision(2)} ${unit} | ${target} ${unit} |`);
  const edges = upTo(13).flatMap((a) => upTo(10).map((p) => edgeErrors(a * 7.5, p / 10, 400)));
  row("One edge: bias at the worst of 130 angles and phases", worst(edges.map(mean)), 0.01);
  row("One edge: RMS at the worst of them", worst(edges.map(rms)), 0.04);
  const lines = upTo(200).map(lineErrors);
  row("Line of 300 px: worst offset of 200", worst(lines.map((line) => line.offset)), 0.01);
  row("Line of 300 px: worst angle of 200", worst(lines.map((line) => line.angle)), 0.01, "°");
  for (const flaw of ["none", "hidden", "burred"] as const) {
    const errors = upTo(100).flatMap((seed) => Object.values(circleErrors(seed, flaw)));
    const rim = flaw === "none" ? "" : `, a fifth ${flaw}`;
    row(
      `Circle of radius 100${rim}: worst centre or radius of 100`,
      worst(errors),
      flaw === "none" ? 0.02 : 0.05,
    );
  }
  const lens = { tilt: 20, distortion: 0.1 };
  const scene = simulate.dotGrid(lens);
  const calibration = learnGridCalibration(scene.image, NONLINEAR);
  row(
    "Calibration at 20° and 10% barrel: RMS from the true map",
    rms(mapErrors(calibration, scene)),
    0.05,
  );
  row(
    "Bracket under that lens: worst hole spacing of 100 poses",
    worst(upTo(100).map((seed) => spacingError(calibration, lens, seed))),
    0.1,
  );
}

export default async function gauging(): Promise<void> {
  await raceCorrection();
  await raceCircle();
  if (!lacksData()) await raceGrids();
  if (!process.env.BENCH_ROWS) reportAccuracy();
}
