// The tags of a TIFF or BigTIFF. EXIF blocks have the same structure.
import { bufferSource, damaged, FileFault, type Source } from "../source.js";

/** The tags that we read or write. `vision` is in the range that is free for private use. */
export const TAGS = {
  subfileType: 254,
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  description: 270,
  stripOffsets: 273,
  orientation: 274,
  samples: 277,
  rowsPerStrip: 278,
  stripBytes: 279,
  xResolution: 282,
  yResolution: 283,
  planar: 284,
  resolutionUnit: 296,
  predictor: 317,
  colorMap: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileBytes: 325,
  extraSamples: 338,
  sampleFormat: 339,
  jpegTables: 347,
  subsampling: 530,
  slices: 32997,
  metaMorphPlanes: 33629,
  vision: 65182,
} as const;

/** A tag's name. */
export type Tag = keyof typeof TAGS;

/** Values of the `compression` tag. */
export const METHODS = {
  none: 1,
  lzw: 5,
  jpeg: 7,
  zip: 8,
  runLength: 32773,
  oldZip: 32946,
  lzma: 34925,
  oldZstd: 34926,
  zstd: 50000,
} as const;
/** Values of the `photometric` tag. */
export const MODELS = { minIsWhite: 0, gray: 1, rgb: 2, palette: 3, cmyk: 5, yCbCr: 6 } as const;
/** Values of the `sampleFormat` tag. */
export const NUMBERS = { unsigned: 1, signed: 2, float: 3 } as const;
/** The types of a tag's values. */
export const TYPES = { byte: 1, short: 3, long: 4, rational: 5, opaque: 7 } as const;

// By type; those that are not whole numbers are never read.
const VALUE_BYTES: Readonly<Record<number, number>> = {
  1: 1,
  2: 1,
  3: 2,
  4: 4,
  7: 1,
  8: 2,
  9: 4,
  16: 8,
};

/** How a file writes its numbers. */
class Layout {
  readonly bigEndian: boolean;
  /** The bytes in an offset or a count of values. */
  readonly word: 4 | 8;
  /** The bytes in a count of entries. */
  readonly countBytes: 2 | 8;
  readonly entryBytes: number;

  constructor(head: Buffer) {
    this.bigEndian = head.toString("latin1", 0, 2) === "MM";
    const isBig = this.get(head, 2, 2) === 43;
    this.word = isBig ? 8 : 4;
    this.countBytes = isBig ? 8 : 2;
    this.entryBytes = 4 + 2 * this.word;
  }

  get(bytes: Buffer, at: number, size: number): number {
    if (size < 8) return this.bigEndian ? bytes.readUIntBE(at, size) : bytes.readUIntLE(at, size);
    return Number(this.bigEndian ? bytes.readBigUInt64BE(at) : bytes.readBigUInt64LE(at));
  }

  put(bytes: Buffer, at: number, size: number, value: number): void {
    const field = Buffer.alloc(8);
    field.writeBigUInt64LE(BigInt(value));
    bytes.set(this.bigEndian ? field.subarray(0, size).reverse() : field.subarray(0, size), at);
  }
}

/** The tags of one page. */
export class Directory {
  /** Where the next page's directory is, or 0. */
  readonly next: number;
  private readonly table: Buffer;
  private readonly entries = new Map<number, number>();

  constructor(
    private readonly source: Source,
    private readonly layout: Layout,
    readonly offset: number,
  ) {
    const { countBytes, entryBytes, word } = layout;
    const count = layout.get(source.read(offset, countBytes), 0, countBytes);
    if (count === 0 || count > 4096) throw damaged(`a page claims ${count} tags`);
    this.table = source.read(offset + countBytes, count * entryBytes + word);
    for (let at = (count - 1) * entryBytes; at >= 0; at -= entryBytes) {
      this.entries.set(layout.get(this.table, at, 2), at);
    }
    this.next = layout.get(this.table, count * entryBytes, word);
  }

  get bigEndian(): boolean {
    return this.layout.bigEndian;
  }

  has(tag: Tag): boolean {
    return this.entries.has(TAGS[tag]);
  }

  /** How many values a tag has. */
  count(tag: Tag): number {
    const at = this.entries.get(TAGS[tag]);
    return at === undefined ? 0 : this.layout.get(this.table, at + 4, this.layout.word);
  }

  /** A tag's values as they are stored, and the bytes in each. */
  content(tag: Tag): { bytes: Buffer; size: number } | undefined {
    const { layout, table } = this;
    const at = this.entries.get(TAGS[tag]);
    if (at === undefined) return undefined;
    const size = VALUE_BYTES[layout.get(table, at + 2, 2)];
    if (size === undefined) throw damaged(`its ${tag} tag has the wrong type`);
    const length = size * layout.get(table, at + 4, layout.word);
    const field = at + 4 + layout.word;
    if (length <= layout.word) return { bytes: table.subarray(field, field + length), size };
    if (length > 2 ** 26) throw damaged(`its ${tag} tag claims ${length} bytes`);
    return { bytes: this.source.read(layout.get(table, field, layout.word), length), size };
  }

  numbers(tag: Tag): number[] {
    const { bytes, size } = this.content(tag) ?? { bytes: Buffer.alloc(0), size: 1 };
    return Array.from({ length: bytes.length / size }, (_, i) =>
      this.layout.get(bytes, i * size, size),
    );
  }

  /** A tag's first value. Without a fallback, the tag has to be there. */
  number(tag: Tag, fallback?: number): number {
    const value = this.numbers(tag)[0] ?? fallback;
    if (value === undefined) throw damaged(`its ${tag} tag is missing`);
    return value;
  }

  /** A copy of the file with this page alone, and these of its tags changed or removed. */
  isolate(file: Buffer, changes: Partial<Record<Tag, number | "remove">>): Buffer {
    const { layout, offset } = this;
    const { word, countBytes, entryBytes } = layout;
    const changed = new Map(
      Object.entries(changes).map(([tag, to]) => [TAGS[tag as Tag] as number, to]),
    );
    const copy = Buffer.from(file);
    let [end, count] = [offset + countBytes, 0];
    for (const [code, at] of [...this.entries].sort(([a], [b]) => a - b)) {
      const value = changed.get(code);
      if (value === "remove") continue;
      this.table.copy(copy, end, at, at + entryBytes);
      if (value !== undefined) {
        layout.put(copy, end + 2, 2, TYPES.long);
        layout.put(copy, end + 4, word, 1);
        layout.put(copy, end + 4 + word, 4, value);
      }
      end += entryBytes;
      count++;
    }
    layout.put(copy, offset, countBytes, count);
    layout.put(copy, end, word, 0);
    layout.put(copy, word, word, offset);
    return copy;
  }
}

const REDUCED_COPY = 1;

/** The pages of a file, in order. Thumbnails are not pages. */
export function readDirectories(source: Source): Directory[] {
  const layout = new Layout(source.read(0, 4));
  const seen = new Set<number>();
  const all: Directory[] = [];
  for (
    let offset = layout.get(source.read(layout.word, layout.word), 0, layout.word);
    offset > 0;
  ) {
    if (seen.has(offset)) throw damaged("its pages form a loop");
    seen.add(offset);
    const directory = new Directory(source, layout, offset);
    all.push(directory);
    offset = directory.next;
  }
  if (all.length === 0) throw damaged("it has no pages");
  const pages = all.filter((page) => (page.number("subfileType", 0) & REDUCED_COPY) === 0);
  return pages.length > 0 ? pages : all;
}

/** The orientation in an EXIF block. A broken block has none, since the pixels are unharmed. */
export function orientationInExif(exif: Buffer): number | undefined {
  try {
    return readDirectories(bufferSource(exif))[0]?.number("orientation", 1);
  } catch (error) {
    if (error instanceof FileFault) return undefined;
    throw error;
  }
}
