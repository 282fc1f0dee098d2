import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { LongestFirst, projectsOf, TEST_FILES } from "./test/support/schedule.js";

export default defineConfig({
  test: {
    projects: projectsOf(TEST_FILES),
    sequence: { sequencer: LongestFirst },
    globalSetup: ["test/support/global-setup.ts"],
    // The SIMD target and thread count belong to the process, so threads would not do.
    pool: "forks",
    maxWorkers: Math.min(availableParallelism(), 8),
    // Looking for cameras broadcasts. The one test of it has a network of its own.
    env: { GRATICULE_DISCOVERY: "0" },
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
