// From the strips or tiles of a TIFF to its samples, for the methods that know nothing of pixels.
import type { Depth } from "../../image/formats.js";
import { type ByteRows, ioKernels } from "../../native/io.js";
import type { Pixels } from "../../native/pixels.js";
import { blank, type Size, type StoredPixels, storedOf, takeSamples } from "../samples.js";
import { checkWithin, damaged, FileFault, type Source, unsupported } from "../source.js";
import { decodeSamples } from "./codec.js";
import { type Decompressor, unxz, unzstd } from "./decompress.js";
import { type Directory, METHODS, MODELS, NUMBERS } from "./tiff-directory.js";
import { wrapStrips } from "./tiff-writer.js";

/** What a page's tags say of its samples. */
export interface Layout extends Size {
  readonly tags: Directory;
  readonly bits: number;
  readonly samples: number;
  readonly model: number;
  readonly method: number;
  readonly numberType: number;
  /** How many bytes later than the tags say the pixels lie, for a further frame of a stack. */
  readonly shift: number;
}

/** The strips or tiles of one plane. A strip is a tile as wide as the image. */
interface Tiling {
  /** The samples of a pixel that one plane holds. */
  readonly samples: number;
  readonly stride: number;
  readonly rows: number;
  readonly across: number;
  readonly down: number;
  /** The rows of all tiles, put one below the other. The last strip may be short. */
  readonly allRows: number;
}

const PREDICTORS = { none: 1, samples: 2, bytes: 3 } as const;
const DECOMPRESSORS = new Map<number, Decompressor>([
  [METHODS.lzma, unxz],
  [METHODS.zstd, unzstd],
  [METHODS.oldZstd, unzstd],
]);
const BY_CODEC: readonly number[] = [
  METHODS.none,
  METHODS.lzw,
  METHODS.zip,
  METHODS.oldZip,
  METHODS.runLength,
];
// What tiles may hold beyond the image's edge, so that a small file cannot claim all memory.
const MOST_PADDING_BYTES = 2 ** 28;

/** Whether {@link decodeTiles} reads a page. */
export function holdsPlainTiles({ method, model }: Layout): boolean {
  return model !== MODELS.yCbCr && (BY_CODEC.includes(method) || DECOMPRESSORS.has(method));
}

/** The depth that holds a page's samples as they are stored, without their sign. */
export function storedDepth({ bits, numberType }: Layout): Depth {
  if (numberType === NUMBERS.float) return "f32";
  return bits <= 8 ? "u8" : bits <= 16 ? "u16" : "u32";
}

function tilingOf({ tags, width, height, bits, ...layout }: Layout): Tiling {
  const samples = tags.number("planar", 1) === 2 ? 1 : layout.samples;
  const isTiled = tags.has("tileWidth");
  const columns = isTiled ? tags.number("tileWidth") : width;
  const rows = isTiled
    ? tags.number("tileHeight")
    : Math.min(tags.number("rowsPerStrip", height) || height, height);
  if (columns < 1 || rows < 1) throw damaged("its tiles are empty");
  const [across, down] = [Math.ceil(width / columns), Math.ceil(height / rows)];
  const stride = Math.ceil((columns * samples * bits) / 8);
  const allRows = isTiled ? across * down * rows : height;
  const isOdd = across > 1 && (columns * samples * bits) % 8 !== 0;
  if (isOdd || stride * allRows > (4 * width * height * samples * bits) / 8 + MOST_PADDING_BYTES) {
    throw unsupported(`a TIFF with tiles of ${columns}x${rows} pixels`);
  }
  if (stride * allRows >= 2 ** 32)
    throw new FileFault("its samples are past the limit of 4 GB; split it");
  return { samples, stride, rows, across, down, allRows };
}

/** The stored bytes of a plane's tiles. Only that part of the file is read. */
async function loadTiles(
  source: Source,
  layout: Layout,
  tiling: Tiling,
  plane: number,
): Promise<Buffer[]> {
  const { tags, method, shift } = layout;
  const { stride, rows, across, down, allRows } = tiling;
  const [first, end] = [plane * across * down, (plane + 1) * across * down];
  const offsets = tags
    .numbers(tags.has("tileOffsets") ? "tileOffsets" : "stripOffsets")
    .slice(first, end);
  const stated = tags.numbers(tags.has("tileBytes") ? "tileBytes" : "stripBytes").slice(first, end);
  if (offsets.length < end - first) throw damaged("some of its strips are missing");
  let [from, to] = [Infinity, 0];
  const spans = offsets.map((offset, i) => {
    if (offset === 0) throw unsupported("a TIFF in which some strips or tiles were never written");
    const start = offset + shift;
    const plain = stride * Math.min(rows, allRows - i * rows);
    // Old writers leave out the length of a lone strip.
    const length =
      method === METHODS.none ? plain : (stated[i] ?? Math.max(0, source.size - start));
    checkWithin(source.size, start, length);
    [from, to] = [Math.min(from, start), Math.max(to, start + length)];
    return { start, length };
  });
  // Tiles may share their bytes, but not so that a small file becomes a huge one.
  const total = spans.reduce((sum, { length }) => sum + length, 0);
  if (total > source.size + MOST_PADDING_BYTES) throw damaged("its strips overlap");
  const bytes = await source.load(from, to - from);
  return spans.map(({ start, length }) => bytes.subarray(start - from, start - from + length));
}

function joined(parts: readonly Buffer[]): Buffer {
  const first = parts[0] as Buffer;
  let end = first.byteOffset;
  for (const part of parts) {
    if (part.byteOffset !== end) return Buffer.concat(parts);
    end += part.length;
  }
  return Buffer.from(first.buffer, first.byteOffset, end - first.byteOffset);
}

/** The bytes of all tiles, one below the other. */
async function decompress(
  tiles: readonly Buffer[],
  { tags, method }: Layout,
  tiling: Tiling,
): Promise<Uint8Array> {
  const { stride, rows, allRows } = tiling;
  const fillOrder = tags.number("fillOrder", 1);
  if (method === METHODS.none && fillOrder === 1) return joined(tiles);
  const decompressor = DECOMPRESSORS.get(method);
  if (!decompressor) {
    // The codec is told that each byte is a gray pixel, so it only decompresses.
    const file = wrapStrips(tiles, { width: stride, height: allRows, rows, method, fillOrder });
    return (await decodeSamples(file, { depth: "u8", space: "b-w", failOn: "error" })).rows.bytes;
  }
  if (fillOrder !== 1) throw unsupported("a TIFF of this compression with its bits reversed");
  const bytes = Buffer.allocUnsafeSlow(stride * allRows);
  for (const [i, tile] of tiles.entries()) {
    await decompressor(tile, bytes.subarray(i * rows * stride, (i + 1) * rows * stride));
  }
  return bytes;
}

function undoPrediction(
  bytes: Uint8Array,
  { tags, method, bits }: Layout,
  { stride, samples }: Tiling,
): void {
  const predictor = tags.number("predictor", PREDICTORS.none);
  if (predictor <= PREDICTORS.none || method === METHODS.none) return;
  if (predictor > PREDICTORS.bytes || ![8, 16, 32, 64].includes(bits)) {
    throw unsupported(`a TIFF with predictor ${predictor} on samples of ${bits} bits`);
  }
  const byBytes = predictor === PREDICTORS.bytes;
  ioKernels.undoPrediction(bytes, stride, {
    sampleBytes: bits / 8,
    samples,
    bigEndian: tags.bigEndian,
    byBytes,
  });
}

function sideBySide(bytes: Uint8Array, { stride, rows, across, allRows }: Tiling): ByteRows {
  if (across === 1) return { bytes, stride };
  const placed = Buffer.allocUnsafeSlow(bytes.length);
  for (let row = 0; row < allRows; row++) {
    const tile = Math.floor(row / rows);
    const y = Math.floor(tile / across) * rows + (row % rows);
    placed.set(
      bytes.subarray(row * stride, (row + 1) * stride),
      (y * across + (tile % across)) * stride,
    );
  }
  return { bytes: placed, stride: across * stride };
}

function samplesOf(
  rows: ByteRows,
  layout: Layout,
  samples: number,
  onClipped: () => void,
): StoredPixels {
  const {
    tags: { bigEndian },
    width,
    height,
    bits,
    numberType,
  } = layout;
  const depth = storedDepth(layout);
  const isFloat = numberType === NUMBERS.float;
  if (isFloat ? bits === 32 : bits % 8 === 0)
    return { width, height, depth, samples, rows, bigEndian };
  const { data } = blank({ width: width * samples, height }, "gray", depth);
  const pixels = { width, height, channels: samples, data };
  if (!isFloat) ioKernels.unpackBits(rows, "highBitFirst", bits, pixels);
  else if (!ioKernels.convertFloats(rows, bits / 8, bigEndian, pixels)) onClipped();
  return storedOf(pixels, depth);
}

function interleave(planes: readonly StoredPixels[]): StoredPixels {
  const { width, height, depth } = planes[0] as StoredPixels;
  const pixels = planes
    .map((plane): Pixels => takeSamples(plane, [0]))
    .reduce((all, plane) => {
      const channels = all.channels + 1;
      const { data } = blank({ width: width * channels, height }, "gray", depth);
      const wider = { width, height, channels, data };
      ioKernels.appendPlane(all, plane, wider);
      return wider;
    });
  return storedOf(pixels, depth);
}

/**
 * The interleaved samples of a page.
 *
 * @param onClipped Called if a 64-bit float is beyond what 32 bits hold.
 */
export async function decodeTiles(
  source: Source,
  layout: Layout,
  onClipped: () => void,
): Promise<StoredPixels> {
  const tiling = tilingOf(layout);
  const planes: StoredPixels[] = [];
  for (let plane = 0; plane * tiling.samples < layout.samples; plane++) {
    const bytes = await decompress(await loadTiles(source, layout, tiling, plane), layout, tiling);
    undoPrediction(bytes, layout, tiling);
    planes.push(samplesOf(sideBySide(bytes, tiling), layout, tiling.samples, onClipped));
  }
  return planes.length === 1 ? (planes[0] as StoredPixels) : interleave(planes);
}
