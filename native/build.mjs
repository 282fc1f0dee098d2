// Builds the addon from source, recompiling only what changed.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { defines, flags, root, sources } from "./inputs.mjs";

/** @param {string[]} args */
function nodeGyp(args) {
  const script = createRequire(import.meta.url).resolve("node-gyp/bin/node-gyp.js");
  const { status } = spawnSync(process.execPath, [script, ...args, "--loglevel=error"], {
    cwd: root,
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
}

// node-gyp downloads headers unless it is pointed at some, and that fails offline.
const prefix = dirname(dirname(process.execPath));
const ownHeaders = existsSync(join(prefix, "include/node/node_api.h"))
  ? [`--nodedir=${prefix}`]
  : [];

const stamp = join(root, "build", "configured.json");
const gyp = readFileSync(join(root, "binding.gyp"), "utf8");
const configuration = JSON.stringify([root, process.version, gyp, sources(), defines(), flags()]);
if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== configuration) {
  nodeGyp(["configure", ...ownHeaders]);
  writeFileSync(stamp, configuration);
}
nodeGyp(["build", `--jobs=${process.env.JOBS ?? "max"}`]);
