import { afterEach, describe, expect, test, vi } from "vitest";
import { inputOf } from "../../src/camera/ffmpeg/inputs.js";
import { Log } from "../../src/camera/ffmpeg/log.js";
import { parseWebcams, webcamFinder } from "../../src/camera/ffmpeg/webcams.js";
import { type OpenCameraOptions, openCamera } from "../../src/index.js";
import { workFolder } from "../support/folder.js";
import { catchNotices, fakeFfmpeg, lacksFfmpeg } from "./needs.js";

const work = workFolder();
const notices = catchNotices();
afterEach(() => vi.unstubAllEnvs());

const idOf = (port: string) =>
  `@device_pnp_\\\\?\\usb#vid_046d&pid_082d&mi_00#${port}#{65e8}\\global`;

function windowsWebcams(...webcams: [name: string, port: string][]) {
  const lines = webcams.flatMap(([name, port]) => [
    `"${name}" (video)`,
    `  Alternative name "${idOf(port)}"`,
  ]);
  lines.push('"Microphone" (audio)', '  Alternative name "@device_cm_mic"');
  return parseWebcams(lines.map((line) => `[dshow @ 01] ${line}\r\n`).join(""));
}

function macWebcams(...names: string[]) {
  const lines = [
    "AVFoundation video devices:",
    ...[...names, "Capture screen 0"].map((name, index) => `[${index}] ${name}`),
    "AVFoundation audio devices:",
    "[0] Microphone",
  ];
  return parseWebcams(lines.map((line) => `[AVFoundation indev @ 0x1] ${line}\n`).join(""));
}

test("on Windows, two webcams of one model each have an address that opens it", () => {
  const all = windowsWebcams(["C920", "a"], ["USB Camera (2)", "b"], ["C920", "c"], ["IR: 1", "d"]);
  const devices = [idOf("a"), "USB Camera (2)", idOf("c"), idOf("d")];
  expect(all.map(({ device }) => device)).toEqual(devices);
  const warn = vi.fn();
  const opened = (wanted: string) => webcamFinder(wanted)(all, warn).device;
  expect(["0", "1", "2", "3"].map(opened)).toEqual(devices);
  expect(devices.map(opened)).toEqual(devices);
  expect(warn).not.toHaveBeenCalled();
  expect(opened("C920")).toBe(idOf("a"));
  expect(warn).toHaveBeenCalledWith({ text: expect.stringContaining("2 webcams have this name") });
});

test("a webcam that is unplugged is not replaced by the next in the list", () => {
  const warn = vi.fn();
  const onWindows = webcamFinder("0");
  onWindows(windowsWebcams(["C920", "a"], ["C920", "b"]), warn);
  expect(() => onWindows(windowsWebcams(["C920", "b"]), warn)).toThrow("C920 is unplugged");
  expect(onWindows(windowsWebcams(["C920", "b"], ["C920", "a"]), warn).device).toBe(idOf("a"));

  const onMac = webcamFinder("0");
  expect(onMac(macWebcams("Desk", "Lid"), warn)).toEqual({ device: "0", name: "Desk" });
  expect(() => onMac(macWebcams("Lid"), warn)).toThrow("Desk is unplugged");
  expect(onMac(macWebcams("Lid", "Desk"), warn).device).toBe("1");
  expect(macWebcams("Desk")).toHaveLength(1);
});

test("each system's webcams are opened in its own way", () => {
  const words = (platform: string, more: OpenCameraOptions = {}) => {
    const wanted = { size: [64, 48] as const, ...more, timeout: 1 };
    const { options, url } = inputOf({ type: "webcam", place: "2" }, wanted, 6, platform);
    return [...options, url].join(" ");
  };
  expect(words("linux")).toContain("-f v4l2 -video_size 64x48 /dev/video2");
  expect(words("darwin")).toContain("-f avfoundation -video_size 64x48 -framerate 30 2:none");
  expect(words("win32")).toContain("-f dshow -video_size 64x48 video=2");
  const compression = "mjpeg";
  expect(words("linux", { compression })).toContain("-f v4l2 -input_format mjpeg -video_size");
  expect(words("win32", { compression })).toContain("-f dshow -vcodec mjpeg -video_size");
  expect(words("darwin", { compression })).toBe(words("darwin"));
});

test("FFmpeg's complaint keeps the cause, and harmless lines are no damage", () => {
  const onIncident = vi.fn();
  const log = new Log("0:none", onIncident);
  log.add("[mjpeg @ 0x1] [error] unable to decode APP fields: Invalid data found");
  log.add("[swscaler @ 0x1] [warning] deprecated pixel format used");
  expect(onIncident).not.toHaveBeenCalled();
  for (const text of ["Selected video size (9x9) is not supported", "Supported modes:", "a", "b"]) {
    log.add(`[avfoundation @ 0x1] [error] ${text}`);
  }
  log.add("[fatal] Error opening input files: Input/output error");
  expect(log.complaint).toBe("Selected video size (9x9) is not supported; Supported modes:; b");
});

// The stand-in is a shell script.
describe.skipIf(lacksFfmpeg() || process.platform !== "linux")("a webcam on USB 2", () => {
  test("says that it is smaller and slower than asked, and is not with MJPEG", async () => {
    const script = `case "$*" in *"-input_format mjpeg"*) mode=s=64x48:r=30;; *) mode=s=32x24:r=5;; esac
      while [ "$1" != -map ]; do shift; done
      exec ffmpeg -nostdin -nostats -loglevel level+info -re -f lavfi -i "color=$mode,format=yuyv422" "$@"`;
    vi.stubEnv("GRATICULE_FFMPEG", fakeFfmpeg(work.path("ffmpeg"), script));
    const options = { size: [64, 48], frameRate: 30, timeout: 60 } as const;
    await (await openCamera("webcam:7", { ...options, compression: "mjpeg" })).close();
    expect(notices()).toBe("");
    await (await openCamera("webcam:7", options)).close();
    expect(notices()).toContain("size is 32x24, not 64x48");
    expect(notices()).toContain("frameRate is 5, not 30");
    await expect(openCamera("webcam:7", { pixelFormat: "MJPEG" })).rejects.toThrow("compression");
  });
});
