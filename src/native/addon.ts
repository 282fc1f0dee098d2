import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import type { RuntimeKernels } from "./runtime.js";

const tunesMemory = process.env.GRATICULE_MALLOPT !== "0";
const require = createRequire(import.meta.url);

/** A source build if there is one, else a prebuild that fits, else a new source build. */
function load(): RuntimeKernels {
  const root = dirname(require.resolve("graticule/package.json"));
  const findAndLoad: (folder: string) => RuntimeKernels = require("node-gyp-build");
  try {
    return findAndLoad(root);
  } catch {
    // npm may have skipped our install script, or the prebuild may want a newer system.
    build(root);
    return findAndLoad(root);
  }
}

function build(root: string): void {
  const { spawnSync }: typeof import("node:child_process") = require("node:child_process");
  const script = join(root, "native", "build.mjs");
  const { status, stdout } = spawnSync(process.execPath, [script, "--report"], {
    stdio: ["ignore", "pipe", 2],
    encoding: "utf8",
  });
  if (status === 0) return;
  throw new Error(stdout?.trim() || `Graticule's native addon is not built; run: node "${script}"`);
}

function configure(addon: RuntimeKernels): RuntimeKernels {
  const { GRATICULE_THREADS, GRATICULE_SIMD } = process.env;
  const threads = Number(GRATICULE_THREADS || Math.min(availableParallelism(), 16));
  if (!Number.isInteger(threads) || threads < 1 || threads > 256) {
    throw new RangeError(
      `GRATICULE_THREADS must be an integer from 1 to 256, got "${GRATICULE_THREADS}"`,
    );
  }
  addon.setThreadCount(threads);
  if (GRATICULE_SIMD) addon.useTarget(GRATICULE_SIMD);
  if (tunesMemory) addon.keepFreedMemory();
  return addon;
}

/** The addon's controls: SIMD target, threads and interruption. */
export const runtime: RuntimeKernels = configure(load());

/** Memory that is not cleared. V8 owns it, so it is freed even in the middle of a synchronous loop. */
export function allocateBytes(length: number): ArrayBufferLike {
  const bytes = Buffer.allocUnsafeSlow(length);
  if (tunesMemory && length >= 2 ** 22) runtime.preferHugePages(bytes);
  return bytes.buffer;
}

/**
 * The addon, typed as the functions of one file in `native/binding`. They guard memory only:
 * check what users pass before calling them.
 */
export function bind<Kernels>(): Kernels {
  return runtime as Kernels;
}
