// Zig's C++ compiler, which builds for every system from any, and links its C++ library statically.
import { basename } from "node:path";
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
  const [platform, cpu] = system.split("-");
  const compiling = [
    `--target=${target}`,
    // Zig itself turns -O3 into -O2, and adds debugging information and frame pointers.
    ...["-Xclang", "-O3", "-g0", "-fomit-frame-pointer"],
    // Other compilers let AVX2 imply this. sharp needs it too, so no processor is shut out.
    ...(cpu === "x64" ? ["-mpopcnt"] : []),
  ];
  const exported =
    platform === "linux" ? ["-Wl,--version-script=native/toolchain/exports.map"] : [];
  const linking = [`--target=${target}`, "-O3", "-s", ...exported];
  const toolchain = gccToolchain([...zig, "c++"], { platform, compiling, linking });
  if (!toolchain || platform !== "win32") return toolchain;
  return {
    ...toolchain,
    link(objects, addon) {
      const lists = [nodeExports(), "native/toolchain/memory.def"];
      const imports = lists.map((list) => ({ list, library: `${addon}.${basename(list)}.lib` }));
      /** @type {Command} */
      const dlltool = [...zig, "dlltool", "-m", "i386:x86-64"];
      return [
        ...imports.map(
          ({ list, library }) => /** @type {Command} */ ([...dlltool, "-d", list, "-l", library]),
        ),
        ...toolchain.link([...objects, ...imports.map(({ library }) => library)], addon),
      ];
    },
  };
}
