// Chooses the compiler of a source build.
import { gccToolchain } from "./gcc.mjs";

/** @returns {import("./compile.mjs").Toolchain} */
export function findToolchain() {
  const { CXX } = process.env;
  for (const name of CXX ? [CXX] : ["c++", "g++", "clang++"]) {
    const [program = "", ...words] = name.trim().split(/\s+/);
    const toolchain = gccToolchain([program, ...words]);
    if (toolchain) return toolchain;
  }
  const tried = CXX ? ` (CXX is "${CXX}")` : "";
  throw new Error(`there is no C++ compiler${tried}; install g++`);
}
