import { readFileSync } from "node:fs";
import { defineConfig } from "vitest/config";
import base from "../../vitest.config.js";
import { projectsOf, TEST_FILES } from "../support/schedule.js";

// A test of native code goes through the SIMD targets, calls the addon itself or mutates files.
const NATIVE = /expectEverywhere|onEveryTarget|src\/native\/|support\/mutate|bad-calls/;

// These spend their time on hundreds of scenes, through code that the other match tests also reach.
const LEFT_OUT = /^test\/(kernel\/|match\/(accuracy|fuse-box))/;

const files = TEST_FILES.filter(
  (path) => !LEFT_OUT.test(path) && NATIVE.test(readFileSync(path, "utf8")),
);

export default defineConfig({
  test: {
    ...base.test,
    projects: projectsOf(files, ["test/sanitize/setup.ts"]),
    env: { ...base.test?.env, LD_PRELOAD: process.env.SANITIZER_LIBRARIES },
    maxWorkers: process.env.JOBS ?? "100%",
    testTimeout: 600_000,
  },
});
