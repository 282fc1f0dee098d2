import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import type { RuntimeKernels } from "./runtime.js";

const require = createRequire(import.meta.url);

function load(): RuntimeKernels {
  const root = dirname(require.resolve("graticule/package.json"));
  const findAndLoad: (folder: string) => RuntimeKernels = require("node-gyp-build");
  return findAndLoad(root);
}

function configure(addon: RuntimeKernels): RuntimeKernels {
  const { GRATICULE_THREADS, GRATICULE_SIMD, GRATICULE_MALLOPT } = process.env;
  const threads = Number(GRATICULE_THREADS || Math.min(availableParallelism(), 16));
  if (!Number.isInteger(threads) || threads < 1 || threads > 256) {
    throw new RangeError(
      `GRATICULE_THREADS must be an integer from 1 to 256, got "${GRATICULE_THREADS}"`,
    );
  }
  addon.setThreadCount(threads);
  if (GRATICULE_SIMD) addon.useTarget(GRATICULE_SIMD);
  if (GRATICULE_MALLOPT !== "0") addon.keepFreedMemory();
  return addon;
}

/** The addon's controls: SIMD target, threads and interruption. */
export const runtime: RuntimeKernels = configure(load());

/**
 * The addon, typed as the functions of one file in `native/binding`. They guard memory only:
 * check what users pass before calling them.
 */
export function bind<Kernels>(): Kernels {
  return runtime as Kernels;
}
