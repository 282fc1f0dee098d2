// Every mix that tifffile writes is read right, or refused with the true reason.
import { readFileSync } from "node:fs";
import sharp from "sharp";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { forgetNotices } from "../../src/host/notice.js";
import * as g from "../../src/index.js";
import { expectPixels, noiseImage } from "../support/images.js";
import { mutations } from "../support/mutate.js";
import { lacksPython, python } from "../support/oracle.js";
import { scratchFolder } from "./folder.js";

const at = scratchFolder();
let notices: string[];
beforeEach(() => {
  notices = [];
  forgetNotices();
  const warn = vi.spyOn(console, "warn").mockImplementation((text) => notices.push(text));
  return () => warn.mockRestore();
});

const samplesOf = ({ data, channels, alpha }: g.Image) =>
  Array.from(data).flatMap((value, i) =>
    alpha && i % channels === channels - 1 ? [value, alpha.data[Math.floor(i / channels)]] : value,
  );

/** Runs Python that saves to `path`, and gives the file. */
async function written(code: string) {
  await python(`import tifffile\nfrom PIL import Image as Pillow\n${code}\n0`, {
    path: at("file.tif"),
  });
  return readFileSync(at("file.tif"));
}

const MIXES = `
import base64, io, itertools, tifffile
random = np.random.default_rng(1)
def samples_of(shape):
    if dtype == "bool": return random.integers(0, 2, shape).astype(dtype)
    if "float" in dtype: return (random.normal(0, 1, shape) * 10.0 ** random.integers(-7, 4, shape)).astype(dtype)
    limits = np.iinfo(dtype)
    low, high = (-2**24, 2**24) if dtype == "int32" else (limits.min, limits.max)
    return random.integers(low, high, shape, dtype, endpoint=True)
groups = []
for samples in (1, 2, 3, 4):
    values, files = samples_of((19, 21, samples)), {}
    for planar, layout, method, predictor, order in itertools.product(
        [False, True][:samples], [{"rowsperstrip": 8}, {"tile": (16, 16), "bigtiff": True}],
        [None, "zlib", "lzma", "lzw", "zstd", "packbits"], [False, True], "<>"):
        # tifffile cannot read its own interleaved bits. Opacity has nothing to do with compression.
        if dtype == "bool" and samples > 1 and not planar or samples % 2 == 0 and method: continue
        file = io.BytesIO()
        try:
            tifffile.imwrite(file, np.moveaxis(values, 2, 0) if planar else values.squeeze(), **layout,
                photometric="rgb" if samples > 2 else "minisblack", byteorder=order,
                planarconfig=None if samples == 1 else "separate" if planar else "contig",
                extrasamples=["unassalpha"] if samples % 2 == 0 else None,
                compression=method, predictor=predictor, compressionargs={"level": 0} if method == "lzma" else None)
        except Exception:
            continue  # Some mixes are not allowed, and some need the package imagecodecs.
        files[str((samples, planar, layout, method, predictor, order))] = base64.b64encode(file.getvalue()).decode()
    groups.append({"samples": samples, "values": values.astype("f4" if "float" in dtype else "f8").ravel().tolist(), "files": files})
groups`;

describe.skipIf(lacksPython())("a TIFF from another program", () => {
  test.each(
    "bool uint8 int8 uint16 int16 uint32 int32 uint64 int64 float16 float32 float64".split(" "),
  )("of %s, in every layout, compression and byte order", async (dtype) => {
    type Group = { samples: number; values: number[]; files: Record<string, string> };
    const groups = await python<Group[]>(MIXES, { dtype });
    expect(groups.flatMap(({ files }) => Object.keys(files)).length).toBeGreaterThan(3);
    for (const { samples, values, files } of groups) {
      const isRefused = /int64/.test(dtype) || (dtype === "uint32" && samples > 2);
      // Opacity has no sign.
      const range = samples % 2 === 0 && /^int/.test(dtype) ? 2 ** Number(dtype.slice(3)) : 0;
      const wanted = values.map((v, i) => (i % samples === samples - 1 && v < 0 ? v + range : v));
      for (const [mix, file] of Object.entries(files)) {
        const read = await g.readImage(Buffer.from(file, "base64")).then(samplesOf, String);
        if (isRefused)
          expect(read, mix).toMatch(/(32|64)-bit (un)?signed integers.* cannot be read/);
        else expect(String(read), mix).toBe(String(wanted));
      }
    }
  });

  test.each(
    ["tiff_lzw", "zstd", "lzma", "tiff_adobe_deflate"].flatMap((method) =>
      [1, 2, 3].map((n) => [method, n]),
    ),
  )("of floats that libtiff compressed with %s and predictor %i", async (method, predictor) => {
    const file = await written(
      `Pillow.fromarray((np.arange(30000, dtype="f4") / 4 - 9).reshape(100, 300)).save(path, compression="${method}", tiffinfo={317: ${predictor}})`,
    );
    expectPixels(
      await g.readImage(file),
      Array.from({ length: 30000 }, (_, i) => i / 4 - 9),
    );
    for (const bytes of mutations(file, 10)) {
      await g
        .readImage(bytes, { maxPixels: 1e6 })
        .catch((error) => expect(error.message).toMatch(/^readImage: cannot read/));
    }
  });

  test("has every 16-bit float right", async () => {
    const file = await written(
      'halves = np.arange(65536, dtype="u2").view("f2").reshape(256, 256)\ntifffile.imwrite(path, halves)',
    );
    const wanted = await python('image(halves.astype("f4"))');
    expect((await g.readImage(file)).data.join()).toBe(wanted.data.join());
  });

  test("says when a 64-bit float does not fit", async () => {
    const { data } = await g.readImage(
      await written("tifffile.imwrite(path, np.array([[1e300, 1.5]]))"),
    );
    expect([...data, notices.length]).toEqual([Infinity, 1.5, 1]);
  });

  test.each(["imagej=True", "imagej=True, byteorder='>'", "rowsperstrip=3"])(
    "with one directory for five frames (%s) has five pages",
    async (options) => {
      const file = await written(
        `tifffile.imwrite(path, np.arange(320, dtype="u2").reshape(5, 8, 8), truncate=True, ${options})`,
      );
      expect((await g.imageInfo(file)).pages).toBe(5);
      expectPixels(
        await g.readImage(file, { page: 3 }),
        Array.from({ length: 64 }, (_, i) => 192 + i),
      );
      expect(notices).toEqual([]);
      await g.readImage(file);
      await g.readImage(file.subarray(0, -100), { page: 0 });
      expect(notices).toEqual([
        expect.stringContaining("has 5 pages"),
        expect.stringContaining("only 4 of the 5"),
      ]);
    },
  );

  test.each([
    ['np.zeros((4, 4), "c8")', /complex numbers cannot be read/],
    ['np.zeros((4, 4, 7), "u1"), photometric="minisblack", planarconfig="contig"', /7 samples/],
    ['np.zeros((5, 16, 16), "u1"), volumetric=True, tile=(16, 16)', /volume/],
  ])("of %s is refused for what it is", async (args, reason) => {
    await expect(g.readImage(await written(`tifffile.imwrite(path, ${args})`))).rejects.toThrow(
      reason,
    );
  });

  test.each([
    [34712, /compressed as JPEG 2000/],
    [40000, /compressed by method 40000/],
  ])("of compression %i is not called damaged", async (method, reason) => {
    const file = await written(
      `tifffile.imwrite(path, np.zeros((4, 4), "u1"))\nwith tifffile.TiffFile(path, mode="r+") as file: file.pages[0].tags[259].overwrite(${method})`,
    );
    await expect(g.readImage(file)).rejects.toThrow(reason);
  });

  test("says when a channel is taken for opacity or colour", async () => {
    for (const samples of [2, 3]) {
      await g.readImage(
        await written(
          `tifffile.imwrite(path, np.zeros((5, 5, ${samples}), "u1"), photometric="minisblack", planarconfig="contig")`,
        ),
      );
    }
    expect(notices).toEqual([expect.stringContaining("alpha"), expect.stringContaining("rgb")]);
  });

  test.each([0, 1])("and a one-bit BMP with white as entry %i is binary", async (white) => {
    const file = await written(
      'Pillow.fromarray(np.array([[True, False, False]])).save(path, "BMP")',
    );
    if (white === 0) file.set([255, 255, 255, 0, 0, 0, 0, 0], 54);
    const image = await g.readImage(file);
    expect([image.kind, ...image.data]).toEqual(["binary", white, 1 - white, 1 - white]);
    expect([...(await g.readImage(file, { raw: true })).data]).toEqual([1, 0, 0]);
  });

  test.each([1, 2, 4])("and a PNG of %i-bit indices gives them if raw", async (bits) => {
    const file = await written(
      `indexed = Pillow.frombytes("P", (3, 1), bytes([0, ${2 ** bits - 1}, 1]))\nindexed.putpalette(list(range(48)))\nindexed.save(path, "PNG", bits=${bits}, transparency=0)`,
    );
    expect([...(await g.readImage(file, { raw: true })).data]).toEqual([0, 2 ** bits - 1, 1]);
  });

  test("and animations say that there is more", async () => {
    const save = (format: string) =>
      written(
        `frames = [Pillow.new("RGB", (3, 2), (n, 9, 200)) for n in (10, 90)]\nframes[0].save(path, "${format}", save_all=True, append_images=frames[1:])`,
      );
    const gif = await save("GIF");
    expect(await g.imageInfo(gif)).toMatchObject({ format: "gif", pages: 2, width: 3, height: 2 });
    expect([...(await g.readImage(gif, { page: 1 })).data.subarray(0, 3)]).toEqual([90, 9, 200]);
    await g.readImage(await save("PNG"));
    await g.readImage(Buffer.from("P5 1 1 255 aP5 1 1 255 b"));
    expect(notices).toEqual([
      expect.stringContaining("animated PNG"),
      expect.stringContaining("further images"),
    ]);
  });
});

test.each(["tiff", "png", "bmp"] as const)(
  "raw gives the indices of a %s with a palette",
  async (format) => {
    const indices = noiseImage(9, 5);
    const palette = Array.from({ length: 256 }, (_, i) => [0, 255 - i, 0] as const);
    const file = await g.encodeImage(indices, { format, palette });
    expectPixels(await g.readImage(file, { raw: true }), indices);
    expect(await g.imageInfo(file, { raw: true })).toMatchObject({ kind: "gray", palette });
  },
);

test.each([8, 10, 12] as const)("an AVIF of %i bits has its own values", async (bitdepth) => {
  const background = { r: 255, g: 0, b: 255 };
  const file = await sharp({ create: { width: 16, height: 16, channels: 3, background } })
    .avif({ lossless: true, effort: 0, bitdepth })
    .toBuffer();
  const full = 255 * 2 ** (bitdepth - 8);
  expect(await g.imageInfo(file)).toMatchObject({ format: "avif", bits: bitdepth });
  const [red, green] = (await g.readImage(file)).data;
  // Widening 255 may or may not fill the low bits.
  expect([red >= full && red < 2 ** bitdepth, green]).toEqual([true, 0]);
});

test("a GIF that is cut short is an error", async () => {
  const file = await sharp(await g.encodeImage(noiseImage(96, 80)))
    .gif()
    .toBuffer();
  await expect(g.readImage(file.subarray(0, file.length / 2))).rejects.toThrow(/damaged/);
});

test("a JPEG of a kind that the decoder lacks is not called damaged", async () => {
  const jpeg = Buffer.from(await g.encodeImage(noiseImage(16, 16), { format: "jpeg" }));
  const frame = jpeg.indexOf(Buffer.of(0xff, 0xc0));
  for (const [place, value] of [
    [4, 12],
    [1, 0xc5],
  ]) {
    const other = Buffer.from(jpeg).fill(value, frame + place, frame + place + 1);
    await expect(g.readImage(other)).rejects.toThrow(/cannot be read; save it/);
  }
});

test("a format that drops a calibration or an overlay says so", async () => {
  const plain = noiseImage(8, 8);
  const image = g.addOverlay(
    g.calibrate(plain, g.simpleCalibration(plain, { pixelSize: 1, unit: "mm" })),
    g.rect(1, 1, 2, 2),
  );
  await g.encodeImage(image);
  await g.encodeImage(image, { format: "bmp", pixelsOnly: true });
  await g.encodeImage(image, { format: "jpeg" });
  expect(notices).toEqual([
    expect.stringContaining("JPEG does not keep the image's calibration or overlay"),
  ]);
});
