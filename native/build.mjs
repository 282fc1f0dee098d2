// Builds the addon from source, recompiling only what changed. With --if-needed, as npm's install
// script, it does so only when no addon loads.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { root } from "./inputs.mjs";
import { BUILT_ADDON, thisSystem } from "./locate.cjs";
import { buildAddon } from "./toolchain/compile.mjs";
import { findToolchain } from "./toolchain/find.mjs";
import { codeOf, holdLock } from "./toolchain/lock.mjs";

function addonLoads() {
  const script = 'require("./native/locate.cjs").loadAddon()';
  return spawnSync(process.execPath, ["-e", script], { cwd: root }).status === 0;
}

async function build() {
  mkdirSync(join(root, "build"), { recursive: true });
  await holdLock(join(root, "build", "lock"));
  await buildAddon(findToolchain(), { folder: "build/objects", addon: BUILT_ADDON });
}

/** @param {unknown} error */
function explain(error) {
  if (process.platform === "win32" && Object(error).syscall === "rename") {
    return "the old addon is in use; shut down the kernels and scripts that use it";
  }
  if (["EACCES", "EPERM", "EROFS"].includes(codeOf(error) ?? "")) {
    return `${root} is not writable; as its owner, run: node "${join(root, "native", "build.mjs")}"`;
  }
  return error instanceof Error ? error.message : String(error);
}

// npm also runs the install script in a clone, and in its own copy of a git dependency. There the
// npm scripts build when something needs the addon.
const isClone = existsSync(join(root, "tsconfig.build.json"));
if (!process.argv.includes("--if-needed") || !(isClone || addonLoads())) {
  await build().catch((error) => {
    const message = `Cannot build Graticule's native addon for ${thisSystem()}: ${explain(error)}`;
    // The loader turns this into its exception.
    if (process.argv.includes("--report")) console.log(message);
    else console.error(message);
    process.exit(1);
  });
}
