import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { createImage, type Frame, openCamera, rect, writeImage } from "../../src/index.js";
import { workFolder } from "../support/folder.js";
import { catchNotices, collect, lacksFfmpeg } from "./needs.js";

const work = workFolder();
const level = (frame: Frame | undefined) => frame?.data[0];
const notices = catchNotices();

describe("a folder", () => {
  const folder = work.path("lot [7]");
  beforeAll(async () => {
    for (const n of [10, 2, 1, 33, 9]) {
      const image = createImage({ width: 4, height: 2, data: [n, 1, 2, 3, 4, 5, 6, 7] });
      await writeImage(work.path("lot [7]", `Part${n}.${n === 9 ? "BMP" : "png"}`), image);
    }
    work.write("lot [7]/notes.txt", "not an image");
    work.write("lot [7]/._Part1.png", "left by a Mac");
  });

  test("comes in natural order, once, and then says that it has ended", async () => {
    const camera = await openCamera(folder);
    const frames = await collect(camera);
    expect(frames.map(level)).toEqual([1, 2, 9, 10, 33]);
    expect(frames.map(({ number }) => number)).toEqual([0, 1, 2, 3, 4]);
    expect(basename(frames[2].path ?? "")).toBe("Part9.BMP");
    expect(camera.state).toBe("ended");
    await expect(camera.snap()).rejects.toThrow(/no more frames.*loop: true/);
  });

  test("loses no frame between snap, grab, sequence and a loop that is left", async () => {
    const camera = await openCamera(`${folder}/*.png`, { loop: true });
    const seen = [await camera.snap(), await camera.grab(), await camera.grab({ newest: true })];
    seen.push(...(await camera.sequence(3)), ...(await collect(camera.frames({ count: 2 }))));
    seen.push(await camera.snap());
    expect(seen.map(level)).toEqual([1, 2, 2, 10, 33, 1, 2, 10, 33]);
  });

  test("says that it starts again after an interrupt", async () => {
    const camera = await openCamera(folder);
    await camera.sequence(2);
    await camera.acquisition.release(new Error("it was interrupted"));
    expect(level(await camera.snap())).toBe(1);
    expect(notices()).toContain("starts from its beginning, as frame 2");
  });

  test("skips and crops", async () => {
    const camera = await openCamera(folder, { crop: rect(0, 0, 3, 2) });
    const frames = await collect(camera.frames({ skip: 1, crop: rect(0, 0, 2, 2) }));
    expect(frames.map(({ data }) => [...data])).toEqual([1, 9, 33].map((n) => [n, 1, 4, 5]));
    const small = await openCamera(folder, { crop: rect(2, 0, 3, 2) });
    await expect(small.snap()).rejects.toThrow("reaches outside the 4x2 frame");
  });

  test("a ring waits for a future frame, and gives the oldest for an overwritten one", async () => {
    const ring = await (await openCamera(folder)).ring(2);
    expect(level(await ring.get(3))).toBe(10);
    expect(level(await ring.get(0))).toBe(9);
    expect([level(await ring.next()), await ring.next(), ring.lost]).toEqual([33, undefined, 0]);
  });

  test("an unreadable file is reported once, and skipped", async () => {
    work.write("mixed/1.png", "broken");
    await expect((await openCamera(work.path("mixed"), { loop: true })).snap()).rejects.toThrow(
      "none of its files can be read",
    );
    const earlier = notices();
    await writeImage(work.path("mixed/2.png"), createImage({ width: 1, height: 1, data: [2] }));
    const camera = await openCamera(work.path("mixed"), { loop: true });
    expect((await camera.sequence(3)).map(level)).toEqual([2, 2, 2]);
    expect(notices().slice(earlier.length)).toMatch(/^\n.*Skipped.*1\.png.*$/);
    expect(camera.losses.unreadable).toBe(1);
    expect(String(camera)).toContain("1 unreadable file");
  });

  test("bad addresses and options name the remedy", async () => {
    await expect(openCamera("usb0")).rejects.toThrow(
      /no camera, video, image or folder; use "sim:.*rtsp/,
    );
    await expect(openCamera(`${folder}/notes.txt`)).rejects.toThrow("is no camera");
    await expect(openCamera(work.root)).rejects.toThrow("no image file");
    await expect(openCamera("sim:brackets")).rejects.toThrow('use "sim:bracket"');
    await expect(openCamera(folder, { exposure: 5 })).rejects.toThrow("does not apply to a folder");
    const camera = await openCamera(folder);
    await expect(camera.getFeature("Gain")).rejects.toThrow("has no GenICam features");
    await camera.close();
    await expect(camera.snap()).rejects.toThrow("it is closed");
  });
});

describe.skipIf(lacksFfmpeg())("a video file", () => {
  const [width, height, count] = [97, 64, 120];

  /** Frame n has the value n times `step` at its top left, and a ramp after it. */
  function film(name: string, format: string, step: number, codec = "ffv1") {
    const Samples = step > 1 ? Uint16Array : Uint8Array;
    const size = width * height * (format === "rgb24" ? 3 : 1);
    const frames = Array.from({ length: count }, (_, n) =>
      Samples.from({ length: size }, (_, i) => n * step + i),
    );
    const input = Buffer.concat(frames.map(({ buffer }) => new Uint8Array(buffer)));
    const source = ["-f", "rawvideo", "-pix_fmt", format, "-s", `${width}x${height}`, "-r", "12.5"];
    const args = ["-v", "error", ...source, "-i", "-", "-c:v", codec, `file:${work.path(name)}`];
    execFileSync("ffmpeg", args, { input });
    return frames;
  }

  test.each([
    ["gray", 1, "gray u8"],
    ["gray16le", 500, "gray u16"],
    ["rgb24", 1, "rgb u8"],
  ])("of numbered %s frames arrives whole and in order", async (format, step, kind) => {
    const name = `-${format} $(id); a&b.mkv`;
    const written = film(name, format, step);
    const camera = await openCamera(work.path(name));
    expect(camera.settings.frameRate).toBe(12.5);
    const frames = await collect(camera);
    expect(String(frames[0])).toBe(`${width}x${height} ${kind} image`);
    expect(frames.map(({ number }) => number)).toEqual([...written.keys()]);
    const isSame = ({ data }: Frame, n: number) => data.every((v, i) => v === written[n][i]);
    expect(frames.every(isSame)).toBe(true);
    expect(notices()).toBe("");
    await camera.close();
  });

  test("loops, and converts", async () => {
    film("loop.mkv", "gray", 1);
    const camera = await openCamera(work.path("loop.mkv"), { loop: true, pixelFormat: "RGB8" });
    const frames = await camera.sequence(4, { skip: 49 });
    expect(frames.map(level)).toEqual([0, 50, 100, 30]);
    expect(frames[0].kind).toBe("rgb");
    await camera.close();
  });

  function encode(name: string, size: string, ...options: string[]): Buffer {
    const source = ["-f", "lavfi", "-i", `testsrc2=size=${size}:duration=1`];
    execFileSync("ffmpeg", ["-v", "error", "-y", ...source, ...options, work.path(name)]);
    return readFileSync(work.path(name));
  }

  // Each is cut where a frame begins, so that no decoder meets half of one.
  test.each([
    ["cut.avi", "00dc"],
    ["cut.mkv", "\xff\xd8"],
    ["cut.mov", "\xff\xd8"],
  ])("%s says that it is cut short", async (name, frameStart) => {
    const bytes = encode(name, "64x48", "-c:v", "mjpeg", "-movflags", "faststart");
    expect(await collect(await openCamera(work.path(name)))).toHaveLength(25);
    expect(notices()).toBe("");
    const end = bytes.indexOf(frameStart, bytes.length >> 1, "latin1");
    writeFileSync(work.path(name), bytes.subarray(0, end));
    const camera = await openCamera(work.path(name));
    expect((await collect(camera)).length).toBeLessThan(25);
    expect(notices()).toMatch(/^.*cut\.\w+: it is damaged, so frames may be spoiled or missing.*$/);
    expect(camera.losses.decodingErrors).toBeGreaterThan(0);
  });

  test("whose size changes says that its frames are stretched", async () => {
    const parts = [encode("a.mjpeg", "64x48"), encode("b.mjpeg", "96x48")];
    writeFileSync(work.path("both.mjpeg"), Buffer.concat(parts));
    expect(await collect(await openCamera(work.path("both.mjpeg")))).toHaveLength(50);
    expect(notices()).toContain("changed from 64x48 to 96x48, and are stretched");
  });

  test("another kind of file is refused, and a missing FFmpeg is named", async () => {
    work.write("film.mp4", "not a film");
    await expect(openCamera(work.path("film.mp4"))).rejects.toThrow("not a video that FFmpeg can");
    vi.stubEnv("GRATICULE_FFMPEG", work.path("none"));
    await expect(openCamera(work.path("film.mp4"))).rejects.toThrow("install FFmpeg");
    await expect(openCamera("webcam:0")).rejects.toThrow("install FFmpeg");
    vi.unstubAllEnvs();
  });
});
