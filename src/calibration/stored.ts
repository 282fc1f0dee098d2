// A calibration as JSON. The format is described in docs/calibration.md.
import * as v from "valibot";
import { number, range } from "../checks/rules.js";
import { quote } from "../checks/wording.js";
import { signedArea } from "../geometry/vectors.js";
import { side } from "../image/checks.js";
import { aPoint, aRegion, degrees } from "../roi/rules.js";
import { Calibration, FORMAT, VERSION } from "./calibration.js";
import { MAX_DEGREE, termCount } from "./distortion.js";
import { invert } from "./homography.js";
import { aUnit } from "./options.js";

const finite = number(-1e100, 1e100).schema;
const size = number(1e-100, 1e100).schema;
const sizes = v.object({ x: size, y: size });

const distortion = v.pipe(
  v.object({
    x: finite,
    y: finite,
    halfWidth: size,
    halfHeight: size,
    degree: v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(MAX_DEGREE)),
    dx: v.array(finite),
    dy: v.array(finite),
  }),
  v.check(({ degree, dx, dy }) => dx.length === termCount(degree) && dy.length === dx.length),
);

const record = v.object({
  model: v.picklist(["simple", "perspective", "nonlinear"]),
  unit: aUnit.schema,
  width: side.schema,
  height: side.schema,
  homography: v.pipe(
    v.array(finite),
    v.length(9),
    v.check((h) => invert(h).every(Number.isFinite)),
  ),
  distortion: v.optional(distortion),
  hull: v.pipe(
    v.array(aPoint.schema),
    v.maxLength(10_000),
    v.check((hull) => signedArea(hull) > 0),
  ),
  frame: v.object({
    origin: v.object({ x: finite, y: finite }),
    angle: degrees.schema,
    yAxis: v.picklist(["up", "down"]),
    step: sizes,
  }),
  pairs: v.pipe(
    v.array(finite),
    v.check((pairs) => pairs.length % 4 === 0),
  ),
  pitch: v.optional(sizes),
  roi: v.optional(aRegion.schema),
  range: v.optional(range().schema),
  corrected: v.optional(v.boolean()),
});

/** Whether parsed JSON says that it is a calibration, of any version. */
export function isStoredCalibration(json: unknown): boolean {
  return Object(json).format === FORMAT;
}

/** Reads what `JSON.stringify(calibration)` wrote, once parsed. `caller` starts each error. */
export function restoreCalibration(caller: string, json: unknown): Calibration {
  if (!isStoredCalibration(json)) throw new TypeError(`${caller}: this is not a saved calibration`);
  const { version } = Object(json);
  if (version !== VERSION) {
    throw new RangeError(
      `${caller}: the calibration has version ${quote(version)}, and this release reads ` +
        `version ${VERSION}; update Graticule`,
    );
  }
  const parsed = v.safeParse(record, json, { abortEarly: true });
  if (
    parsed.success &&
    (parsed.output.model === "nonlinear") === Boolean(parsed.output.distortion)
  ) {
    return new Calibration(parsed.output);
  }
  const part = parsed.issues ? v.getDotPath(parsed.issues[0]) : "distortion";
  throw new TypeError(
    `${caller}: the calibration's ${part} is damaged; restore a copy, or learn it again`,
  );
}
