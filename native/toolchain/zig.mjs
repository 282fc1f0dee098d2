// Zig's C++ compiler, which builds for every system from any, and links its C++ library statically.
import { nodeExports } from "../inputs.mjs";
import { gccToolchain } from "./gcc.mjs";
import { outputOf } from "./programs.mjs";

/** @typedef {import("./programs.mjs").Command} Command */

/** The version that releases are built with, as pip names it. */
export const ZIG_PACKAGE = "ziglang==0.14.1";

/** The systems of a release, and Zig's name for each, with the oldest version that it serves. */
export const RELEASE_TARGETS = {
  "linux-x64": "x86_64-linux-gnu.2.28",
  "win32-x64": "x86_64-windows-gnu",
  "linux-arm64": "aarch64-linux-gnu.2.28",
  "linux-x64-musl": "x86_64-linux-musl",
  "darwin-arm64": "aarch64-macos.11.0",
  "darwin-x64": "x86_64-macos.11.0",
};

/**
 * @param {string} python
 * @returns {Command | undefined} The Zig that pip has installed for this Python.
 */
export function zigOf(python) {
  const script = "import os, ziglang; print(os.path.join(ziglang.__path__[0], 'zig'))";
  const program = outputOf([python, "-X", "utf8", "-c", script]);
  return program === undefined ? undefined : [program];
}

/**
 * @param {Command} zig
 * @param {string} system Such as "win32-x64".
 * @returns {import("./compile.mjs").Toolchain | undefined} Nothing for an unknown system.
 */
export function zigToolchain(zig, system) {
  const target = Object.entries(RELEASE_TARGETS).find(([name]) => name === system)?.[1];
  if (target === undefined) return undefined;
  const [platform] = system.split("-");
  const toolchain = gccToolchain([...zig, "c++"], {
    platform,
    // Zig itself turns -O3 into -O2, and adds debugging information and frame pointers.
    compiling: [`--target=${target}`, "-Xclang", "-O3", "-g0", "-fomit-frame-pointer"],
    linking: [`--target=${target}`, "-O3", "-s"],
  });
  if (!toolchain || platform !== "win32") return toolchain;
  return {
    ...toolchain,
    link(objects, addon) {
      const imports = `${addon}.imports.lib`;
      return [
        [...zig, "dlltool", "-m", "i386:x86-64", "-d", nodeExports(), "-l", imports],
        ...toolchain.link([...objects, imports], addon),
      ];
    },
  };
}
