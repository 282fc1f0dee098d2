import { readFileSync } from "node:fs";
import "../../src/native/addon.js";

if (!readFileSync("/proc/self/maps", "utf8").includes("build/sanitize/")) {
  throw new Error("The addon that was loaded has no sanitizers; use npm run test:sanitize");
}

// Programs that the tests start, such as Python, run as they always do, unless they are given
// the variables in SANITIZED_CHILD.
const { LD_PRELOAD, GRATICULE_PREBUILD } = process.env;
process.env.SANITIZED_CHILD ??= JSON.stringify({ LD_PRELOAD, GRATICULE_PREBUILD });
delete process.env.LD_PRELOAD;
delete process.env.GRATICULE_PREBUILD;
