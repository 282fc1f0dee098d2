import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/global-setup.ts"],
    // The SIMD target and thread count belong to the process, so test files cannot share one.
    pool: "forks",
    maxWorkers: Math.min(availableParallelism(), 8),
    // Looking for cameras broadcasts. The one test of it has a network of its own.
    env: { GRATICULE_DISCOVERY: "0" },
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
