// Chooses the compiler of a source build.
import { existsSync } from "node:fs";
import { basename } from "node:path";
import { thisSystem } from "../locate.cjs";
import { gccToolchain } from "./gcc.mjs";
import { visualStudioToolchain } from "./visual-studio.mjs";
import { ZIG_PACKAGE, zigOf, zigToolchain } from "./zig.mjs";

/** @typedef {import("./compile.mjs").Toolchain} Toolchain */

/**
 * @param {string} text A compiler's path, or several words such as "ccache g++".
 * @returns {import("./programs.mjs").Command}
 */
export function commandOf(text) {
  const [program = "", ...words] = existsSync(text) ? [text] : text.trim().split(/\s+/);
  return [program, ...words];
}

/** @param {string} text */
function named(text) {
  const command = commandOf(text);
  const [program] = command;
  if (/^zig(\.exe)?$/.test(basename(program))) return zigToolchain([program], thisSystem());
  if (process.platform !== "win32") return gccToolchain(command);
  return /^cl(\.exe)?$/i.test(text) ? visualStudioToolchain() : undefined;
}

/** @param {string} python */
function fromPip(python) {
  const zig = zigOf(python);
  return zig && zigToolchain(zig, thisSystem());
}

/** @returns {(() => Toolchain | undefined)[]} What to try, in order. */
function candidates() {
  const { CXX } = process.env;
  if (CXX) return [() => named(CXX)];
  const zig = ["python3", "python", "py"].map((python) => () => fromPip(python));
  // On Windows Zig comes first, as it builds the released addon.
  if (process.platform === "win32") return [...zig, visualStudioToolchain];
  return [...["c++", "g++", "clang++"].map((name) => () => named(name)), ...zig];
}

function remedy() {
  const zig = `pip install ${ZIG_PACKAGE}`;
  if (process.platform === "darwin") return `run xcode-select --install, or ${zig}`;
  if (process.platform === "win32") {
    return `run ${zig}, or install Visual Studio Build Tools with "Desktop development with C++"`;
  }
  return `install g++ (apt install g++, dnf install gcc-c++), or run ${zig}`;
}

/** @returns {Toolchain} */
export function findToolchain() {
  for (const candidate of candidates()) {
    const toolchain = candidate();
    if (toolchain) return toolchain;
  }
  const tried = process.env.CXX ? ` (CXX is "${process.env.CXX}")` : "";
  throw new Error(`there is no C++ compiler${tried}; ${remedy()}`);
}
