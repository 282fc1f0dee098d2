import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test, vi } from "vitest";
import { listCameras, openCamera } from "../../src/index.js";
import { findProgram, lacks } from "../support/needs.js";
import { runProgram } from "../support/notebooks.js";
import { catchNotices } from "./needs.js";

const ISOLATE = [...(process.getuid?.() === 0 ? [] : ["--map-root-user"]), "--net"];
const FILES = ["aravis-isolated.ts", "aravis-settings-isolated.ts"];
const notices = catchNotices();

const isMissing =
  lacks(findProgram("arv-fake-gv-camera-0.8"), "Aravis", "install aravis-tools") ||
  lacks(
    spawnSync("unshare", [...ISOLATE, "ip", "link"]).status === 0,
    "a private network",
    "use Linux with iproute2 and user namespaces",
  );

// Discovery broadcasts, so everything that reaches a camera runs where there is only loopback.
test.skipIf(isMissing).for(FILES)(
  "Aravis's fake GigE camera: %s",
  { timeout: 400_000 },
  async (file) => {
    const script = fileURLToPath(new URL(file, import.meta.url));
    // Older kernels do not show this limit inside a namespace.
    vi.stubEnv("RMEM_MAX", readFileSync("/proc/sys/net/core/rmem_max", "utf8"));
    const inside = ["sh", "-c", 'ip link set lo up && exec "$@"', "sh"];
    const node = [process.execPath, "--import=tsx", "--test-reporter=spec", script];
    const { status, stdout, stderr } = await runProgram("unshare", [
      ...ISOLATE,
      ...inside,
      ...node,
    ]);
    expect(status, stdout + stderr).toBe(0);
    expect(stdout).toMatch(/pass [1-9]/);
  },
);

test("without Aravis, opening says what to install and the rest is still listed", async () => {
  vi.stubEnv("GRATICULE_ARAVIS", "/no/such/library.so");
  vi.stubEnv("GRATICULE_DISCOVERY", "1");
  await expect(openCamera("gige:127.0.0.1")).rejects.toThrow("install Aravis 0.8");
  expect(await listCameras()).toContainEqual({ address: "sim:bracket", name: expect.any(String) });
  expect(notices()).toMatch(/cameras were not looked for.*install Aravis/);
  vi.unstubAllEnvs();
});
