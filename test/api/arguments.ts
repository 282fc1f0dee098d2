// Makes plausible arguments from their shapes, and then spoils one of them.
import {
  calibrate,
  convert,
  createImage,
  Image,
  label,
  simpleCalibration,
  threshold,
} from "../../src/index.js";
import type { Field, Shape } from "./shapes.js";

/** Gives numbers from 0 up to 1. */
export type Random = () => number;

/** Results of earlier calls, by the name of their type. */
export type Pool = Map<string, unknown[]>;

export const pick = <T>(random: Random, items: readonly T[]): T =>
  items[Math.floor(random() * items.length)] as T;

/** Nine dark dots on a light ground, so that finders find something. */
function dots(): Image {
  const [width, height] = [64, 48];
  const data = Array.from({ length: width * height }, (_, i) =>
    Math.hypot(((i % width) % 20) - 11, (Math.floor(i / width) % 15) - 8) < 4.5
      ? 30
      : 200 + (i % 7),
  );
  return createImage({ width, height, data });
}

function soundImages(): Image[] {
  const gray = dots();
  const binary = threshold(gray, { max: 100 });
  const depths = (["u16", "i16", "u32", "f32"] as const).map((depth) => convert(gray, { depth }));
  const kinds = (["rgb", "hsl", "complex"] as const).map((kind) => convert(gray, { kind }));
  const calibration = simpleCalibration(gray, { pixelSize: 0.1 });
  const calibrated = [gray, binary].map((image) => calibrate(image, calibration));
  return [gray, gray, gray, binary, ...calibrated, label(binary), ...depths, ...kinds];
}

function detached<T>(value: T, { buffer }: ArrayBufferView): T {
  structuredClone(buffer, { transfer: [buffer as ArrayBuffer] });
  return value;
}

function oddImages(): Image[] {
  const { width, height } = dots();
  const formats = soundImages()
    .slice(2)
    .map(({ kind, depth }) => ({ kind, depth }));
  const sizes = [
    [1, 1],
    [1, 40],
    [40, 1],
    [2, 2],
    [width, height],
  ] as const;
  const floats = [NaN, Infinity, -3e38].map((value) => {
    const image = convert(dots(), { depth: "f32" });
    for (let i = 0; i < image.data.length; i += 5) image.data[i] = value;
    return image;
  });
  const gone = formats.slice(0, 2).map((format) => createImage({ width, height, ...format }));
  const blank = formats.flatMap((format) =>
    sizes.map(([w, h]) => createImage({ width: w, height: h, ...format })),
  );
  // The rarer kinds of trouble are repeated, so that they are picked as often as the blank ones.
  const rare = [...floats, ...gone.map((image) => detached(image, image.data))];
  return [...blank, ...rare, ...rare, ...rare, ...rare];
}

const SOUND_IMAGES = soundImages();
const ODD_IMAGES = oddImages();
const SOUND_NUMBERS = [0, 0.5, 1, 1, 2, 3, 3, 5, 5, 9, 16, 20, 31, 40, 64, 100];
const BAD_NUMBERS = [
  NaN,
  Infinity,
  -Infinity,
  -1,
  -1e9,
  0,
  0.3,
  1e-300,
  1e6,
  1e9,
  2 ** 31,
  2 ** 32 + 1,
  1e15,
  1e308,
];
// Paths stay in the working folder, and the only camera is a simulated one.
const SOUND_STRINGS = [
  "dots.png",
  "dots.png",
  "saved.json",
  "written.png",
  "red",
  "mm",
  "sim:fusebox",
];
const BAD_STRINGS = [
  "",
  " ",
  "\0",
  "<b>&\"'",
  "__proto__",
  "constructor",
  "absent/x.png",
  "x".repeat(70_000),
];
const WRONG_KINDS: readonly unknown[] = [
  ...[undefined, null, true, 7, "text", 5n, Symbol("odd"), () => 1],
  ...[{}, [], [null], [[]], Object.create(null), new Uint8Array(3), SOUND_IMAGES[0]],
];

/** The picture that `dots.png` holds. */
export const FIRST_IMAGE = SOUND_IMAGES[0] as Image;

const ORIGINALS = [...new Set(SOUND_IMAGES)].map(({ data }) => {
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  return { bytes, copy: Buffer.from(bytes) };
});

/** Puts back any pixels of the sound images that a call has written to, and tells whether it had. */
export function restoreImages(): boolean {
  const changed = ORIGINALS.filter(({ bytes, copy }) => !bytes.equals(copy));
  for (const { bytes, copy } of changed) copy.copy(bytes);
  return changed.length > 0;
}

/** Makes arguments with one stream of random numbers. */
export class Arguments {
  constructor(
    private readonly random: Random,
    private readonly pool: Pool,
  ) {}

  /** Values for some fields. Optional ones come with the given chance. */
  fields(fields: readonly Field[], chance: number): Record<string, unknown> {
    const present = fields.filter(({ optional }) => !optional || this.random() < chance);
    return Object.fromEntries(present.map(({ name, shape }) => [name, this.sound(shape, chance)]));
  }

  /** A value of the right type, which the function may still refuse. */
  sound(shape: Shape, chance = 0.1): unknown {
    const { random } = this;
    if (shape.name === "Image") return pick(random, SOUND_IMAGES);
    const known = this.pool.get(shape.name ?? "");
    if (known && (shape.is === "opaque" || random() < 0.8)) return pick(random, known);
    switch (shape.is) {
      case "number":
        return pick(random, SOUND_NUMBERS);
      case "string":
        return pick(random, SOUND_STRINGS);
      case "literal":
        return shape.value;
      case "bytes":
        return new Uint8Array(pick(random, [1, 9, 256, 64 * 48]));
      case "union":
        return this.sound(pick(random, shape.parts), chance);
      case "tuple":
        return shape.parts.map((part) => this.sound(part, chance));
      case "array":
        return Array.from({ length: pick(random, [1, 1, 2, 2, 3, 3, 3, 6]) }, () =>
          this.sound(shape.item, chance),
        );
      case "record":
        return this.fields(shape.fields, chance);
      case "callback": {
        const result = this.sound(shape.gives, chance);
        return () => result;
      }
      default:
        return pick(random, [FIRST_IMAGE, 3, { size: 2 }, [{ size: 2 }]]);
    }
  }

  /** A copy of a record with one field, at any depth, spoiled. */
  spoilField(record: object, { name, shape }: Field): object {
    return { ...record, [name]: this.spoil(Reflect.get(record, name) ?? this.sound(shape), shape) };
  }

  private spoil(value: unknown, shape: Shape): unknown {
    const { random } = this;
    if (random() < 0.15) return pick(random, WRONG_KINDS);
    if (value instanceof Image) return pick(random, random() < 0.2 ? SOUND_IMAGES : ODD_IMAGES);
    if (typeof value === "number") return pick(random, BAD_NUMBERS);
    if (typeof value === "string") return pick(random, BAD_STRINGS);
    if (value instanceof Uint8Array) {
      const gone = new Uint8Array(value.length);
      return pick(random, [new Uint8Array(0), detached(gone, gone), Float64Array.of(NaN)]);
    }
    if (Array.isArray(value)) return this.spoilList(value, shape);
    const isRecord = Object(value) === value && Object.getPrototypeOf(value) === Object.prototype;
    const fields = isRecord ? fieldsOf(shape, value as object) : [];
    return fields.length > 0
      ? this.spoilField(value as object, pick(random, fields))
      : pick(random, WRONG_KINDS);
  }

  private spoilList(list: readonly unknown[], shape: Shape): unknown[] {
    const { random } = this;
    if (random() < 0.3)
      return pick(random, [[], list.slice(0, 1), list.map(() => list[0]), new Array(3)]);
    const at = Math.floor(random() * list.length);
    const item = shape.is === "array" ? shape.item : ({ is: "anything" } as const);
    return list.map((value, index) => (index === at ? this.spoil(value, item) : value));
  }
}

function fieldsOf(shape: Shape, record: object): readonly Field[] {
  if (shape.is === "record") return shape.fields;
  return Object.keys(record).map((name) => ({ name, optional: false, shape: { is: "anything" } }));
}
