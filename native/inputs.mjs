// What the addon is compiled from.
import { createHash } from "node:crypto";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";

const require = createRequire(import.meta.url);

/** The package's folder. Every path below is relative to it. */
export const root = dirname(dirname(fileURLToPath(import.meta.url)));

/** @param {string} path */
const portable = (path) => relative(root, path).replaceAll("\\", "/");

/** @returns {string[]} Every C++ source file. */
export function sources() {
  return readdirSync(join(root, "native"), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".cc"))
    .map((name) => portable(join(root, "native", name)))
    .sort();
}

// A fresh clone imports this file before it has its dependencies.
/** @returns {{ include_dir: string, def_paths: { node_api_def: string } }} */
const nodeApi = () => require("node-api-headers");

/** @returns {string} The list of Node's functions, from which Windows needs an import library. */
export const nodeExports = () => portable(nodeApi().def_paths.node_api_def);

/** @returns {string[]} The folders that hold our headers, Highway and Node-API. */
export function includes() {
  // Highway's package also holds many other libraries' headers, which could shadow the system's.
  const highway = join(root, "build", "include");
  if (!existsSync(join(highway, "hwy"))) {
    const shipped = dirname(require.resolve("@img/sharp-libvips-dev/include"));
    cpSync(join(shipped, "hwy"), join(highway, "hwy"), { recursive: true });
  }
  const addonApi = dirname(require.resolve("node-addon-api"));
  return [join(root, "native"), highway, addonApi, nodeApi().include_dir].map(portable);
}

/** @returns {string[]} Preprocessor definitions. */
export function defines() {
  return [
    "NAPI_VERSION=8",
    "NAPI_CPP_EXCEPTIONS",
    "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS",
    "HWY_STATIC_DEFINE",
    "NOMINMAX",
  ];
}

/** @returns {string[]} Flags for GCC and Clang. */
export function flags() {
  return ["-std=c++17", "-O3", "-fvisibility=hidden", "-fno-math-errno", "-Wno-psabi"];
}

/** @returns {string} What tells whether a prebuilt addon was made from these sources. */
export function sourceDigest() {
  const hash = createHash("sha256");
  const names = readdirSync(join(root, "native"), { recursive: true, encoding: "utf8" })
    .map((name) => name.replaceAll("\\", "/"))
    .filter((name) => /\.(cc|h)$/.test(name));
  for (const name of names.sort()) {
    hash.update(name).update(readFileSync(join(root, "native", name), "utf8").replaceAll("\r", ""));
  }
  return hash.digest("hex");
}
