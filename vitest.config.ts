import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/global-setup.ts"],
    // The SIMD target and thread count belong to the process, so test files cannot share one.
    pool: "forks",
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
