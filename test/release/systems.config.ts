// The tests that run under Wine and qemu: the library's, and the kernel's.
import { defineConfig } from "vitest/config";
import base from "../../vitest.config.js";
import { projectsOf, TEST_FILES } from "../support/schedule.js";

const LEFT_OUT: [files: RegExp, reason: string][] = [
  [/^test\/(command|docs)\/|^test\/api\/api/, "they test the command, the manual and the types"],
  [/lab\.test|^test\/kernel\/clients/, "they need Chromium or Jupyter for the emulated system"],
  [/^test\/camera\/(aravis|drivers)/, "they need Aravis and a C compiler for the emulated system"],
];

const files = TEST_FILES.filter((path) => !LEFT_OUT.some(([pattern]) => pattern.test(path)));
for (const [pattern, reason] of LEFT_OUT) {
  console.log(
    `Left out, as ${reason}: ${TEST_FILES.filter((path) => pattern.test(path)).join(" ")}`,
  );
}

export default defineConfig({
  test: {
    ...base.test,
    projects: projectsOf(files),
    globalSetup: process.env.GRATICULE_ORACLE ? [] : base.test.globalSetup,
    testTimeout: 1_200_000,
    hookTimeout: 1_200_000,
  },
});
