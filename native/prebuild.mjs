// Runs before `npm pack`: gives the tarball an addon for this system, and none of other sources.
import { spawnSync } from "node:child_process";
import { root } from "./inputs.mjs";
import { BUILT_ADDON, thisSystem } from "./locate.cjs";
import { addPrebuild, prunePrebuilds } from "./toolchain/prebuilds.mjs";

const system = thisSystem();
if (!prunePrebuilds().includes(system)) {
  const build = spawnSync(process.execPath, ["native/build.mjs"], { cwd: root, stdio: "inherit" });
  if (build.status === 0) addPrebuild(system, BUILT_ADDON);
  else console.error(`Packing without a prebuilt addon for ${system}; it is built on installing.`);
}
