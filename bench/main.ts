// `npm run bench -- [suite ...]` runs the named files of bench/suites, or all of them.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { ensureEnvironment } from "../kernel/python/environment.js";
import { runtime } from "../src/native/addon.js";
import { python } from "../test/support/oracle.js";
import { PEER_PACKAGES } from "../test/support/packages.js";

function fail(message: string): never {
  console.error(message);
  process.exit(1);
}

const available = readdirSync(new URL("suites", import.meta.url)).map((f) => f.replace(".ts", ""));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : available;
const unknown = chosen.find((name) => !available.includes(name));
if (unknown) fail(`No suite "${unknown}"; choose from ${available.join(", ")}`);
if (!ensureEnvironment("peers", PEER_PACKAGES)) fail("The peers need Python 3.10 or later.");

console.log(
  `${cpus()[0]?.model}, ${runtime.currentTarget()}, ${runtime.threadCount()} threads, ` +
    `Node ${process.versions.node}, OpenCV ${await python<string>("cv2.__version__")}. ` +
    "Medians, ± half the interquartile range. A ratio above 1 means Graticule is faster.",
);
const runner = fileURLToPath(new URL("suite-run.ts", import.meta.url));
for (const name of chosen) {
  const { status } = spawnSync(process.execPath, [...process.execArgv, runner, name], {
    stdio: "inherit",
  });
  if (status !== 0) fail(`The suite "${name}" failed.`);
}
process.exit(0);
