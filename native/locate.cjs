// Where the addon is. The build and the library both ask here.
const { existsSync } = require("node:fs");
const { dirname, join } = require("node:path");

const root = dirname(__dirname);

/** What a source build writes, relative to the package's folder. */
const BUILT_ADDON = "build/Release/graticule.node";

/** @returns {string} Such as "win32-x64" or "linux-x64-musl". */
function thisSystem() {
  const { familySync, MUSL } = require("detect-libc");
  const isMusl = process.platform === "linux" && familySync() === MUSL;
  return `${process.platform}-${process.arch}${isMusl ? "-musl" : ""}`;
}

/** @param {string} system */
const prebuiltAddon = (system) => `prebuilds/${system}/graticule.node`;

/** @returns {string[]} The addons that are there, in the order in which to try them. */
function addonFiles() {
  // The sanitizer tests name a folder of their own.
  const { GRATICULE_PREBUILD } = process.env;
  if (GRATICULE_PREBUILD) return [join(GRATICULE_PREBUILD, BUILT_ADDON)];
  return [BUILT_ADDON, prebuiltAddon(thisSystem())]
    .map((file) => join(root, file))
    .filter((file) => existsSync(file));
}

/** @returns {{ file: string, addon: unknown }} The first addon that loads. */
function loadAddon() {
  let fault = new Error(`there is no prebuilt addon for ${thisSystem()}`);
  for (const file of addonFiles()) {
    try {
      return { file, addon: require(file) };
    } catch (error) {
      fault = new Error(`${file} does not load: ${Object(error).message}`);
    }
  }
  throw fault;
}

module.exports = { BUILT_ADDON, loadAddon, prebuiltAddon, thisSystem };
