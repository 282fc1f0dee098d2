import { spawnSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { loadAddon, nativeFolder } from "./load.js";
import type { RuntimeKernels } from "./runtime.js";

const tunesMemory = process.env.GRATICULE_MALLOPT !== "0";

function load(): RuntimeKernels {
  try {
    return loadAddon().addon;
  } catch (error) {
    // npm may have skipped our install script, or the prebuilt addon may want a newer system.
    build(Object(error).message);
    return loadAddon().addon;
  }
}

function build(reason: string): void {
  const script = join(nativeFolder, "build.mjs");
  const { status, stdout } = spawnSync(process.execPath, [script, "--report"], {
    stdio: ["ignore", "pipe", 2],
    encoding: "utf8",
  });
  if (status === 0) return;
  const failure = stdout?.trim() || `Graticule's native addon is not built; run: node "${script}"`;
  throw new Error(`${failure}\nIt has to be built because ${reason}`);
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
