import { execFileSync } from "node:child_process";
import { afterEach, describe, expect, test, vi } from "vitest";
import { libraryNames } from "../../src/camera/aravis/library.js";
import { Numbering } from "../../src/camera/aravis/numbering.js";
import { socketRemedy } from "../../src/camera/aravis/sockets.js";
import { usbCameras, usbFaults, usbNeeds } from "../../src/camera/aravis/usb.js";
import { openCamera } from "../../src/index.js";
import { workFolder } from "../support/folder.js";
import { findProgram, lacks } from "../support/needs.js";
import { graticule } from "../support/notebooks.js";

const work = workFolder();
afterEach(() => vi.unstubAllEnvs());

const isLinux = process.platform === "linux";

// Each stand-in has only the functions below, so it can reach no network.
describe.skipIf(!isLinux || lacks(findProgram("cc"), "a C compiler", "install gcc"))(
  "Aravis",
  () => {
    function standIn(name: string, source: string): string {
      const path = work.path(name);
      execFileSync("cc", ["-shared", "-fPIC", "-x", "c", "-", "-o", path], { input: source });
      return path;
    }

    const telling = (version: string) =>
      ["major", "minor", "micro"]
        .map((part, at) => `int arv_get_${part}_version() { return ${version.split(".")[at]}; }`)
        .join("\n");

    test.each(["0.8.24", "0.9.1", "0.10.0"])("%s is refused by name", async (version) => {
      vi.stubEnv("GRATICULE_ARAVIS", standIn(`${version}.so`, telling(version)));
      await expect(openCamera("aravis:")).rejects.toThrow(
        `Aravis ${version} is not supported; it needs 0.8.25 or a later 0.8`,
      );
    });

    test("doctor names the version, and what USB3 Vision needs", async () => {
      vi.stubEnv("GRATICULE_ARAVIS", standIn("new.so", telling("0.10.2")));
      const { stdout } = await graticule(["doctor"]);
      expect(stdout).toMatch(/note +Aravis +Aravis 0\.10\.2 is not supported/);
      expect(stdout).toMatch(/GigE Vision .*socket's buffer.*\n.*USB3 Vision /);
    });

    test("a USB3 Vision camera is given asynchronous transfers", async () => {
      const source = `${telling("0.8.25")}
      int mode = -1;
      long arv_camera_new() { return 1; }
      long arv_camera_get_device() { return 1; }
      int arv_device_read_memory() { return 1; }
      long arv_gv_device_get_type() { return 1; }
      int g_type_check_instance_is_a() { return 0; }
      int arv_camera_is_uv_device() { return 1; }
      void arv_camera_uv_set_usb_mode(void *camera, int wanted) { mode = wanted; }
      void g_object_unref() {}
      void g_error_free() {}
      static struct { int domain, code; const char *message; } error;
      int arv_device_is_feature_available(void *device, char *name, void **out) {
        error.message = mode == 1 ? "is async" : mode == 0 ? "is sync" : "is unset";
        *out = &error;
        return 0;
      }`;
      vi.stubEnv("GRATICULE_ARAVIS", standIn("usb.so", source));
      await expect(openCamera("aravis:U1")).rejects.toThrow("is async");
      vi.stubEnv("GRATICULE_USB_MODE", "sync");
      await expect(openCamera("aravis:U1")).rejects.toThrow("is sync");
    });
  },
);

test("Aravis is looked for where each system's packages put it", () => {
  expect(libraryNames("0.8", "linux")).toEqual(["libaravis-0.8.so.0"]);
  expect(libraryNames("0.8", "darwin")).toContain("/opt/homebrew/lib/libaravis-0.8.0.dylib");
  expect(libraryNames("0.8", "win32")).toContain("C:\\msys64\\mingw64\\bin\\libaravis-0.8-0.dll");
});

// Other systems allow no colon in a file's name.
test.skipIf(!isLinux)("a USB3 Vision camera that cannot work is found, with the remedy", () => {
  const plugIn = (at: string, number: number, product: string, speed: number, type = "05") => {
    const files = { manufacturer: "Maker", product, speed, busnum: 2, devnum: number };
    const write = (path: string, value: unknown) =>
      work.write(`root/sys/bus/usb/devices/${path}`, `${value}\n`);
    for (const [name, value] of Object.entries(files)) write(`${at}/${name}`, value);
    for (const part of [0, 1]) {
      write(`${at}:1.${part}/bInterfaceClass`, "ef");
      write(`${at}:1.${part}/bInterfaceSubClass`, type);
    }
  };
  plugIn("2-1", 3, "Locked", 5000);
  plugIn("2-2", 4, "Slow", 480);
  plugIn("2-3", 5, "Good", 5000);
  plugIn("2-4", 6, "Modem", 480, "04");
  for (const number of ["004", "005"]) work.write(`root/dev/bus/usb/002/${number}`, "");
  const cameras = usbCameras(work.path("root"));
  expect(cameras).toHaveLength(3);
  expect(usbFaults(cameras)).toEqual([
    expect.stringMatching(/Maker Locked.*may not open.*udev rule.*\/etc\/udev\/rules\.d/),
    expect.stringMatching(/Maker Slow runs at USB 2 speed/),
  ]);
  expect(usbNeeds("win32")).toMatch(/Zadig.*WinUSB/);
  expect(socketRemedy(212_992, 5e6)).toMatch(/limit of 0.2 MB.*net\.core\.rmem_max/);
  expect(socketRemedy(8e6, 5e6)).toBeUndefined();
});

test("each frame that a camera took has a number, and is counted once if it is lost", () => {
  const numbering = new Numbering();
  expect(numbering.incomplete()).toBe(0);
  expect(numbering.whole(501)).toEqual({ number: 1, missing: 0 });
  expect(numbering.incomplete()).toBe(2);
  expect(numbering.whole(505)).toEqual({ number: 5, missing: 2 });
  numbering.restart();
  expect(numbering.whole(900)).toEqual({ number: 6, missing: 0 });
});
