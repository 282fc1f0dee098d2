// The addons that go into a tarball. Each is marked with the sources that it was built from.
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, sourceDigest } from "../inputs.mjs";
import { prebuiltAddon } from "../locate.cjs";

const prebuilds = join(root, "prebuilds");

/** @param {string} system */
const digestFile = (system) => join(prebuilds, system, "sources.sha256");

/** @returns {string[]} The systems that have an addon, once those of other sources are removed. */
export function prunePrebuilds() {
  const digest = sourceDigest();
  const systems = existsSync(prebuilds) ? readdirSync(prebuilds) : [];
  return systems.filter((system) => {
    const isCurrent =
      existsSync(join(root, prebuiltAddon(system))) &&
      existsSync(digestFile(system)) &&
      readFileSync(digestFile(system), "utf8") === digest;
    if (isCurrent) return true;
    console.error(`Removing prebuilds/${system}, which was built from other sources`);
    rmSync(join(prebuilds, system), { recursive: true });
    return false;
  });
}

/** @param {string} system @param {string} addon Relative to the package's folder. */
export function addPrebuild(system, addon) {
  rmSync(join(prebuilds, system), { recursive: true, force: true });
  cpSync(join(root, addon), join(root, prebuiltAddon(system)));
  writeFileSync(digestFile(system), sourceDigest());
}
