import { aCalibration, type Calibration } from "../calibration/calibration.js";
import { isStoredCalibration } from "../calibration/stored.js";
import { check } from "../checks/check.js";
import { isImage, openPage } from "./open.js";
import { aPath, type FilePath, writeAtomically } from "./paths.js";
import { damaged, FileFault, type Source, withSource } from "./source.js";
import { decodeText } from "./text.js";
import { calibrationFrom } from "./vision/document.js";

const MAX_JSON_BYTES = 2 ** 27;

async function readJson(file: Source): Promise<unknown> {
  const text = file.size <= MAX_JSON_BYTES ? decodeText(await file.whole()) : "";
  try {
    return JSON.parse(text);
  } catch {
    if (text.trimStart().startsWith("{")) throw damaged("its JSON is incomplete or malformed");
    return undefined;
  }
}

/**
 * Saves a calibration as versioned JSON. To keep it inside a picture instead, write the calibrated
 * image as PNG or TIFF.
 *
 * @example
 * await writeCalibration("station-3.json", calibration);
 */
export async function writeCalibration(path: FilePath, calibration: Calibration): Promise<void> {
  check("writeCalibration", "path", path, aPath);
  check("writeCalibration", "calibration", calibration, aCalibration);
  if (/\.(png|tiff?|jpe?g|bmp|webp)$/i.test(String(path))) {
    throw new TypeError(
      `writeCalibration: "${path}" names a picture; end it in .json, or use ` +
        "writeImage(path, calibrate(image, calibration))",
    );
  }
  await writeAtomically("writeCalibration", path, `${JSON.stringify(calibration)}\n`);
}

/**
 * Loads a calibration that `writeCalibration` saved, or that of a calibrated PNG or TIFF.
 *
 * @example
 * const frame = calibrate(await camera.snap(), await readCalibration("station-3.json"));
 */
export function readCalibration(source: FilePath | Uint8Array): Promise<Calibration> {
  return withSource("readCalibration", source, async (file) => {
    if (isImage(file)) {
      const { vision } = await openPage(file, { page: 0, raw: false });
      if (vision?.calibration) return vision.calibration;
    } else {
      const json = await readJson(file);
      if (isStoredCalibration(json)) return calibrationFrom(json);
    }
    throw new FileFault("it holds no calibration; save one with writeCalibration");
  });
}
