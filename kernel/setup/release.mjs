// `npm run release`: one tarball with an addon for every system. Systems named as arguments are
// only built.
import { join } from "node:path";
import { root } from "../../native/inputs.mjs";
import { buildAddon } from "../../native/toolchain/compile.mjs";
import { addPrebuild } from "../../native/toolchain/prebuilds.mjs";
import { RELEASE_TARGETS, ZIG_PACKAGE, zigOf, zigToolchain } from "../../native/toolchain/zig.mjs";
import { ensureEnvironment } from "../python/environment.js";
import { npm } from "./npm.mjs";
import { packageVersion } from "./package.js";

/** @param {string[]} systems */
async function buildAddons(systems) {
  const environment = ensureEnvironment("zig", [ZIG_PACKAGE]);
  const zig = environment && zigOf(environment.python);
  if (!zig) throw new Error("its compiler, Zig, comes through pip; install Python 3.10 or later");
  for (const system of systems) {
    const toolchain = zigToolchain(zig, system);
    if (!toolchain) {
      throw new Error(`${system} is not one of ${Object.keys(RELEASE_TARGETS).join(", ")}`);
    }
    console.error(`Building the addon for ${system}`);
    // Not build/release, which is build/Release on a disk that ignores case.
    const addon = `build/cross/${system}.node`;
    await buildAddon(toolchain, { folder: `build/cross/${system}`, addon });
    addPrebuild(system, addon);
  }
}

const chosen = process.argv.slice(2);
await buildAddons(chosen.length > 0 ? chosen : Object.keys(RELEASE_TARGETS)).catch((error) => {
  console.error(`Cannot make a release: ${error.message}`);
  process.exit(1);
});
if (chosen.length === 0) {
  npm(["pack", "--pack-destination=build"]);
  console.log(join(root, "build", `graticule-${packageVersion}.tgz`));
}
