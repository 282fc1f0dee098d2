// GCC, and the compilers that take its options: Clang and Zig.
import { defines, flags, includes } from "../inputs.mjs";
import { outputOf } from "./programs.mjs";

/** @typedef {import("./programs.mjs").Command} Command */

/** @type {Record<string, string[]>} */
const LINK_OPTIONS = {
  // Node's own functions are found when the addon is loaded.
  darwin: ["-shared", "-undefined", "dynamic_lookup"],
  linux: ["-shared", "-pthread", "-ldl"],
  win32: ["-shared"],
};

/**
 * @param {Command} compiler
 * @param {object} [settings]
 * @param {string} [settings.platform] The system to build for, as Node names it.
 * @param {string[]} [settings.compiling] Further options, which override the usual ones.
 * @param {string[]} [settings.linking]
 * @returns {import("./compile.mjs").Toolchain | undefined} Nothing if the compiler does not run.
 */
export function gccToolchain(compiler, settings = {}) {
  const { platform = process.platform, compiling = [], linking = [] } = settings;
  const version = outputOf([...compiler, "--version"]);
  if (version === undefined) return undefined;
  const compileOptions = [
    ...flags(),
    ...(platform === "win32" ? [] : ["-fPIC", "-pthread"]),
    ...defines().map((name) => `-D${name}`),
    ...includes().map((folder) => `-I${folder}`),
    ...compiling,
  ];
  const linkOptions = [...(LINK_OPTIONS[platform] ?? ["-shared", "-pthread"]), ...linking];
  return {
    version,
    compile: (source, object) => [...compiler, ...compileOptions, "-c", source, "-o", object],
    link: (objects, addon) => [[...compiler, ...objects, ...linkOptions, "-o", addon]],
  };
}
